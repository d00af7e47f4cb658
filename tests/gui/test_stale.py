"""Nothing that is out of date passes for current."""

from PySide6.QtCore import Qt

import spikelet as sl


def test_panels_of_other_settings_are_hatched_and_their_numbers_withheld(app):
    app.show_only("spectra", "wedge", "trace")
    app.hover(app.sections, app.sections.plots[0], (40, 200))
    status, charts = app.window.status, (app.panels.spectra.chart, app.panels.wedge.chart, app.panels.trace.chart)
    assert "result" in status.pointer.text()
    app.bench.store.edit(setup=app.state.setup.with_method(sl.Predictive(max_lag=0.9)))
    app.wait(lambda: all(chart.veiled for chart in charts), 10)
    assert "result" not in status.pointer.text()
    assert not status.band.text()
    app.menu("Undo")
    assert not any(chart.veiled for chart in charts)
    assert status.band.text()
    assert app.panels.spectra.domain == "Frequency"


def test_a_kept_result_that_was_cancelled_is_solved_again(app):
    app.key(Qt.Key.Key_K)
    app.choose("Wiener")
    app.panels.kept.tick(0, True)
    app.window.escape()
    app.settle()
    assert app.message == "Cancelled: solving kept results."
    assert app.sections.panes[0].stale.all()
    app.key(Qt.Key.Key_F5)
    assert app.sections.panes[0].stale is None


def test_a_window_beyond_the_traces_is_refused_in_ms(app):
    start, end = app.panels.settings.method.design.ends
    app.type(start, "900")
    app.type(end, "1200")
    assert app.message.endswith("from 0 to 478 ms.")
    assert app.state.setup.window is None


def test_overlaid_curves_rest_on_the_same_traces(launch, monkeypatch):
    monkeypatch.setattr("spikelet.gui.jobs.curves._SAMPLES_IF_SLOW", 1)
    app = launch()
    app.menu("Open the example")
    app.panels.curve.overlays["l1"].click()
    app.show_only("curve")
    app.settle()
    assert [(swept.traces, swept.complete) for swept in app.panels.curve.chart.swept] == [(24, True)] * 2


def test_a_setting_with_no_effect_is_given_no_best_value(launch, made, tmp_path):
    sl.write(tmp_path / "one.sgy", made.section.take(slice(1)))
    app = launch("curve")
    app.open(tmp_path / "one.sgy")
    app.panels.curve.chart.flush()
    assert app.panels.curve.chart.plot.message == "γ makes no difference on these data."
