import numpy as np
import pytest

import spikelet as sl
from spikelet.analysis import spectra
from spikelet.analysis.display import agc_gain, relative_impedance
from spikelet.analysis.spectra import Spectrum
from spikelet.synthetic.noise import unit_noise


@pytest.mark.parametrize("scale", [1e-25, 1, 1e25])
def test_the_band_of_a_ricker_is_where_its_formula_falls_by_10_db(scale):
    frequencies = np.linspace(1, 120, 5000)
    inside = frequencies[((frequencies / 30) ** 2 * np.exp(1 - (frequencies / 30) ** 2)) ** 2 >= 0.1]
    data = unit_noise((300, 2000), 0, sl.ricker(30, 0.002)) * np.float32(scale)
    assert spectra.mean_spectrum(data, 0.002).band() == pytest.approx((inside[0], inside[-1]), abs=0.6)


def test_a_dipping_sine_peaks_at_its_frequency_and_wavenumber():
    data = np.cos(2 * np.pi * (0.1 * np.arange(200) - 0.125 * np.arange(64)[:, None]))
    assert np.unravel_index(spectra.fk_spectrum(data).argmax(), (64, 101)) == (32 + 8, 20)
    assert set(spectra.fx_spectrum(data).argmax(axis=1)) == {20}
    across = spectra.wavenumber_spectrum(data)
    assert across.frequencies[across.db.argmax()] == 0.125


def test_the_autocorrelation_is_the_plain_sum():
    data = np.random.default_rng(0).standard_normal((3, 80))
    plain = sum(np.correlate(trace, trace, "full")[79:] for trace in data)
    np.testing.assert_allclose(spectra.autocorrelation(data, 80), plain / plain[0], atol=1e-9)


def test_only_raised_frequencies_without_signal_count_as_boosted():
    f = np.arange(4.0)
    before, after = Spectrum(f, np.array([0, -30, -30, -60])), Spectrum(f, np.array([0, -5, -5, -40]))
    assert spectra.boosted_noise(before, after, Spectrum(f, np.array([-3, 3, -3, -3]))).tolist() == [0, 0, 1, 0]


def test_agc_levels_a_decay():
    data = unit_noise((50, 1000), 1) * np.exp(-np.arange(1000) / 400).astype(np.float32)
    level = data * agc_gain(data, 0.002, 0.2)
    assert [level[:, part].std() for part in (slice(100, 200), slice(800, 900))] == pytest.approx([1, 1], abs=0.05)


def test_a_reflector_is_a_step_of_twice_its_size_in_log_impedance():
    reflectivity = np.full((1, 2000), 1e-9, np.float32)
    reflectivity[0, 1000] = 0.1
    impedance = relative_impedance(reflectivity, 0.001)[0]
    assert impedance[[999, 1000, 1001]] == pytest.approx([-0.1, 0, 0.1], abs=0.002)
