import numpy as np
import pytest

from spikelet import deconvolve, estimate_wavelet
from spikelet.analysis.metrics import lateral_coherence
from spikelet.io.seismic import read
from spikelet.methods.ard import ARD
from spikelet.methods.cauchy import Cauchy
from spikelet.methods.evidence import Evidence
from spikelet.methods.l1 import L1
from spikelet.synthetic.layered import layered_line
from tests.cases import FIELD_LINES, REFERENCE_BAND, Case, best_error, error

sparse_methods = pytest.mark.parametrize("kind", [L1, Cauchy, ARD])


@sparse_methods
@pytest.mark.parametrize("case", [Case("gentle", 1, False), Case("steep", 1, True), Case("steep", 20, False)], ids=str)
def test_auto_comes_near_the_best_setting(kind, case):
    made = case.synthetic(3, 48, 250)
    best = best_error(made, kind(), values=np.geomspace(*kind.parameter(kind.main).span, 11), band=REFERENCE_BAND)
    assert error(made, kind().with_auto(), REFERENCE_BAND) < 1.25 * best


def test_a_long_line_is_sampled_without_losing_its_snr():
    made = layered_line(1500, 200, snr=4)
    assert Evidence.of(made.section.data, made.section.dt, made.wavelet).snr == pytest.approx(4, rel=0.25)


@sparse_methods
@pytest.mark.parametrize("name", FIELD_LINES)
def test_defaults_keep_field_events_steady_from_top_to_bottom(shared_data, kind, name):
    line = read(shared_data / "field" / name)
    result = deconvolve(line.take(slice(250, 282)), kind(), estimate_wavelet(line))
    assert lateral_coherence(result.fit) > lateral_coherence(result.input.data) - 0.02
    assert lateral_coherence(result.data) > 0.5
    for residual, data in zip(
        *(np.array_split(one, 4, axis=1) for one in (result.residual, result.input.data)), strict=True
    ):
        assert residual.var() < 0.2 * data.var()
