"""The districting model and its engines. Knows nothing of Dash, the cache or the command line."""
