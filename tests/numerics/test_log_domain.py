import numpy as np
import pytest

from spikelet.numerics.log_domain import SparseFilter
from spikelet.synthetic.sources import sparse_line


@pytest.mark.parametrize("zero_phase", [True, False])
def test_the_gradient_agrees_with_finite_differences(zero_phase):
    search = SparseFilter(sparse_line(traces=6, samples=200, decay=20).section.data, 0.004, 5, 9, zero_phase, 2)
    change = 0.05 * np.random.default_rng(0).standard_normal(14)
    slopes = [
        (search.penalty(change + step)[0] - search.penalty(change - step)[0]) / 2e-6 for step in 1e-6 * np.eye(14)
    ]
    np.testing.assert_allclose(search.penalty(change)[1], slopes, atol=1e-6)
