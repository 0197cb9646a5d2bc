"""The engine's budgets, sizes and main tuning. Finer constants stand beside the code that uses them.

None of these can make a bound false or a plan invalid, only weaker or slower.
Costs are in the units of `ScaledInstance`: a GP load on a typical trip costs about 1.
"""

import math
from dataclasses import dataclass

from solver.analysis.tolerance import ABOUT_AS_GOOD
from solver.run import Effort


@dataclass(frozen=True)
class Budget:
    """What an effort may spend. It counts work, never time, so that a solve repeats exactly."""

    bound_steps: int
    """Steps of the ascent."""
    resumed_steps: int
    """Its steps where only the weights differ from an earlier plan's, or 0 if it never resumes."""
    dive_again: float
    """Above this gap, a plan from elsewhere is not good enough: another is rounded from the multipliers."""
    batches: int
    """The batches in which that dive fixes sites."""
    search: float
    """A round's work for each centre and period, in units of roughly two nanoseconds."""
    rounds: int
    """Rounds of annealing."""
    tighten: float
    """Above this gap after one round, the bound adds the zones' cuts."""
    persists: bool
    """Whether a gap that is still wide gets more rounds."""

    def work(self, centres: int) -> float:
        """A round's work. Beyond `LIMITS.centres` over all periods, it grows only with their square root."""
        return self.search * min(centres, math.sqrt(centres * LIMITS.centres))


BUDGETS: dict[Effort, Budget] = {
    "quick": Budget(
        bound_steps=250,
        resumed_steps=80,
        dive_again=0.05,
        batches=20,
        search=8e6,
        rounds=1,
        tighten=1.0,
        persists=False,
    ),
    "normal": Budget(
        bound_steps=500,
        resumed_steps=0,
        dive_again=0.02,
        batches=50,
        search=4.2e7,
        rounds=1,
        tighten=0.02,
        persists=True,
    ),
    "thorough": Budget(
        bound_steps=2000,
        resumed_steps=0,
        dive_again=0.0,
        batches=50,
        search=4.2e7,
        rounds=14,
        tighten=0.0,
        persists=True,
    ),
}


@dataclass(frozen=True)
class AscentParameters:
    """Raising the multipliers. Smoothing is given per GP load of a district."""

    first_smoothing: float = 0.02
    """At the first step, where distance is the only cost."""
    last_smoothing: float = 0.0006
    """At the last step. In between it falls geometrically."""
    step: float = 1.7
    """A multiplier's step, in smoothings."""
    longest_step: float = 0.25
    """A site fills up all or nothing, so a step must stay well below the cost of a typical trip or move."""
    brief_steps: tuple[float, float] = (0.4, 0.9)
    """Where large centres make a step costly: the share of the steps for two periods, and for more."""
    brief_smoothing: float = 0.3
    """The share of the first smoothing there. Few patterns are then near enough to need pricing."""
    resumed_smoothing: float = 0.7
    """The share of the first smoothing with which an earlier plan's multipliers are taken up."""
    too_far_to_resume: float = 0.12
    """If that plan is then still so far above the bound, its multipliers were far off too: start afresh."""
    linking_step: float = 0.35
    """The part of two subproblems' disagreement on a site's staffing that one step charges."""
    pair_step: float = 10.0
    """The step of the multipliers that make them agree on whom a site serves, in smoothings."""
    evaluate_every: tuple[float, float] = (4.0, 40.0)
    """The fewest and the most steps between exact evaluations, which also renew the candidate lists."""
    first_plan_at: float = 0.2
    """The share of the steps after which the first plan is rounded."""
    longest_cut_step: float = 0.2
    """All of a town's sites find crossing worthwhile at once, so a cut's multiplier must creep up on that."""
    evaluate_cuts_every: int = 5
    """A crossing that has begun to pay is on no candidate list until the next evaluation."""
    island_gain: float = 0.002
    """An island's cut is tried only if it might add this share of the bound."""


