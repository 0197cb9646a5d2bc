"""What each effort may spend. Budgets count work, never time, so that a solve repeats exactly."""

from dataclasses import dataclass

from solver.run import Effort


@dataclass(frozen=True)
class Budget:
    """`search` is work for each centre and period, in units of roughly two nanoseconds."""

    bound_steps: int
    search: float
    rounds: int


BUDGETS: dict[Effort, Budget] = {
    "quick": Budget(bound_steps=250, search=8e6, rounds=1),
    "normal": Budget(bound_steps=500, search=4e7, rounds=1),
    "thorough": Budget(bound_steps=2000, search=1.5e8, rounds=3),
}
