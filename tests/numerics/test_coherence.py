import numpy as np
import pytest

from spikelet import SpikeletError
from spikelet.numerics.coherence import has_neighbours, signal_and_noise
from spikelet.synthetic.layered import layered_line
from tests.cases import AUTO_CASES, with_dead_traces


@pytest.mark.parametrize("dead", [0, 0.25])
@pytest.mark.parametrize("case", AUTO_CASES, ids=str)
def test_it_finds_the_snr_despite_dips_and_dead_traces(case, dead):
    section = with_dead_traces(case.synthetic(), dead).section
    assert 0.7 < signal_and_noise(section.data, section.dt).snr / case.snr < 1.3


@pytest.mark.parametrize("deviation", [1e-20, 3, 1e20])
def test_white_noise_has_its_variance_at_every_frequency_and_little_signal(deviation):
    data = (deviation * np.random.default_rng(0).standard_normal((200, 600))).astype(np.float32)
    spectra = signal_and_noise(data, 0.004)
    np.testing.assert_allclose(spectra.noise / deviation**2, 1, rtol=0.2)
    assert spectra.snr < 0.12  # the best of many dips finds a little coherence by chance
    assert spectra.frequencies[-1] == pytest.approx(125, abs=2)


def test_the_signal_follows_the_wavelet():
    made = layered_line(snr=2, coloured=False)
    spectra = signal_and_noise(made.section.data, 0.002)
    assert 20 <= spectra.frequencies[spectra.signal.argmax()] <= 40
    assert spectra.signal[spectra.frequencies > 100].max() < 0.02 * spectra.signal.max()


def test_identical_traces_have_a_vast_but_finite_snr():
    assert 1e4 < signal_and_noise(np.tile(layered_line(1).section.data, (20, 1)), 0.002).snr < np.inf


@pytest.mark.parametrize(
    "data", [np.ones((4, 100)), np.ones((20, 8)), np.zeros((20, 100))], ids=["few", "short", "dead"]
)
def test_too_little_data_is_refused(data):
    assert not has_neighbours(data)
    with pytest.raises(SpikeletError, match="at least 5 live traces"):
        signal_and_noise(data, 0.004)
