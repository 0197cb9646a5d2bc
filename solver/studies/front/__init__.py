"""The Pareto front, as stateless functions over small summaries of solves."""
