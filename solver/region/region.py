"""A region: where people live, and what is known about them. Everything else is the scenario's."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Flags, Floats
from solver.messages import Message
from solver.region.base_map import BaseMap
from solver.region.distances import StraightLines, TravelMatrix
from solver.region.periods import Columns, by_period
from solver.region.today import TodaysSystem, as_recorded, regrouped
from solver.scenario import Scenario
from solver.shares import Shares

if TYPE_CHECKING:
    from shapely import Geometry


@dataclass(frozen=True, eq=False)
class Region:
    """m units, in one order throughout.

    `columns` holds `population`, each group, and optionally `max_gps` (NaN: the scenario's
    default), for the first period. `names` may repeat: the cells of a neighbourhood share its name.
    `shapes` are in longitude and latitude, None for a unit that
    is only a point. `today` is the current assignment, period 0. `notes` tell users where the
    data comes from, what is modelled and what was repaired. `start` is the scenario that it
    opens with, where it has its own. `practices` are today's centres by id, with their GPs, which
    may be fractional or unknown. `spread` is ρ, each unit's radius of gyration in km, where
    straight lines count it. `list_sizes` are the practices' registered patients, where a file gave
    them. `indicators` are the units' other figures, such as a deprivation score, NaN where unknown.
    `base_map` is drawn under the districts.

    `later` holds, for each further period of the data, the columns that differ from the first's, and
    `period_names` every period's year or name, where known. `branches` gives each branch's practice,
    `outside_patients` a practice's patients who live outside the region, and `need` a factor on each
    unit's income. `variants` are a projection's other variants: the population by period of the data
    (row) and unit.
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
    later: tuple[Columns, ...] = ()
    period_names: tuple[str, ...] = ()
    branches: Mapping[str, str] = field(default_factory=dict)
    outside_patients: Mapping[str, float] = field(default_factory=dict)
    need: Floats | None = None
    variants: Mapping[str, Floats] = field(default_factory=dict)

    def __post_init__(self) -> None:
        """Columns may be given as a file has them, with a period's suffix."""
        columns, later = by_period(self.columns, self.later)
        object.__setattr__(self, "columns", columns)
        object.__setattr__(self, "later", later)

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def index(self) -> dict[str, int]:
        return {unit: position for position, unit in enumerate(self.ids)}

    @cached_property
    def distances(self) -> StraightLines | TravelMatrix:
        """From unit to unit. `system.distances` also knows of branches."""
        return self.travel or StraightLines.from_degrees(self.lon, self.lat, self.spread)

    @cached_property
    def todays_centres(self) -> Flags:
        """The practices, whether or not anyone is assigned to them, and any site in today's assignment."""
        centres = self.flags(self.practices)
        if self.today:
            centres[self.today.centre] = True
        return centres

    @cached_property
    def system(self) -> TodaysSystem:
        """Today as it is, whatever a scenario may change."""
        return self.system_after({}, ())

    def system_after(self, branch_of: Mapping[str, str], closed: Collection[str]) -> TodaysSystem:
        """Today with further branches and mergers, and with some sites closed."""
        index = self.index
        parents = {index[site]: index[practice] for site, practice in {**self.branches, **branch_of}.items()}
        gps, outside = (self.by_site(table) for table in (self.practices, self.outside_patients))
        people = self.columns["population"]
        recorded = as_recorded(self.today, people, self.todays_centres, gps, outside, self.distances)
        return regrouped(recorded, parents, [index[site] for site in closed])

    def by_site(self, table: Mapping[str, float | None]) -> Floats:
        """Numbers by id as an array, with 0 for the rest."""
        values = np.zeros(len(self))
        values[[self.index[site] for site in table]] = [value or 0 for value in table.values()]
        return values

    def flags(self, ids: Collection[str]) -> Flags:
        chosen = np.zeros(len(self), dtype=bool)
        chosen[[self.index[unit] for unit in ids]] = True
        return chosen

    @cached_property
    def practice_sites(self) -> Flags:
        """The units that are only a practice, a branch or a plot. People do not count them as areas."""
        plots = [site for site in self.start.candidates if site in self.index] if self.start else []
        return self.flags([*self.practices, *self.branches, *plots]) & (self.columns["population"] == 0)

    @property
    def area_count(self) -> int:
        return len(self) - int(self.practice_sites.sum())

    @property
    def groups(self) -> tuple[str, ...]:
        """The columns that a scenario may give an income factor."""
        return tuple(name for name in self.columns if name not in ("population", "max_gps"))

    @property
    def data_periods(self) -> int:
        return 1 + len(self.later)

    def given_for(self, period: int) -> Columns:
        """The columns that the data gives for this very period, counted from 0."""
        return (self.columns, *self.later)[period] if period < self.data_periods else {}

    def columns_in(self, period: int) -> Columns:
        """All columns as they stand in a period. What it does not give is as in the first."""
        return {**self.columns, **self.given_for(period)}

    @property
    def most_people(self) -> Floats:
        """Each unit's largest population in any period of the data."""
        return np.max([self.column("population", period) for period in range(self.data_periods)], axis=0)

    def column(self, name: str, period: int) -> Floats:
        return self.columns_in(period)[name]
