"""Two plans or periods side by side."""
