"""All that the truth of the bound rests on, given the `ScaledInstance`. It takes any multipliers."""
