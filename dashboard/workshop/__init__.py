"""What finishes a discussion: the shortlist, comparisons, sweeps, who gains, and files to take away."""

from dashboard.workshop.wiring import parts, register

__all__ = ["parts", "register"]