@dataclass(frozen=True)
class DiveParameters:
    """Driving the fractional plan to whole centres."""

    steps_a_batch: int = 12
    """Steps of the ascent before each batch of sites is fixed."""
    brief: float = 0.5
    """Where large centres over several periods make a step costly, the share of the batches."""
    allowance: float = 0.02
    """By how much a dive may be worse than a plan annealed at other weights, and still take its place."""
    few_centres: int = 15
    """Over all periods. With no more, a budget that persists tries several dives."""
    lucky: int = 10
    """How many at most, one for every 20 units, each favouring other sites at random."""
    sure: float = 0.9
    """A site with more than this share in the fractional plan is fixed at once."""
    hopeless: float = 0.02
    """A site with less is never fixed open."""
    switches_of_a_kind: int = 5
    """How many sites are offered for each change of staffing that could make the counts add up."""
    most_switches: int = 500
    """How many are offered in all."""
    most_nodes: int = 100
    """The branching allowed in choosing among them."""


@dataclass(frozen=True)
class MedianParameters:
    """Placing the centres alone, where lists cost next to nothing."""

    slack: float = 0.01
    """It is tried if sending everyone to a plan's nearest centre is at most so far under the bound."""
    sites_a_centre: int = 3
    more_sites: int = 30
    """So many sites for each centre, and these few more, are offered."""
    reach: tuple[int, int] = (2, 5)
    """A unit is offered the sites that are nearer than the last of so many centres nearest to it."""
    units_in_reach: int = 70
    """Within that range, as many as serve about so many units. Large districts make a hard programme."""
    most_pairs: int = 20_000
    """With more pairs of a unit and a site than this, the centres stay."""
    most_nodes: int = 30
    """The branching allowed in choosing among them."""
    gap: float = 5e-4
    """The gap at which that choice ends. If the lists add no more than this, there is no search."""


@dataclass(frozen=True)
class SearchParameters:
    """Annealing. Pairs are for one period and for several. Temperatures are shares of a district's cost."""

    slots: tuple[tuple[int, ...], ...] = ((14,), (11,), (3, 4, 5), (4, 5, 6), (4, 5, 6))
    """By number of periods, the sizes that a window may have, in centres."""
    large: float = 4.0
    """GPs a centre. From there on, a window over two periods has `large_slots`, and half the work."""
    large_slots: tuple[int, ...] = (6, 8)
    hottest: tuple[float, float] = (0.025, 0.015)
    """The temperature at the start of a round."""
    coldest: tuple[float, float] = (0.006, 0.002)
    """The temperature before the final quench."""
    patience: tuple[float, float] = (3.0, 2.0)
    """A move is dropped once so many more passes at the recent pace would not make it acceptable."""
    window_work: tuple[float, ...] = (4e6, 4e6, 1.3e6, 1e6, 1e6)
    """By number of periods, the work spent on a window for each of them."""
    leeway: float = 0.05
    """The share of a district's cost that recentring is hoped to win back after a move."""
    near_sites: int = 20
    """A centre moves to one of so many sites nearest to it, or to one of its units."""
    least_compactness: float = 1e-4
    """With no weight on compactness, this share of all weight still steers ties towards short trips."""
    close_enough: float = 1e-4
    """The gap at which the search ends."""
    wide: float = 0.045
    """The gap above which a budget that persists goes on."""
    brief: float = 0.55
    """The share of a persisting budget's single round that is enough after a good dive."""
    good_dive: tuple[float, float] = (0.045, 0.03)
    """The gap under which a dive counts as that, for one period and for two."""
    wide_if_long: float = 0.08
    """The same for large practices over three periods or more. There it holds for the zones' cuts too."""
    most_climbs: int = 6
    """How often the ascent is then repeated with the zones' cuts."""
    extra_rounds: tuple[tuple[int | None, float], ...] = (
        (0, 1.0),
        (None, 3.0),
        (20, 2.0),
        (None, 6.0),
        (10, 1.0),
        (None, 3.0),
    )
    """Its further rounds: a new dive's batches, or None to go on from the best plan; a temperature scale."""


