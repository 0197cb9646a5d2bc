"""When one plan is about as good as another, and when none is better."""

# How much worse than the best known a plan may score, as a share, where staying near an earlier plan counts.
ABOUT_AS_GOOD = 0.005
# A gap under this is the solvers' rounding: no plan is better.
PROVEN_BEST = 1e-6
