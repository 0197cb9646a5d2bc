"""Who waits for what, which solve comes next, and the workers that run it."""
