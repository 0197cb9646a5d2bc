"""Districts as shapes."""

import numpy as np
import shapely

from solver.analysis.snapshot import Snapshot


def district_shapes(areas: np.ndarray, state: Snapshot) -> np.ndarray:
    """For each centre, the union of the units that mostly go there. Empty if it is no unit's main one."""
    valid = shapely.make_valid(areas, method="structure", keep_collapsed=False)
    return np.array([shapely.union_all(valid[state.main_centre == centre]) for centre in state.centres])
