import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from spikelet import Wavelet, ricker
from spikelet.numerics.banded import Gram, Lanes, Solver, Taps
from tests.cases import convolution_matrix


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float32, 2e-4), (np.float64, 1e-11)])
@given(samples=st.integers(1, 160), length=st.integers(1, 40), lead=st.integers(-20, 60), count=st.integers(1, 6))
@example(samples=159, length=13, lead=6, count=5)
def test_each_lane_agrees_with_a_dense_inverse(dtype, tolerance, samples, length, lead, count):
    rng, lanes = np.random.default_rng(samples), Lanes(samples, dtype)
    filters = rng.standard_normal((count, length, lanes.count))
    diagonal = lanes.spread(rng.uniform(0.3, 3, (lanes.rows, lanes.count)))
    right = rng.standard_normal((lanes.count, samples))
    solver = Solver(lanes)
    solver.factorise(Gram(lanes, filters, lead), diagonal)
    solution, (variance, sums) = solver.solve(lanes.gather(right)), solver.inverse(length)
    for lane in (0, lanes.count - 1):
        rows = filters[np.minimum(np.arange(samples), count - 1), :, lane]
        matrix = sum(rows[:, [tap]] * np.eye(samples, k=tap - lead) for tap in range(length))
        inverse = np.linalg.inv(matrix.T @ matrix + np.diag(diagonal[:samples, lane]))
        np.testing.assert_allclose(solution[:samples, lane], inverse @ right[lane], atol=tolerance)
        np.testing.assert_allclose(variance[:samples, lane], np.diag(inverse), atol=tolerance)
        np.testing.assert_allclose(sums[:, lane], [inverse.trace(lag) for lag in range(length)], atol=20 * tolerance)


@given(samples=st.integers(1, 90), length=st.integers(1, 30), origin=st.floats(0, 1), zeros=st.integers(0, 9))
def test_taps_convolve_about_the_origin_and_transpose(samples, length, origin, zeros):
    rng, lanes = np.random.default_rng(length), Lanes(samples, np.float64)
    values = np.pad(rng.uniform(0.5, 1, length), zeros)
    wavelet = Wavelet(values, 0.004, round(origin * (len(values) - 1)))
    taps, matrix = Taps.of(wavelet), convolution_matrix(wavelet, samples) / np.sqrt(wavelet.peak_power)
    trace = rng.standard_normal(samples)
    assert len(taps.values) == length
    for one, dense in ((taps, matrix), (taps.transposed, matrix.T)):
        np.testing.assert_allclose(lanes.apply(one, lanes.gather(trace[None]))[:samples, 0], dense @ trace, atol=1e-12)


def test_negligible_tails_are_cut():
    assert len(Taps.of(ricker(30, 0.002, 1.0)).values) < 51
