"""Pure functions from plans to the workshop's tables, sentences and charts."""
