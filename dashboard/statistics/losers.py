"""Where a change lengthens journeys most, which a mean over everyone hides."""

import numpy as np

from dashboard.language import tr
from dashboard.statistics.catalogue import MEAN_JOURNEY
from solver.analysis.access import by_neighbourhood, with_people_of
from solver.analysis.snapshot import Snapshot
from solver.diagnosis.names import shown_name
from solver.studies.provision import HANDFUL


def hardest_hit(before: Snapshot, after: Snapshot) -> list[str]:
    """A sentence, unless no named neighbourhood of more than a handful of people loses enough to show."""
    measure = after.problem.distances.measure
    earlier, later = by_neighbourhood(with_people_of(before, after), 0), by_neighbourhood(after, 0)
    steps = np.nan_to_num(later.mean_distance - earlier.mean_distance) * (later.people >= HANDFUL)
    worst = int(steps.argmax())
    ends = earlier.mean_distance[worst], later.mean_distance[worst]
    if not (steps[worst] > 0 and MEAN_JOURNEY.verdict(*ends, measure) < 0 and later.names[worst]):
        return []
    return [
        tr(
            "The average journey grows most in {place}, from {before} to {after}.",
            place=shown_name(later.names[worst]),
            before=MEAN_JOURNEY.text(ends[0], measure),
            after=MEAN_JOURNEY.text(ends[1], measure),
        )
    ]
