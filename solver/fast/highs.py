"""HiGHS as the fast engine uses it: silent, and on one thread so that its answers repeat."""

import highspy


def new_highs(**options: float | str) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    for option, value in options.items():
        highs.setOptionValue(option, value)
    return highs
