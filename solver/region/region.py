"""A region: where people live, and what is known about them. Everything else is the scenario's."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Flags, Floats
from solver.messages import Message
from solver.region.base_map import BaseMap
from solver.region.distances import Distances, StraightLines, TravelMatrix
from solver.scenario import Scenario
from solver.shares import Shares

if TYPE_CHECKING:
    from shapely import Geometry


@dataclass(frozen=True, eq=False)
class Region:
    """m units, in one order throughout.

    `columns` holds `population`, each group, and optionally `max_gps` (NaN: the scenario's
    default). `<name>_p2` replaces `<name>` in period 2, and so on. `names` may repeat: the cells of
    a neighbourhood share its name. `shapes` are in longitude and latitude, None for a unit that
    is only a point. `today` is the current assignment, period 0. `notes` tell users where the
    data comes from, what is modelled and what was repaired. `start` is the scenario that it
    opens with, where it has its own. `practices` are today's centres by id, with their GPs, which
    may be fractional or unknown. `spread` is ρ, each unit's radius of gyration in km, where
    straight lines count it. `list_sizes` are the practices' registered patients, where a file gave
    them. `indicators` are the units' other figures, such as a deprivation score, NaN where unknown.
    `base_map` is drawn under the districts.
    """

    name: str
    ids: tuple[str, ...]
    names: tuple[str, ...]
    lon: Floats
    lat: Floats
    columns: Mapping[str, Floats]
    shapes: "tuple[Geometry | None, ...] | None" = None
    travel: TravelMatrix | None = None
    today: Shares | None = None
    notes: tuple[Message, ...] = ()
    start: Scenario | None = None
    practices: Mapping[str, float | None] = field(default_factory=dict)
    spread: Floats | None = None
    list_sizes: Mapping[str, float] = field(default_factory=dict)
    indicators: Mapping[str, Floats] = field(default_factory=dict)
    base_map: BaseMap | None = None

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def index(self) -> dict[str, int]:
        return {unit: position for position, unit in enumerate(self.ids)}

    @cached_property
    def distances(self) -> Distances:
        return self.travel or StraightLines.from_degrees(self.lon, self.lat, self.spread)

    @cached_property
    def todays_centres(self) -> Flags:
        """The practices, whether or not anyone is assigned to them, and any site in today's assignment."""
        centres = np.zeros(len(self), dtype=bool)
        centres[[self.index[site] for site in self.practices]] = True
        if self.today:
            centres[self.today.centre] = True
        return centres

    @cached_property
    def practice_sites(self) -> Flags:
        """The units that are only a practice, with nobody living there. People do not count them as areas."""
        return np.isin(self.ids, list(self.practices)) & (self.columns["population"] == 0)

    @property
    def area_count(self) -> int:
        return len(self) - int(self.practice_sites.sum())

    @property
    def groups(self) -> tuple[str, ...]:
        """The columns that a scenario may give an income factor."""
        own = (name for name in self.columns if not re.search(r"_p\d+$", name))
        return tuple(name for name in own if name not in ("population", "max_gps"))

    def column(self, name: str, period: int) -> Floats:
        """A column as it stands in a period, counted from 0."""
        later = f"{name}_p{period + 1}"
        return self.columns[later if later in self.columns else name]
