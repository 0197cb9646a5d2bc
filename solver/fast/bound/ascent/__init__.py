"""Choosing multipliers. A poor choice only weakens the bound: every value comes from `proof`."""
