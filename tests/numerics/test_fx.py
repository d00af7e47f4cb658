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


@pytest.mark.parametrize(
    ("traces", "samples", "length", "windows"), [(13, 32, 32, 1), (30, 80, 32, 3), (47, 160, 64, 3)]
)
def test_it_agrees_with_a_toeplitz_solve_for_each_trace_and_frequency(traces, samples, length, windows):
    fx, overlap, hop = FxFilter(4, 30, samples), length // 4, 3 * length // 4
    data = np.random.default_rng(0).standard_normal((traces, 171), np.float32)
    padded, order, half = np.pad(data, ((0, 0), (overlap, 4 * length))), fx.order, fx.span // 2
    ramp = np.sin((np.arange(overlap) + 0.5) * np.pi / (2 * overlap))
    # The turn moves each frequency halfway to the next.
    taper = np.concatenate([ramp, np.ones(2 * overlap), ramp[::-1]]) * np.exp(-1j * np.pi * np.arange(length) / length)
    expected = np.zeros(padded.shape)
    for start in range(0, 171 + overlap, windows * hop):
        times = start + hop * np.arange(windows)[:, None] + np.arange(length)
        spectra = np.fft.fft(padded[:, times] * taper)
        found = np.zeros_like(spectra)
        for x, f in np.ndindex(traces, length // 2):
            lines = spectra[:, :, f]
            runs = lines[max(0, x - half) : x + half + 1].T
            lags = sum(np.correlate(run, run, "full")[len(run) - 1 :][: order + 1] for run in runs)
            lags[0] *= 1 + DAMPING
            taps = solve_toeplitz(lags[:-1], lags[1:])
            forward = [taps @ lines[x - order : x][::-1]] if x >= order else []
            backward = [taps.conj() @ lines[x + 1 : x + 1 + order]] if x + order < traces else []
            found[x, :, f] = np.mean(forward + backward, axis=0)
        np.add.at(expected, (slice(None), times), 2 * (np.fft.ifft(found) * taper.conj()).real)
    np.testing.assert_allclose(fx(data, data.any(axis=1)), expected[:, overlap : overlap + 171], atol=1e-4)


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
