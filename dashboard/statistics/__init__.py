"""Statistics of plans, and their wording."""
