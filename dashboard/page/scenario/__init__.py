"""The sliders, and the solve that follows them."""
