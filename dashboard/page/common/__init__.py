"""The state and the pieces of layout that the features share."""
