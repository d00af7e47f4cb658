"""Curves, bands, the wedge, spectra and Compare all show the present data's own numbers."""

import csv

import numpy as np
import pytest
from PySide6.QtCore import Qt

import spikelet as sl
from spikelet.analysis.wedge import try_on_wedge
from spikelet.gui.jobs.spectra import Domain
from spikelet.methods import METHODS
from spikelet.synthetic.angles import angle_stack_line


def error(data, truth):
    return np.sum((data - truth) ** 2) / np.sum(truth**2)


@pytest.fixture
def truth_file(tmp_path, made):
    sl.write(tmp_path / "truth.sgy", made.truth)
    return tmp_path / "truth.sgy"


def test_clicking_and_dragging_on_the_curve_change_the_section(app, line_file):
    app.show_only("curve")
    app.settle()
    chart = app.panels.curve.chart
    assert chart.heading.title == "Cross-validation"
    height = float(np.mean(chart.plot.view.viewRange()[1]))
    for points, gamma in (([(1, height)], 10), ([(1, height), (0, height), (-1, height)], 0.1)):
        curve = chart.swept[0].curve
        app.drag(chart, chart.plot, *points)
        assert app.state.setup.method.gamma == pytest.approx(gamma, rel=0.03)
        np.testing.assert_array_equal(app.picture, sl.deconvolve(sl.read(line_file), app.state.setup.method).data)
        assert chart.swept[0].curve is curve


def test_with_no_reference_a_trace_by_trace_method_gets_an_l_curve_to_click(app):
    app.show_only("curve")
    app.choose("Wiener")
    chart = app.panels.curve.chart
    assert chart.heading.title == "L-curve"
    x, y = chart.plot.drawn["curve 0"].getData()
    app.drag(chart, chart.plot, (x[20], y[20]))
    assert app.state.setup.method.damping == pytest.approx(chart.swept[0].curve.values[20], rel=0.01)


