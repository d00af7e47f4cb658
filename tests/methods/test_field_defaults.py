"""With defaults alone, field lines come out sharper and clean."""

from dataclasses import replace

import pytest

from spikelet import deconvolve
from spikelet.analysis.metrics import lateral_coherence
from spikelet.analysis.spectra import mean_spectrum
from spikelet.io.seismic import read
from spikelet.methods.blind import Blind
from spikelet.methods.least_squares import LeastSquares
from spikelet.methods.predictive import Predictive
from spikelet.methods.spatial import Spatial
from spikelet.methods.wiener import Wiener
from spikelet.numerics.coherence import signal_and_noise
from tests.cases import FIELD_LINES, bandwidth


@pytest.mark.parametrize("name", FIELD_LINES[:2])
def test_spatial_widens_the_band_by_a_quarter_and_stays_clean(shared_data, name):
    line = read(shared_data / "field" / name)
    data = deconvolve(line, Spatial()).data
    assert bandwidth(data, line.dt) >= 1.25 * bandwidth(line.data, line.dt)
    assert lateral_coherence(data) > lateral_coherence(line.data) - 0.01


@pytest.mark.parametrize("method", [Spatial(), Wiener("auto")], ids=lambda one: one.name)
def test_auto_damps_more_under_an_estimated_wavelet_so_that_no_slow_drift_appears(shared_data, method):
    line = read(shared_data / "field" / FIELD_LINES[0])
    result = deconvolve(line, method)
    assert result.method.damping == 0.01
    assert mean_spectrum(result.data, line.dt).band()[0] > 3
    assert deconvolve(line, method, replace(result.wavelet, estimated=False)).method.damping < 0.002


def test_spatial_leaves_a_broadband_line_no_noisier(shared_data):
    line = read(shared_data / "field" / FIELD_LINES[2])
    data = deconvolve(line, Spatial()).data
    assert lateral_coherence(data) >= lateral_coherence(line.data)
    assert signal_and_noise(data, line.dt).snr >= signal_and_noise(line.data, line.dt).snr


@pytest.mark.parametrize(
    "method", [Wiener(), LeastSquares(), Predictive(), Blind(), Spatial(steering="dip")], ids=lambda one: one.name
)
@pytest.mark.parametrize("name", FIELD_LINES)
def test_the_other_defaults_lose_no_band_and_stay_steady(shared_data, name, method):
    line = read(shared_data / "field" / name).take(slice(200, 320))
    data = deconvolve(line, method).data
    assert bandwidth(data, line.dt) >= bandwidth(line.data, line.dt)
    assert lateral_coherence(data) > 0.8 * lateral_coherence(line.data)
