"""When one plan is about as good as another."""

# How much worse than the best known a plan may score, as a share, where staying near an earlier plan counts.
ABOUT_AS_GOOD = 0.005