@dataclass(frozen=True)
class SteadyRound:
    """A round of annealing that is drawn towards an earlier plan."""

    strength: float
    """What reassigning everyone would add to the objective, as a share of it."""
    temperature_scale: float
    work: float
    """As a share of a free round's."""


@dataclass(frozen=True)
class SteadyParameters:
    """Staying near an earlier plan."""

    tolerance: float = 0.98 * ABOUT_AS_GOOD
    """How much worse than the free solve's a plan may be: about as good, with room for rounding."""
    reweighted: SteadyRound = SteadyRound(0.03, 0.7, 0.8)
    """The first round where only the weights have changed. Its strength also ranks the plans there."""
    resumed: SteadyRound = SteadyRound(0.03, 0.7, 0.4)
    """The same in a solve that resumes another, as along a quick front."""
    hoped_gain: float = 0.015
    """What that round may take off the gap. It is skipped if that would not be enough."""
    dives: tuple[float, ...] = (0.12, 0.24, 0.06)
    """The strengths of the dives that favour the earlier plan's centres, where the scenario has changed."""
    rounds: tuple[SteadyRound, ...] = (
        SteadyRound(0.08, 0.5, 0.3),
        SteadyRound(0.03, 0.7, 0.4),
        SteadyRound(0.012, 0.5, 0.5),
        SteadyRound(0.012, 1.0, 1.0),
    )
    """The later ones run only while the plan is not about as good."""
    homeward: SteadyRound = SteadyRound(0.015, 0.5, 0.3)
    """If none is, this round draws the free solve's plan towards the earlier one."""


@dataclass(frozen=True)
class MendingParameters:
    """Making districts one piece. Penalties are per GP load."""

    first_penalty: float = 0.3
    """What a pair outside its district's main piece costs extra when it is first seen."""
    growth: float = 4.0
    """The factor by which that grows each further time."""
    last_penalty: float = 3e3
    """It stays below the cost of leaving someone unassigned."""
    most_rounds: int = 120
    """Solves of the programme before a pass gives up."""
    passes: int = 4
    """Passes over the final plan. A first plan gets one."""
    early_tries: int = 2
    """How many of the search's early plans are tried, while there is none in one piece."""
    other_plans: int = 4
    """How many other plans are tried if the final one cannot be mended, or if that was costly."""
    costly: float = 0.015
    """The share of the objective from which mending counts as that."""
    search_share: float = 0.8
    """The share of a time limit that the search may use."""


@dataclass(frozen=True)
class SizeLimits:
    """The sizes beyond which a step costs more time or memory than it is worth."""

    pair_multipliers: int = 4_000_000
    """Units squared times subproblems. A multiplier for each of so many pairs takes some 300 MB."""
    patterns: int = 30_000
    """Sites times their patterns. Beyond it, a dive takes seconds, so a plain plan comes first."""
    part: int = 700
    """Units. A first allocation of over twice as many is made in parts of at most this size."""
    polish: int = 10_000
    """Units. Beyond it, the search's plan is not allocated afresh as a whole."""
    centres: int = 400
    """Centres over all periods. Beyond it, the search spends less on each."""
    dive_again: int = 2_000
    """Units. Beyond it, a second dive takes longer than the search needs to make up for it."""
    reallocate: int = 5_000
    """Units times periods. Beyond it, allocating all periods at once takes minutes."""
    retry: int = 3_000
    """Units times periods. Beyond it, trying other settings would keep a refusal waiting for minutes."""
    retry_in_full: int = 300
    """Units times periods. Beyond it, another setting is tried only as far as its first plan."""


ASCENT, DIVE, SEARCH = AscentParameters(), DiveParameters(), SearchParameters()
MEDIANS = MedianParameters()
STEADY, MENDING, LIMITS = SteadyParameters(), MendingParameters(), SizeLimits()
