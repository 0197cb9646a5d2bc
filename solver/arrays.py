"""Names for the array types that annotations use."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
# Whole numbers, unless GPs may work part-time.
Staff = NDArray[Any]
Flags = NDArray[np.bool_]
