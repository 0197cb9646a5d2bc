"""The Lagrangian relaxation: a true lower bound, and multipliers that point to good centres."""
