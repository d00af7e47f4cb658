import numpy as np
import pytest
from scipy.linalg import solve_toeplitz

from spikelet import ricker
from spikelet.numerics.filters import convolve
from spikelet.numerics.fx import DAMPING, FxFilter
from spikelet.synthetic.noise import with_noise

FILTER = FxFilter(4, 30, 64)


def crossing_events(traces=90):
    spikes, x = np.zeros((traces, 260), np.float32), np.arange(traces)
    spikes[x, 40 + x] = 1
    spikes[x, 200 - x] -= 1
    return convolve(spikes, ricker(25, 0.004))


def predicted(data):
    return FILTER(data, data.any(axis=1))


def misfit(a, b):
    return np.sum((a - b) ** 2) / np.sum(b**2)


@pytest.mark.parametrize("traces", [13, 30, 47])
def test_it_agrees_with_a_toeplitz_solve_for_each_trace_and_frequency(traces):
    # 32 samples fill the flat middle of one window, and the ramps on each side are zero.
    data = np.zeros((traces, 32), np.float32)
    data[:] = np.random.default_rng(0).standard_normal(data.shape)
    spectra, order, half = np.fft.rfft(np.pad(data, ((0, 0), (16, 16)))), FILTER.order, FILTER.span // 2
    expected = np.zeros_like(spectra)
    for x, f in np.ndindex(spectra.shape):
        line = spectra[:, f].astype(complex)
        window = line[max(0, x - half) : x + half + 1]
        lags = np.correlate(window, window, "full")[len(window) - 1 :][: order + 1]
        lags[0] *= 1 + DAMPING
        taps = solve_toeplitz(lags[:-1], lags[1:])
        forward = [taps @ line[x - order : x][::-1]] if x >= order else []
        backward = [taps.conj() @ line[x + 1 : x + 1 + order]] if x + order < traces else []
        expected[x, f] = np.mean(forward + backward)
    np.testing.assert_allclose(predicted(data), np.fft.irfft(expected)[:, 16:48], atol=1e-4)


def test_crossing_dips_pass_and_noise_does_not():
    clean = crossing_events()
    assert misfit(predicted(clean), clean) < 0.05
    assert misfit(predicted(with_noise(clean, 1, 0)), clean) < 0.25


def test_the_result_does_not_depend_on_where_the_line_starts():
    data = with_noise(crossing_events(200), 1, 0)
    np.testing.assert_allclose(predicted(data[37:])[16:], predicted(data)[53:], atol=1e-5)


@pytest.mark.parametrize("dead", [[40], [40, 41], list(range(40, 50)), [*range(2, 12), 89]])
def test_dead_traces_stay_dead_and_leave_their_neighbours_whole(dead):
    data = crossing_events()
    data[dead] = 0
    result = predicted(data)
    assert not result[dead].any()
    assert max(misfit(result[x], data[x]) for x in np.flatnonzero(data.any(axis=1))) < 0.35
