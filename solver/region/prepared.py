"""A region together with the scenario that it opens with."""

from dataclasses import dataclass

from solver.region.region import Region
from solver.scenario import Scenario


@dataclass(frozen=True, eq=False)
class PreparedRegion(Region):
    start: Scenario | None = None


def own_start(region: Region) -> Scenario | None:
    return region.start if isinstance(region, PreparedRegion) else None
