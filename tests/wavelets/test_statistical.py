import numpy as np
import pytest
from numpy.testing import assert_allclose

from spikelet.core.errors import SpikeletError
from spikelet.core.section import Section
from spikelet.core.wavelet import Wavelet
from spikelet.numerics.filters import convolve
from spikelet.wavelets.analytic import ormsby, ricker
from spikelet.wavelets.phase import kurtosis_phase
from spikelet.wavelets.shaping import rotated
from spikelet.wavelets.statistical import estimate_wavelet

DT = 0.002
RICKER = ricker(30, DT, 0.2)


def sparse_line(wavelet, seed=0, snr=None, shape=(60, 1000)):
    rng = np.random.default_rng(seed)
    data = convolve(np.float32(rng.normal(size=shape) * (rng.random(shape) < 0.04)), wavelet)
    return Section(data + (rng.normal(size=shape) * data.std() / np.sqrt(snr) if snr else 0), DT)


def match(one, other):
    a, b = one.spectrum(1024), other.spectrum(1024)
    return np.vdot(a, b).real / np.linalg.norm(a) / np.linalg.norm(b)


@pytest.mark.parametrize("truth", [RICKER, ormsby((5, 10, 50, 80), DT)])
def test_a_zero_phase_wavelet_is_recovered_without_bias(truth):
    line = sparse_line(truth)
    found = estimate_wavelet(line.with_data(line.data + 3))
    assert match(found, truth) > 0.99
    assert found.samples[found.origin] == 1
    assert abs(found.samples.sum()) < 1e-9


def test_constant_and_minimum_phase():
    assert match(estimate_wavelet(sparse_line(RICKER), phase=60), rotated(RICKER, 60)) > 0.99
    ringing = 0.85 ** np.arange(60) * np.sin(0.45 * np.arange(1, 61))
    causal = Wavelet(np.convolve(ringing, [1, -0.95]), DT, 0)
    assert match(estimate_wavelet(sparse_line(causal), phase="minimum"), causal) > 0.95


@pytest.mark.parametrize("truth", [RICKER, ormsby((5, 10, 50, 80), DT)])
@pytest.mark.parametrize("degrees", [-80, -45, 0, 30, 90, 140])
def test_the_kurtosis_scan_finds_a_rotation_up_to_polarity(truth, degrees):
    line = sparse_line(rotated(truth, degrees), seed=degrees + 90, snr=10)
    assert abs((kurtosis_phase(line, estimate_wavelet(line)) - degrees + 90) % 180 - 90) <= 15
    assert abs(match(estimate_wavelet(line, phase="auto"), rotated(truth, degrees))) > 0.85


@pytest.mark.parametrize("scale", [1e-30, 1e-6, 1e6, 1e30])
def test_amplitude_and_dead_traces_change_nothing(scale):
    line = sparse_line(RICKER)
    spread = np.zeros((600, 1000))
    spread[3::10] = line.data * scale
    assert_allclose(estimate_wavelet(Section(spread, DT)).samples, estimate_wavelet(line).samples, atol=1e-4)


def test_a_mute_and_a_wild_trace_change_little():
    data = sparse_line(RICKER).data
    data[np.arange(1000) < 10 * np.arange(60)[:, None]] = 0
    data[7] = 1e4 * np.sin(np.arange(1000))
    assert match(estimate_wavelet(Section(data, DT)), RICKER) > 0.95


def test_a_loud_top_does_not_decide_alone_but_a_window_does():
    shallow, deep = ricker(50, DT), ricker(20, DT)
    line = Section(
        np.hstack([8 * sparse_line(shallow, shape=(60, 400)).data, sparse_line(deep, shape=(60, 2000)).data]), DT
    )
    assert match(estimate_wavelet(line), deep) > 0.8
    assert match(estimate_wavelet(line, (0, 0.75)), shallow) > 0.98


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("phase", [0, "auto", "minimum"])
@pytest.mark.parametrize("data", [[1.0], [1.0, -1.0], np.ones(50), np.eye(40)[20], np.eye(40)[0], np.arange(9.0)])
def test_the_smallest_sections_have_a_wavelet(data, phase):
    assert np.abs(estimate_wavelet(Section(data, DT), phase=phase).samples).max() == 1


@pytest.mark.parametrize("options", [{"window": (5, 6)}, {"length": 0}, {"length": "long"}, {"phase": "mixed"}])
def test_bad_options_are_refused(options):
    with pytest.raises(SpikeletError):
        estimate_wavelet(sparse_line(RICKER), **options)


def test_zeros_have_no_wavelet():
    with pytest.raises(SpikeletError, match="only zeros"):
        estimate_wavelet(Section(np.zeros((3, 50)), DT))
