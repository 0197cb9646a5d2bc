"""The engine for a system as it stands: a linear programme that grows by pricing. See docs/linear.md."""
