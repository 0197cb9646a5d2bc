"""The browser dashboard, its store and job queue, and the command line."""
