"""Pinned plans and recent scenarios."""
