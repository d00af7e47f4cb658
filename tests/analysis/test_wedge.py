import numpy as np
import pytest

import spikelet as sl
from spikelet.analysis.compare import Refusal, Score, compare_all
from spikelet.analysis.resolution import measure_resolution
from spikelet.analysis.wedge import WedgeModel, try_on_wedge, tuning_thickness
from spikelet.methods import METHODS
from spikelet.processing.recipe import Recipe
from spikelet.synthetic.layered import layered_line
from spikelet.synthetic.noise import unit_noise
from spikelet.synthetic.wedge import wedge_reflectivity

RICKER = sl.ricker(30, 0.002)
BEDS = np.repeat(np.arange(25), 8)


@pytest.mark.parametrize(("frequency", "dt"), [(15, 0.004), (30, 0.002), (30, 0.004), (55, 0.001)])
def test_a_ricker_wedge_tunes_where_the_formula_says(frequency, dt):
    expected = np.sqrt(6) / (2 * np.pi * frequency)
    trial = try_on_wedge(WedgeModel(snr=1e12), sl.Matched(), sl.ricker(frequency, dt))
    assert trial.tuning == pytest.approx(expected, abs=dt / 16)
    assert trial.before.thickness[trial.before.amplitude.argmax()] == pytest.approx(expected, abs=dt)
    assert tuning_thickness(sl.ricker(frequency, dt), (1, 1)) == pytest.approx(expected, abs=dt / 16)
    if dt < 0.004:
        assert trial.before.amplitude.max() == pytest.approx(1 + 2 * np.exp(-1.5), abs=0.03)
        assert trial.before.apparent[-1] == pytest.approx(0.048, abs=0.0005)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("colour", [None, RICKER])
def test_pure_noise_resolves_nothing(seed, colour):
    seen = measure_resolution(unit_noise((len(BEDS), 150), seed, colour), 0.002, 60, BEDS, (1, -1))
    assert seen.thinnest is None
    assert seen.resolved_share.max() <= 0.5


@pytest.mark.parametrize(("contrasts", "thinnest"), [((1, -1), 0.002), ((1, -0.3), 0.002), ((1, 1), 0.004)])
def test_the_truth_is_resolved_to_the_sample_with_no_false_events(contrasts, thinnest):
    seen = measure_resolution(wedge_reflectivity(BEDS, 150, 60, contrasts), 0.002, 60, BEDS, contrasts)
    assert seen.thinnest <= thinnest
    assert seen.false_events == 0


def test_the_wrong_sign_or_time_is_not_resolved_and_extra_spikes_are_counted():
    truth = wedge_reflectivity(BEDS, 150, 60)
    for wrong in (-truth, np.roll(truth, 3, axis=1)):
        assert measure_resolution(wrong, 0.002, 60, BEDS, (1, -1)).thinnest is None
    truth[:, [20, 120]] = 0.7
    assert measure_resolution(truth, 0.002, 60, BEDS, (1, -1)).false_events == 2


def test_sharpening_thins_the_bed_and_over_sharpening_shows_as_false_events():
    model = WedgeModel(snr=200, noise="white")
    good, harsh = (try_on_wedge(model, sl.Wiener(damping), RICKER) for damping in (0.003, 1e-7))
    assert good.after.thinnest < good.before.thinnest
    assert harsh.after.false_events > 5 + good.after.false_events
    assert model.metres(0.008) == 10


def test_compare_all_scores_each_method_and_says_why_one_does_not_apply():
    made = layered_line(3, 200)
    rows = list(compare_all([made.section], Recipe(sl.Wiener(), (made.wavelet,)), WedgeModel(thickest=0.02)))
    assert [type(row.result.method if isinstance(row, Score) else row.method) for row in rows] == list(METHODS)
    assert "traces" in next(row.reason for row in rows if isinstance(row, Refusal))
    matched = rows[METHODS.index(sl.Matched)]
    fit = np.array([np.convolve(trace, made.wavelet.samples, "same") for trace in matched.result.data])
    assert matched.misfit == pytest.approx(
        np.sum((made.section.data - fit) ** 2) / np.sum(made.section.data**2), rel=1e-4
    )
