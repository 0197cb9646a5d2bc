"""The public home of `read_region`. The work is done in solver/intake."""

from solver.intake.read import DEMOS, read_region

__all__ = ["DEMOS", "read_region"]
