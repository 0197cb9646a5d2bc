"""Which rows of two tables are about the same thing."""
