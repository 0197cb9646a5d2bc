"""HiGHS as the fast engine uses it: silent, and on one thread so that its answers repeat."""

import highspy
import numpy as np
from scipy import sparse

from solver.arrays import Floats
from solver.run import Watch


def new_highs(**options: float | str) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    for option, value in options.items():
        highs.setOptionValue(option, value)
    return highs


def solve_integer(
    cost: Floats,
    bounds: tuple[Floats, Floats],
    matrix: sparse.csr_array,
    row_bounds: tuple[Floats, Floats],
    whole: int | None = None,
    watch: Watch | None = None,
    **options: float,
) -> tuple[highspy.HighsModelStatus, Floats]:
    """Minimise with the first `whole` columns whole numbers, or all of them."""
    highs, width = new_highs(**options), len(cost)
    columns = np.arange(width, dtype=np.int32)
    highs.addVars(width, *bounds)
    highs.changeColsCost(width, columns, cost)
    columns = columns[:whole]
    highs.changeColsIntegrality(len(columns), columns, np.full(len(columns), highspy.HighsVarType.kInteger))
    if watch:
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt() if watch.due() else None)
    highs.addRows(matrix.shape[0], *row_bounds, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.run()
    return highs.getModelStatus(), np.array(highs.getSolution().col_value)
