"""The whole model in Pyomo, solved by HiGHS: for small regions, and the reference in tests."""
