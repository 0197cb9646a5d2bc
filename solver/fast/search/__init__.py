"""Annealing over centres and staffing, a window of neighbouring districts at a time."""
