import numpy as np
import pytest

from spikelet import Wavelet, deconvolve, ricker
from spikelet.methods import cauchy
from spikelet.methods.cauchy import Cauchy
from spikelet.numerics.fx import FxFilter
from spikelet.synthetic.layered import layered_line
from tests.cases import convolution_matrix
from tests.sparse_cases import LONG_FX, best_wedge_correlation, noisy_wedge, plan_for

WAVELET = Wavelet(7 * np.convolve(ricker(30, 0.004).samples, [1, -0.4]), 0.004, 10)


def relative_error(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


@pytest.mark.parametrize(
    ("fx", "trade_off"), [("off", 0.1), ("off", 2e-3), ("off", 1e-5), ("before", 1), ("adaptive", 0.1)]
)
def test_it_agrees_with_dense_reweighted_solves(fx, trade_off):
    made, method = layered_line(27, 121, wavelet=WAVELET), Cauchy(trade_off, 0.8, 4, fx)
    plan = plan_for([made], method)
    sigma = method.scale * plan.calibrations[0]["rms"] / np.sqrt(WAVELET.peak_power)
    matrix, data = convolution_matrix(WAVELET, 121), made.section.data

    def predicted(traces):
        return FxFilter(method.fx_order, method.fx_traces, 80)(traces.astype(np.float32), made.section.live)

    right, z = (predicted(data) if fx == "before" else data) @ matrix, np.zeros(data.shape)
    for _ in range(method.iterations):
        weights = trade_off * WAVELET.peak_power / (1 + (z / sigma) ** 2)
        expected = np.linalg.solve(matrix.T @ matrix + weights[:, None] * np.eye(121), right[..., None])[..., 0]
        z = predicted(expected) if fx == "adaptive" else expected
    assert relative_error(plan.run([made.section])[0].data, expected) < (2e-3 if trade_off > 0.01 else 2e-2)


def test_sigma_is_the_rms_of_the_first_pass():
    made, method = layered_line(20, 150), Cauchy(iterations=1)
    rms = plan_for([made], method).calibrations[0]["rms"] / np.sqrt(made.wavelet.peak_power)
    assert deconvolve(made.section, method, made.wavelet).data.std() == pytest.approx(rms.mean(), rel=0.1)


@pytest.mark.parametrize("coloured", [False, True])
@pytest.mark.parametrize("seed", [0, 1])
def test_adaptive_beats_the_other_flows_on_a_noisy_wedge(seed, coloured):
    made = noisy_wedge(seed, coloured)
    off, before, adaptive = (best_wedge_correlation(made, fx) for fx in ("off", "before", "adaptive"))
    assert adaptive > max(off, before, 0.9)


def test_a_long_filter_and_more_iterations_resolve_a_thin_wedge():
    made = noisy_wedge(2, True, (1, 16))
    before, adaptive = (best_wedge_correlation(made, fx, **LONG_FX) for fx in ("before", "adaptive"))
    assert adaptive > max(before, 0.9)


@pytest.mark.parametrize(
    "method", [Cauchy(), Cauchy(3), Cauchy(1, 0.3), Cauchy(fx="before"), Cauchy(iterations=2)], ids=Cauchy.describe
)
@pytest.mark.parametrize("start", [0, 163])
def test_a_few_traces_of_a_noisy_line_need_no_more_than_the_reach(method, start):
    made = layered_line(340, 150, snr=1)
    plan = plan_for([made], method)
    first = max(0, start - plan.reach)
    block = plan.run([made.section.take(slice(first, start + 4 + plan.reach))])[0].data[start - first :][:4]
    assert relative_error(block, plan.run([made.section])[0].data[start : start + 4]) < 0.01


def test_a_line_too_long_for_one_slab_shows_no_seam(monkeypatch):
    made = layered_line(400, 100)
    whole = deconvolve(made.section, Cauchy(), made.wavelet).data
    monkeypatch.setattr(cauchy, "_SLAB", 1)
    assert max(map(relative_error, deconvolve(made.section, Cauchy(), made.wavelet).data, whole)) < 0.01
