"""Figures, the report and the demos."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from spikelet.cli import main, options
from spikelet.gui.plots.shapes import line_within
from spikelet.gui.state.demos import demos
from spikelet.gui.theme import DARK


def svg_text(path):
    return " | ".join(node.text or "" for node in ElementTree.parse(path).iter() if node.tag.endswith("}text"))


def test_a_figure_has_axes_units_a_colour_bar_and_the_settings(app, answer, tmp_path):
    app.show_only("spectra", "wedge")
    app.key(Qt.Key.Key_K)
    app.panels.kept_list.list.item(0).setText("A <b>&amp; B")
    app.panels.kept.tick(0, True)
    app.choose("Wiener", settle=False)
    path = answer(tmp_path / "figure.svg")
    app.menu("Save a figure…")
    text = svg_text(path)
    for words in ("Time (ms)", "CDP", "Frequency (Hz)", "Thinnest bed", "A <b>&amp; B", "Wiener: damping", "Polarity"):
        assert words in text
    assert app.sections.plots[1].caption.bar.high in text


def test_an_svg_needs_no_clip_paths_or_unscaled_pens(app, answer, tmp_path):
    app.show_only("spectra", "curve", "wavelet")
    path = answer(tmp_path / "figure.svg")
    app.menu("Save a figure…")
    assert "clip-path" not in path.read_text("utf-8")
    for group in ElementTree.parse(path).iter():
        if any(shape.get("vector-effect") == "non-scaling-stroke" for shape in group) and group.get("stroke") != "none":
            assert group.get("transform").startswith("matrix(1,0,0,1,")


def test_a_line_is_cut_to_its_frame():
    path = line_within(QRectF(0, 0, 10, 10), np.array([-5, 5, 5, 7, np.nan, 1, 2]), np.array([0, 5, 15, 5, 0, 1, 1]))
    points = [(one.isMoveTo(), round(one.x, 6), round(one.y, 6)) for one in map(path.elementAt, range(7))]
    assert points == [(1, 0, 2.5), (0, 5, 5), (0, 5, 10), (1, 6, 10), (0, 7, 5), (1, 1, 1), (0, 2, 1)]
    assert path.elementCount() == 7


def test_a_waiting_figure_is_not_drawn_of_other_data(app, tmp_path):
    app.window.projects.open_example()
    app.window.figures.save(None, tmp_path / "line.png")
    app.settle()
    assert not (tmp_path / "line.png").exists()
    assert "was not drawn" in app.message


def test_every_panel_goes_to_the_clipboard_on_white_and_the_screen_is_left_alone(app):
    app.show_only("trace", "wavelet", "spectra", "curve", "wedge")
    app.menu("Dark theme")
    before = app.sections.grab().toImage()
    for chart in (*app.panels.charts, None):
        QApplication.clipboard().clear()
        app.window.figures.copy(chart)
        app.settle()
        image = QApplication.clipboard().image().convertToFormat(QImage.Format.Format_Grayscale8)
        assert np.frombuffer(image.constBits(), np.uint8).mean() > 180
    QApplication.clipboard().clear()
    app.window.messages.clear()
    app.settle()
    assert app.window.look.theme is DARK
    assert app.sections.grab().toImage() == before


def test_the_report_has_its_pages_even_with_the_panels_hidden(app, answer, tmp_path):
    path = answer(tmp_path / "report.pdf")
    app.menu("Save a QC report…")
    assert len(re.findall(rb"/Type\s*/Page\b", path.read_bytes())) == 3
    assert len(app.panels.curve.chart.swept[0].curve.values) == 25


def test_the_command_line_draws_a_project(app, answer, tmp_path):
    app.choose("Matched")
    project = answer(tmp_path / "work.spikelet")
    app.menu("Save project")
    assert main(["figure", str(project), "-o", str(tmp_path / "figure.svg")]) == 0
    assert "Matched" in svg_text(tmp_path / "figure.svg")


def test_the_command_line_knows_every_demo():
    assert tuple(demos()) == options.DEMOS


@pytest.mark.parametrize("name", options.DEMOS)
def test_each_demo_plays_through(launch, name):
    app, seen = launch(), []
    app.window.demos.started.connect(lambda: app.show_only())
    app.menu(demos()[name].title)
    for step in demos()[name].steps:
        assert step["text"] in app.window.guide.message
        assert not app.message
        assert app.bench.is_current
        assert all(pane.stale is None for pane in app.sections.panes)
        assert app.state not in seen
        seen.append(app.state)
        app.key(Qt.Key.Key_PageDown)


def test_presentation_mode_hides_the_controls_and_enlarges_the_type(app):
    size = app.window.look.font.pixelSize()
    app.key(Qt.Key.Key_F11)
    assert not app.window.toolbar.isVisible()
    assert not app.panels.settings.isVisible()
    assert app.window.look.font.pixelSize() > 1.3 * size
    app.key(Qt.Key.Key_W)
    assert app.state.display.style == "wiggle"
    app.key(Qt.Key.Key_Escape)
    assert app.panels.settings.isVisible()
    assert app.window.look.font.pixelSize() == size
