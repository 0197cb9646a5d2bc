"""What each effort may spend. Budgets count work, never time, so that a solve repeats exactly."""

from dataclasses import dataclass

from solver.run import Effort


@dataclass(frozen=True)
class Budget:
    """`search` is work for each centre and period, in units of roughly two nanoseconds.

    If the first plan's gap is above `dive_again`, another is rounded from the final prices in `batches`.
    If the gap after one round is above `tighten`, the bound prices the zones' rules too.
    With `persists`, a gap that is still wide gets more rounds.
    """

    bound_steps: int
    dive_again: float
    batches: int
    search: float
    rounds: int
    tighten: float
    persists: bool


BUDGETS: dict[Effort, Budget] = {
    "quick": Budget(
        bound_steps=250, dive_again=0.05, batches=20, search=8e6, rounds=1, tighten=1.0, persists=False
    ),
    "normal": Budget(
        bound_steps=500, dive_again=0.02, batches=50, search=4.2e7, rounds=1, tighten=0.03, persists=True
    ),
    "thorough": Budget(
        bound_steps=2000, dive_again=0.0, batches=50, search=4.2e7, rounds=14, tighten=0.0, persists=True
    ),
}
