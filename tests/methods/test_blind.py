import numpy as np
import pytest

from spikelet import SpikeletError, deconvolve, ricker
from spikelet.methods.blind import Blind
from spikelet.numerics.filters import convolve
from spikelet.synthetic.model import record
from spikelet.synthetic.sources import mixed_phase_wavelet, ricker_with_bubble, sparse_line
from spikelet.wavelets.analytic import ormsby
from spikelet.wavelets.shaping import minimum_phase
from tests.cases import BLIND_WAVELETS, wavelet_match


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("decay", [0, 30])
@pytest.mark.parametrize("name", BLIND_WAVELETS)
def test_it_finds_the_wavelet_with_its_polarity(name, decay, seed):
    made = sparse_line(BLIND_WAVELETS[name], 60, seed=seed, decay=decay)
    match, lateness = wavelet_match(deconvolve(made.section, Blind()).wavelet, made.wavelet)
    assert match >= 0.93
    assert abs(lateness) <= 1


@pytest.mark.parametrize("wavelet", [ormsby((5, 10, 50, 70), 0.004, 0.2), ricker_with_bubble(30, 0.002, 0.1, 0.4)])
def test_a_few_clean_events_do_not_lead_it_astray(wavelet):
    rng = np.random.default_rng(0)
    spikes = rng.standard_normal((30, 1000), np.float32) * (rng.random((30, 1000)) < 0.01)
    match, lateness = wavelet_match(deconvolve(record(spikes, wavelet, None).section, Blind()).wavelet, wavelet)
    assert match >= 0.97
    assert lateness == 0


def test_the_search_improves_on_its_start():
    made = sparse_line(mixed_phase_wavelet(), 60)
    start, found = (deconvolve(made.section, Blind(iterations=count)).wavelet for count in (0, 40))
    assert wavelet_match(start, made.wavelet)[0] < 0.9 < 0.95 < wavelet_match(found, made.wavelet)[0]


def test_a_minimum_phase_start_finds_a_minimum_phase_wavelet_and_inverts_a_ricker():
    method, causal = Blind(start="minimum-phase"), minimum_phase(ricker(25, 0.004))
    match, lateness = wavelet_match(deconvolve(sparse_line(causal, 60).section, method).wavelet, causal)
    assert match >= 0.93
    assert abs(lateness) <= 1
    made = sparse_line(ricker(25, 0.004), 60)
    assert wavelet_match(deconvolve(made.section, method).wavelet, made.wavelet)[0] < -0.9


def test_no_lags_before_gives_a_causal_wavelet():
    assert deconvolve(sparse_line(traces=20).section, Blind(before=0)).wavelet.origin == 0


def test_the_operator_is_the_filter_applied_and_the_wavelet_explains_the_data():
    section = sparse_line(ricker_with_bubble(), 60).section
    result = deconvolve(section, Blind())
    np.testing.assert_allclose(convolve(section.data, result.operator), result.data, atol=2e-3 * result.data.max())
    assert np.sum(result.residual**2) < 0.03 * np.sum(section.data**2)


def test_lags_longer_than_the_traces_are_refused():
    with pytest.raises(SpikeletError, match="Shorten the lags"):
        deconvolve(sparse_line(traces=8).section, Blind(after=160))
