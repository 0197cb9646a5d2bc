"""Compiled search with a Lagrangian bound: a good plan and a proven gap in seconds."""
