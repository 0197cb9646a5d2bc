"""The Lagrangian relaxation: a true lower bound, and prices that point to good centres."""
