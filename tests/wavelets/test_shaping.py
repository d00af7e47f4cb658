import numpy as np
import pytest
from numpy.testing import assert_allclose

from spikelet.core.wavelet import Wavelet
from spikelet.wavelets.analytic import ricker
from spikelet.wavelets.shaping import minimum_phase, rotated, shifted, tapered

RICKER = ricker(30, 0.002, 0.3)


@pytest.mark.parametrize("degrees", [0, 35, -90, 180, 400])
def test_rotation_adds_a_constant_phase(degrees):
    ratio = rotated(RICKER, degrees).spectrum(500)[10:60] / RICKER.spectrum(500)[10:60]
    assert_allclose(ratio, np.exp(1j * np.radians(degrees)), atol=0.01)


@pytest.mark.parametrize("seconds", [0.004, -0.0013, 0.5, -0.5007])
def test_a_shift_delays_the_waveform(seconds):
    moved = shifted(RICKER, seconds)
    square = (np.pi * 30 * (moved.times - seconds)) ** 2
    assert_allclose(moved.samples, (1 - 2 * square) * np.exp(-square), atol=1e-6)


def test_a_taper_spares_time_zero():
    assert_allclose(tapered(Wavelet(np.ones(9), 0.004, 4), 1).samples, np.hanning(11)[1:-1])
    causal = tapered(Wavelet(np.ones(10), 0.004, 0), 0.5).samples
    assert (causal[:6] == 1).all()
    assert (np.diff(causal[5:]) < 0).all()


def test_minimum_phase_moves_the_zeros_inside():
    mixed, early = np.convolve([0.5, 1], [1, -0.3]), np.convolve([1, 0.5], [1, -0.3])
    found = minimum_phase(Wavelet(mixed, 0.004, 1))
    assert found.origin == 0
    assert_allclose(found.samples, early, atol=1e-9)
