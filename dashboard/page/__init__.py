"""The page, with a folder for each feature."""
