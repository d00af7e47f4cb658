"""Opening data, moving controls, and what happens when things go wrong."""

import os
import subprocess
import sys
import threading

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

import spikelet as sl
from spikelet.cli import main
from spikelet.methods import METHODS

CTRL = Qt.KeyboardModifier.ControlModifier


def test_the_example_opens_already_deconvolved(launch):
    app = launch()
    app.menu("Open the example")
    truth = app.bench.dataset.synthetics[0].truth.data.ravel()
    before, after = (np.corrcoef(pane.picture.values.ravel(), truth)[0, 1] for pane in app.sections.panes)
    assert after > 1.2 * before


def test_a_dropped_file_opens_with_the_command_lines_samples(launch, line_file, tmp_path):
    app, dropped = launch(), QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(line_file))])
    keys = Qt.KeyboardModifier.NoModifier
    app.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, Qt.MouseButton.LeftButton, keys))
    app.settle()
    assert main(["apply", str(line_file), "-o", str(tmp_path / "out.sgy"), "--method", "spatial"]) == 0
    np.testing.assert_array_equal(app.picture, sl.read(tmp_path / "out.sgy").data)
    assert QApplication.activeModalWidget() is None


@pytest.mark.parametrize("name", ["penobscot_xl1155.sgy", "31_81_PR.sgy", "f3_il362.sgy"])
def test_field_lines_export_as_the_command_line_writes_them(launch, shared_data, tmp_path, answer, name):
    app, source = launch(), shared_data / "field" / name
    app.open(source)
    answer(tmp_path / "window.sgy")
    app.menu("Export the result…")
    assert main(["apply", str(source), "-o", str(tmp_path / "command.sgy"), "--method", "spatial"]) == 0
    assert (tmp_path / "window.sgy").read_bytes() == (tmp_path / "command.sgy").read_bytes()
    np.testing.assert_array_equal(sl.read(tmp_path / "window.sgy").data, app.picture)
    np.testing.assert_array_equal(sl.read(tmp_path / "window.sgy").headers.traces, sl.read(source).headers.traces)


def test_every_method_shows_what_python_gives(app, line_file):
    for kind in METHODS:
        app.choose(kind.label)
        np.testing.assert_array_equal(app.picture, sl.deconvolve(sl.read(line_file), kind()).data, err_msg=kind.label)
        assert app.sections.panes[-1].stale is None


@pytest.mark.parametrize(("label", "field"), [("Wiener", "damping"), ("L1", "sparsity")])
def test_200_quick_moves_end_on_the_last_value(app, line_file, label, field):
    app.choose(label)
    control = app.control(field)
    for move in range(200):
        control.slider.setValue(37 * move % 1000)
        QApplication.processEvents()
    app.settle()
    method = app.state.setup.method
    assert getattr(method, field) == float(control.field.text())
    assert control.slider.value() == 37 * 199 % 1000
    np.testing.assert_array_equal(app.picture, sl.deconvolve(sl.read(line_file), method).data)


def test_zoom_and_gain_hold_still_until_asked(app):
    app.drag_on_section((20, 100), (40, 200), (60, 300), button=Qt.MouseButton.RightButton)
    view, level = app.sections.in_view, app.sections.panes[1].level
    assert view.width() == pytest.approx(40, abs=1)
    app.type(app.control("damping").field, "0.5")
    assert (app.sections.in_view, app.sections.panes[1].level) == (view, level)
    app.key(Qt.Key.Key_G)
    assert app.sections.panes[1].level == pytest.approx(np.percentile(np.abs(app.picture), 99), rel=0.02)


def test_auto_shows_its_value_and_what_it_rested_on(app):
    control, found = app.control("gamma"), app.bench.result.method.gamma
    assert control.auto.isChecked()
    assert float(control.field.text()) == pytest.approx(found, rel=0.01)
    assert "Auto" in app.panels.settings.method.notes.text()
    control.auto.click()
    assert app.state.setup.method.gamma == found
    control.reset.click()
    assert app.state.setup.method.gamma == "auto"


def test_times_are_typed_in_ms_and_bad_values_are_refused(app):
    app.choose("Predictive")
    field = app.control("min_lag").field
    for text in ("12", "12 ms", "0.012s", "12,0"):
        app.type(field, text)
        assert app.state.setup.method.min_lag == pytest.approx(0.012)
    for text, words in (("soon", "not a number"), ("-4", "cannot be -4 ms"), ("1,500", "not a number")):
        app.type(field, text)
        assert words in app.message
        assert field.text() == "12"


