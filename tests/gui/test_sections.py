"""The sections: layouts, the mouse, and kept results."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest

import spikelet as sl
from spikelet.gui.theme import DARK


def colour_at(app, trace, time, pane=0):
    point = app.sections.mapFromScene(app.sections.plots[pane].view.mapViewToScene(QPointF(trace, time)))
    return app.sections.grab().toImage().pixelColor(point)


def test_the_residual_is_on_the_inputs_scale_and_exports(app, answer, tmp_path):
    app.key(Qt.Key.Key_4)
    recorded, result, residual = app.sections.panes
    wavelet = app.bench.result.wavelet
    fit = np.array([np.convolve(trace, wavelet.samples, "same") for trace in result.picture.values])
    np.testing.assert_allclose(residual.picture.values, recorded.picture.values - fit, atol=1e-5)
    assert residual.level == recorded.level
    answer(tmp_path / "residual.sgy")
    app.menu("Export the residual…")
    np.testing.assert_array_equal(sl.read(tmp_path / "residual.sgy").data, residual.picture.values)


def test_an_input_is_never_written_over(app, answer, line_file):
    before = answer(line_file).read_bytes()
    for entry in ("Export the result…", "Export the wavelet…", "Save project", "Save a figure…", "Apply to survey…"):
        app.window.messages.clear()
        app.menu(entry)
        assert "input" in app.message
    assert line_file.read_bytes() == before


def test_space_flips_and_the_wipe_is_dragged(app):
    caption = app.sections.plots[0].caption
    app.key(Qt.Key.Key_Space)
    assert caption.title == "Input"
    app.key(Qt.Key.Key_Space)
    assert caption.title.startswith("Spatial")
    app.key(Qt.Key.Key_2)
    app.drag_on_section((47.5, 200), (30, 200), (23.5, 200))
    assert app.sections.wipe == pytest.approx(0.25, abs=0.01)


def test_pan_zoom_and_crosshair_are_linked_and_use_the_files_numbers(app):
    app.drag_on_section((20, 100), (40, 200), (60, 300), button=Qt.MouseButton.RightButton)
    app.drag_on_section((50, 200), (40, 200))
    left, right = (plot.view.viewRange() for plot in app.sections.plots)
    assert left == right
    assert left[0][0] > 28
    assert all(float(label) == 501 + place for place, label in app.sections.plots[0].x_axis.ticks())
    app.hover(app.sections, app.sections.plots[1], (55, 200))
    assert app.window.status.pointer.text().split()[:4] == ["CDP", "556", "200", "ms"]
    app.key(Qt.Key.Key_Home)
    assert app.sections.in_view == app.sections.bounds


def test_the_design_window_is_drawn_and_its_edge_dragged(app, line_file):
    app.key(Qt.Key.Key_T)
    app.drag_on_section((30, 100), (30, 200), (30, 300))
    app.key(Qt.Key.Key_P)
    app.drag_on_section((30, 300), (30, 350), (30, 400))
    assert app.state.setup.window == (0.1, 0.4)
    assert app.bench.result.wavelet == sl.estimate_wavelet(sl.read(line_file), window=(0.1, 0.4))
    app.choose("Predictive")
    assert app.bench.result.method.window == (0.1, 0.4)
    design = app.panels.settings.method.design
    app.type(design.ends[1], "350")
    assert app.bench.result.method.window == (0.1, 0.35)
    design.reset.click()
    assert app.state.setup.method.window is None


def test_traces_are_killed_shown_dead_filled_and_restored(app):
    app.key(Qt.Key.Key_X)
    app.drag_on_section((10, 200), (12, 200), (13, 200))
    recorded, result = app.sections.panes
    assert np.flatnonzero(recorded.picture.dead).tolist() == [10, 11, 12, 13]
    assert colour_at(app, 11, 300) == QColor(app.window.look.theme.dead)
    assert result.picture.values[10:14].any(axis=1).all()
    app.drag_on_section((11, 200))
    assert app.state.setup.killed == {10, 12, 13}


def test_polarity_and_colours_do_what_the_note_says(app, made):
    trace, sample = np.unravel_index(made.section.data[5:-5].argmax(), made.section.data[5:-5].shape)
    at = trace + 5, sample * 2.0
    assert "positive samples are blue" in app.window.status.polarity.text()
    assert colour_at(app, *at).blue() > colour_at(app, *at).red() + 50
    app.key(Qt.Key.Key_N)
    assert "negative samples are blue" in app.window.status.polarity.text()
    assert colour_at(app, *at).red() > colour_at(app, *at).blue() + 50
    app.pick(app.window.toolbar.colours, "Grey")
    app.key(Qt.Key.Key_R)
    assert "negative samples are white" in app.window.status.polarity.text()
    assert colour_at(app, *at).lightness() < 30


def test_agc_and_impedance_change_the_picture_but_not_the_export(app, answer, tmp_path):
    raw = app.picture
    app.pick(app.window.toolbar.product, "Relative impedance")
    assert np.corrcoef(np.gradient(app.picture, axis=1).ravel(), raw.ravel())[0, 1] > 0.9
    app.key(Qt.Key.Key_A)
    assert np.sqrt(np.mean(app.picture**2)) == pytest.approx(1, abs=0.15)
    answer(tmp_path / "out.sgy")
    app.menu("Export the result…")
    np.testing.assert_array_equal(sl.read(tmp_path / "out.sgy").data, raw)


def test_kept_results_are_compared_and_restored(app):
    pictures, kept = [], app.panels.kept_list.list
    for label in ("Spatial", "Wiener", "Matched", "Predictive"):
        app.choose(label)
        app.key(Qt.Key.Key_K)
        pictures.append(app.picture)
    kept.item(0).setText("<i>first</i>")
    for count, shown in enumerate(([0, 3], [0, 1], [0, 1, 2, 3], [0, 1, 2, 3])):
        kept.item(count).setCheckState(Qt.CheckState.Checked)
        app.settle()
        for pane, index in zip(app.sections.panes, shown, strict=True):
            np.testing.assert_array_equal(pane.picture.values, pictures[index])
    assert app.sections.plots[0].caption.title == "<i>first</i>"
    QTest.mouseClick(kept.viewport(), Qt.MouseButton.LeftButton, pos=kept.visualItemRect(kept.item(1)).center())
    assert isinstance(app.state.setup.method, sl.Wiener)
    QTest.keyClick(kept, Qt.Key.Key_Delete)
    assert [one.name for one in app.state.kept][1] == "Matched"


def test_layout_and_theme_are_remembered_and_can_be_reset(launch):
    first = launch("spectra")
    first.menu("Dark theme")
    first.window.close()
    second = launch(keep_layout=True)
    assert second.window.look.theme is DARK
    assert [second.panels.docks[name].isVisible() for name in ("spectra", "wedge")] == [True, False]
    second.menu("Reset the panels")
    assert second.panels.docks["wedge"].isVisible()


def test_the_window_fits_a_small_screen_and_gives_the_sections_most_room(launch, line_file):
    app = launch(size=(1366, 700), keep_layout=True)
    app.open(line_file)
    assert (app.window.width(), app.window.height()) == (1366, 700)
    areas = [dock.width() * dock.height() for dock in app.panels.docks.values() if dock.isVisible()]
    assert app.sections.width() * app.sections.height() > 2.5 * max(areas)


def test_question_mark_lists_the_keys(app):
    app.key(Qt.Key.Key_Question)
    (dialog,) = (child for child in app.window.children() if type(child).__name__ == "KeysDialog")
    assert {("Space", "Flip between sections"), ("K", "Keep this result"), ("W", "Wiggle")} <= set(dialog.entries)
    keys = [key for key, _ in dialog.entries]
    assert len(keys) == len(set(keys))


def test_every_wiggle_pane_has_a_scale(app):
    app.key(Qt.Key.Key_4)
    app.key(Qt.Key.Key_W)
    app.sections.flush()
    for plot, pane in zip(app.sections.plots, app.sections.panes, strict=True):
        assert float(plot.caption.bar.brief.lstrip("±")) == pytest.approx(pane.level, rel=0.05)
