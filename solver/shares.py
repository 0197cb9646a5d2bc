"""x: who goes to which centre."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints

# Smaller shares are the solvers' rounding, not patients.
LEAST_SHARE = 1e-7


@dataclass(frozen=True, eq=False)
class Shares:
    """Parallel arrays: `share[k]` of unit `unit[k]` goes to the centre at unit `centre[k]`."""

    unit: Ints
    centre: Ints
    share: Floats

    def matrix(self, size: int) -> sparse.csr_array:
        """A row for each unit and a column for each site. Repeated pairs add up."""
        return sparse.csr_array((self.share, (self.unit, self.centre)), shape=(size, size))

    def assigned(self, size: int) -> Floats:
        """The sum of each unit's shares."""
        return np.bincount(self.unit, self.share, size).astype(float)