def test_e_is_drawn_against_a_file_with_overlays_and_exported(app, answer, truth_file, line_file, made, tmp_path):
    panel = app.panels.curve
    app.show_only("curve")
    answer(truth_file)
    app.pick(panel.against, "A file…")
    panel.overlays["least-squares"].click()
    app.settle()
    assert panel.chart.heading.title == "E"
    for name, make in (("curve 0", lambda x: sl.Spatial(gamma=x)), ("curve 1", lambda x: sl.LeastSquares(damping=x))):
        x, y = panel.chart.plot.drawn[name].getData()
        assert len(x) == 25
        assert y[9] == pytest.approx(
            error(sl.deconvolve(sl.read(line_file), make(10 ** x[9])).data, made.truth.data), rel=1e-4
        )
    answer(tmp_path / "curves.csv")
    app.menu("Export the curves…")
    with open(tmp_path / "curves.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["E"]) for row in rows[25:]] == y.tolist()


def test_a_reference_that_does_not_fit_is_explained_in_the_panel(app, answer, tmp_path):
    app.show_only("curve")
    sl.write(answer(tmp_path / "short.sgy"), sl.Section(np.ones((5, 50)), 0.002))
    app.pick(app.panels.curve.against, "A file…")
    assert "same traces and times" in app.panels.curve.chart.plot.message


def test_a_sweep_can_be_stopped_and_run_again(app):
    panel = app.panels.curve
    app.show_only("curve")
    app.choose("L1", settle=False)
    app.wait(lambda: panel.lane.busy)
    panel.stop.click()
    app.settle()
    assert not panel.chart.swept or len(panel.chart.swept[0].curve.values) < 25
    panel.stop.click()
    app.settle()
    assert len(panel.chart.swept[0].curve.values) == 25


def test_the_band_drawn_is_the_solvers(app, line_file, answer, tmp_path):
    app.show_only("trace")
    app.choose("ARD")
    app.drag_on_section((30, 200))
    app.hover(app.sections, app.sections.plots[0], (60, 200))
    solved = sl.deconvolve(sl.read(line_file), sl.ARD())
    for level, spread in (("80", 1.2816), ("95", 1.96)):
        app.type(app.panels.trace.level.field, level)
        path = app.panels.trace.chart.plots[1].drawn["band"].path()
        x = np.array([path.elementAt(n).x for n in range(path.elementCount())])
        expected = np.r_[solved.data[30] - spread * solved.std[30], (solved.data[30] + spread * solved.std[30])[::-1]]
        np.testing.assert_allclose(x, expected, atol=1e-4 * np.abs(expected).max())
    assert app.panels.trace.chart.heading.title == "CDP 531"
    app.pick(app.window.toolbar.product, "Confident spikes")
    np.testing.assert_array_equal(app.picture != 0, np.abs(solved.data) > 1.959964 * solved.std)
    app.pick(app.window.toolbar.product, "Standard deviation")
    np.testing.assert_array_equal(app.picture, solved.std)
    answer(tmp_path / "std.sgy")
    app.menu("Export the standard deviation…")
    np.testing.assert_array_equal(sl.read(tmp_path / "std.sgy").data, solved.std)


def test_angle_stacks_get_their_own_snr_tracks_and_table(launch, tmp_path):
    paths = [tmp_path / f"{name}.sgy" for name in ("near", "mid", "far")]
    for path, made in zip(paths, angle_stack_line(12, 160), strict=True):
        sl.write(path, made.section)
    app = launch("trace")
    app.open(*paths)
    app.choose("ARD")
    app.type(app.panels.settings.method.form.controls["snr"][2].field, "7")
    method = app.state.setup.method
    assert method.snr == (sl.ARD().snr, sl.ARD().snr, 7)
    stacks = [sl.read(path) for path in paths]
    joint, alone = (sl.deconvolve(stacks, method.changed({"joint": flag})) for flag in (True, False))
    far = app.panels.trace.chart.plots[3].drawn
    np.testing.assert_array_equal(far["joint"].getData()[0], joint[2].data[6])
    np.testing.assert_array_equal(far["independent"].getData()[0], alone[2].data[6])
    app.pick(app.panels.data.stack, "far.sgy")
    np.testing.assert_array_equal(app.picture, joint[2].data)
    app.panels.trace.tabs.setCurrentIndex(1)
    app.settle()
    for table, results in zip(app.panels.trace.confidence.tables, (joint, alone), strict=True):
        assert table.values[0, 2] == pytest.approx(np.corrcoef(results[0].data.ravel(), results[2].data.ravel())[0, 1])
    assert app.panels.trace.confidence.noise.drawn["stack 2"].getData()[1][0] == 1


def test_the_wedge_follows_wavelet_method_and_settings(app):
    app.show_only("wedge")
    chart, seen = app.panels.wedge.chart, []
    for edit in (
        lambda: app.pick(app.panels.settings.wavelet.source, "Ricker"),
        lambda: app.choose("Wiener"),
        lambda: app.type(app.control("damping").field, "0.3"),
        lambda: app.type(app.panels.settings.wedge.controls["snr"][0].field, "50"),
        lambda: app.pick(app.panels.settings.wedge.controls["pair"][0].box, "Even"),
    ):
        edit()
        drawn = chart.sections[2].drawn["section"].raster.picture.values
        np.testing.assert_array_equal(
            drawn, try_on_wedge(app.state.wedge, app.bench.result.method, sl.ricker(30, 0.002)).result
        )
        assert not any(np.array_equal(drawn, earlier) for earlier in seen)
        seen.append(drawn)
    assert f"{chart.trial.before.thinnest * 1250:.3g} m" in chart.heading.keys[0].text


def test_every_spectrum_is_drawn_and_lags_are_dragged(app):
    app.show_only("spectra")
    chart = app.panels.spectra.chart
    for domain in Domain:
        app.panels.spectra.show_domain(domain)
        app.settle()
        assert chart.spectra.domain is domain
        assert len(chart.spectra.curves or chart.spectra.pictures) == 2
    (low, high), (_, wider) = chart.spectra.bands
    assert low < 30 < high < wider
    assert f"{wider:.0f} Hz" in app.window.status.band.text()
    app.choose("Predictive")
    app.drag(chart, chart.plot, (1000 * app.state.setup.method.max_lag, 0.5), (200, 0.5), (240, 0.5))
    assert app.bench.result.method.max_lag == 0.24
    shaded = chart.plot.drawn["lags 0"].path().boundingRect()
    assert (shaded.left(), shaded.right()) == pytest.approx((23, 241))


def test_a_found_wavelet_is_handed_over_in_one_click(app, answer, tmp_path):
    app.show_only("wavelet")
    app.choose("Wiener")
    app.choose("Blind")
    found = app.bench.result
    assert app.panels.wavelet.chart.wavelets[0][1] == found.wavelet
    answer(tmp_path / "filter.txt")
    app.menu("Export the method's filter…")
    np.testing.assert_allclose(sl.read_wavelet(tmp_path / "filter.txt").samples, found.operator.samples, rtol=1e-6)
    app.panels.wavelet.hand_over.click()
    app.settle()
    assert isinstance(app.bench.result.method, sl.Wiener)
    assert app.bench.result.wavelet == found.wavelet


def test_compare_all_fills_a_grid_and_a_table_and_a_click_adopts(app, answer, truth_file, made):
    answer(truth_file)
    app.pick(app.panels.curve.against, "A file…")
    app.key(Qt.Key.Key_C)
    table = app.panels.compare.table
    assert table.rowCount() == len(METHODS)
    assert app.titles[:3] == ["Input", "Spatial", "Wiener"]
    wiener = app.sections.panes[2].picture.values
    assert float(table.item(1, 1).text()) == pytest.approx(error(wiener, made.truth.data), rel=0.01)
    table.cellClicked.emit(1, 0)
    app.settle()
    assert len(app.titles) == 2
    np.testing.assert_array_equal(app.picture, wiener)
    app.pick(app.panels.settings.wavelet.source, "Ricker")
    assert table.rowCount() == 0


def test_a_dead_line_is_not_compared(app):
    app.sections.traces_swept.emit(0, 95)
    app.settle()
    app.menu("Compare all methods")
    assert "nothing to score" in app.message
