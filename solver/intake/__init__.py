"""From a planner's own files to a region."""