def test_undo_and_redo_cover_every_kind_of_setting(app):
    states, pictures = [app.state], [app.picture]
    for edit in (
        lambda: app.choose("Wiener"),
        lambda: [app.control("damping").slider.setValue(position) for position in (100, 200, 300)],
        lambda: app.pick(app.panels.settings.wavelet.source, "Ricker"),
        lambda: app.panels.settings.method.band.controls["on"][0].click(),
        lambda: app.key(Qt.Key.Key_W),
        lambda: app.panels.settings.wedge.controls["snr"][0].slider.setValue(10),
        lambda: app.key(Qt.Key.Key_K),
    ):
        edit()
        app.settle()
        states.append(app.state)
        pictures.append(app.picture)
    assert len(set(states)) == len(states)
    for state, picture in zip(states[-2::-1], pictures[-2::-1], strict=True):
        app.key(Qt.Key.Key_Z, CTRL)
        assert app.state == state
        np.testing.assert_array_equal(app.picture, picture)
    for state in states[1:]:
        app.key(Qt.Key.Key_Y, CTRL)
        assert app.state == state


def test_the_band_pass_is_pythons_and_its_corners_stay_in_order(app, line_file):
    controls = app.panels.settings.method.band.controls
    controls["on"][0].click()
    app.type(controls["high_cut"][0].field, "40")
    assert app.state.setup.band.band == (3, 8, 40, 40)
    np.testing.assert_array_equal(
        app.picture, sl.deconvolve(sl.read(line_file), sl.Spatial(), band=(3, 8, 40, 40)).data
    )


def test_a_failing_solve_shows_a_message_and_keeps_the_picture(app):
    picture = app.picture
    app.pick(app.control("steering").box, "Horizons")
    assert "horizon" in app.message
    assert app.picture is picture
    app.key(Qt.Key.Key_Z, CTRL)
    assert not app.message


def test_a_bug_in_a_solver_is_a_message_too(app, monkeypatch):
    picture = app.picture
    monkeypatch.setattr(sl.Wiener, "solve", lambda *_: 1 / 0)
    app.choose("Wiener")
    assert "ZeroDivisionError" in app.message
    assert app.picture is picture


@pytest.mark.parametrize("content", [b"", b"not seismic" * 999, None])
def test_an_unreadable_file_shows_a_message_and_keeps_the_picture(app, tmp_path, content):
    picture, path = app.picture, tmp_path / "<b>bad.sgy"
    if content is not None:
        path.write_bytes(content)
    app.open(path)
    assert "<b>bad.sgy" in app.message
    assert app.window.messages.text.textFormat() == Qt.TextFormat.PlainText
    assert app.picture is picture


def test_a_slow_method_shows_the_view_first_and_escape_leaves_the_rest_stale(app, monkeypatch):
    app.drag_on_section((70, 100), (80, 200), (90, 300), button=Qt.MouseButton.RightButton)
    solve, go_on = sl.L1.solve, threading.Event()

    def held(self, problem, calibration, monitor):
        if problem.data.shape == (64, 240):
            go_on.wait(60)
        return solve(self, problem, calibration, monitor)

    monkeypatch.setattr(sl.L1, "solve", held)
    app.choose("L1", settle=False)
    app.wait(lambda: app.titles[1].startswith("L1"))
    app.key(Qt.Key.Key_Escape, settle=False)
    go_on.set()
    app.settle()
    stale = app.sections.panes[1].stale
    assert not stale[70:91].any()
    assert stale[:60].all()
    assert "Cancelled" in app.message
    app.key(Qt.Key.Key_F5)
    assert app.sections.panes[1].stale is None
    assert not app.message


CLOSE_IN_MID_SOLVE = """
import sys
from PySide6.QtCore import QTimer
import spikelet as sl
from spikelet.cli import main
from spikelet.gui.app import application
from spikelet.gui.main_window import MainWindow

def step():
    window = next(one for one in app.topLevelWidgets() if isinstance(one, MainWindow))
    bench = window.bench
    if bench.is_current and not isinstance(bench.state.setup.method, sl.ARD):
        bench.store.edit_setup(method=sl.ARD(iterations=30))
    elif bench.outcome is not None and not bench.outcome.final:
        print("solving:", bench.solver.busy, flush=True)
        timer.stop()
        window.close()

app = application()
timer = QTimer(interval=5, timeout=step)
timer.start()
sys.exit(main([]))
"""


def test_closing_in_mid_solve_exits_cleanly(tmp_path):
    home = {name: str(tmp_path) for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME")}
    done = subprocess.run(
        [sys.executable, "-c", CLOSE_IN_MID_SOLVE], env=os.environ | home, capture_output=True, text=True, timeout=300
    )
    assert (done.returncode, done.stdout.strip()) == (0, "solving: True"), done.stderr
    assert "Traceback" not in done.stderr
    assert "QThread" not in done.stderr
