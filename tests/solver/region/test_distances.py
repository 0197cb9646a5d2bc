import numpy as np
import pytest
from scipy.spatial.distance import pdist

from solver.region.distances import TravelMatrix
from tests.samples import scattered


@pytest.mark.parametrize("size", [50, 2100])
def test_the_mean_is_over_all_pairs(size):
    lines = scattered(size).distances
    assert lines.mean == pytest.approx(pdist(lines.points).mean(), rel=1e-12)


@pytest.mark.parametrize("count", [0, 20, 350])
def test_a_matrix_reads_alike_full_or_sparse_and_after_packing(count):
    random, everyone = np.random.default_rng(count), np.arange(20)
    unit, site = np.divmod(random.choice(400, count, replace=False), 20)
    matrix = TravelMatrix(20, unit, site, random.random(count), "min")
    expected = np.where(np.eye(20), 0, np.inf)
    expected[unit, site] = matrix.distance
    unpacked = TravelMatrix.unpacked(matrix.packed(), 20, "min")
    assert (unpacked.unit.tolist(), unpacked.site.tolist()) == (unit.tolist(), site.tolist())
    assert (unpacked.block(everyone, everyone) == expected).all()


def test_a_packed_pair_outside_the_matrix_is_damage():
    with pytest.raises(ValueError, match="outside"):
        TravelMatrix.unpacked(TravelMatrix(9, np.array([8]), np.array([8]), np.ones(1)).packed(), 3, "km")
