"""Raising the prices of all relaxations together."""

from collections.abc import Sequence
from itertools import pairwise

from solver.fast.bound.agreement import Agreement
from solver.fast.bound.relaxation import Relaxation

_SOONEST_SURVEY, _LATEST_SURVEY = 4.0, 40.0


class Ascent:
    def __init__(self, links: Sequence[Relaxation], survey_every: float = _SOONEST_SURVEY) -> None:
        self.links, self.survey_every, self._waited = links, survey_every, 0
        self._agreements = [Agreement(*pair) for pair in pairwise(links)]

    def step(self, heat: float) -> float | None:
        """Returns a true lower bound after the steps that end with a survey."""
        for link in self.links:
            link.step(heat)
        for agreement in self._agreements:
            agreement.step(heat)
        self._waited += 1
        return self._survey(heat) if self._waited >= self.survey_every else None

    def fork(self) -> "Ascent":
        return Ascent([link.fork() for link in self.links], self.survey_every)

    def _survey(self, heat: float) -> float:
        """The more the shortlists missed, the longer the next ones are and the sooner they are renewed."""
        bound, self._waited = sum(link.survey() for link in self.links), 0
        missed = max(link.missed for link in self.links) / heat
        sooner, longer = (2.0, 1.5) if missed > 3 else (0.5, 0.9) if missed < 1 else (1.0, 1.0)
        # A survey's work grows with the square of the region's size, and a step's only with its size.
        soonest = max(_SOONEST_SURVEY, self.links[0].terms.size / 600)
        self.survey_every = min(max(self.survey_every / sooner, soonest), _LATEST_SURVEY)
        for link in self.links:
            link.spare = min(max(link.spare * longer, 1.0), 8.0)
        return bound
