"""A plan as files to take away: pure functions to bytes, for the dashboard and the command line alike."""
