"""Many solves for one question."""
