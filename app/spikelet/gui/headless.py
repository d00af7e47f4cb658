"""Draws a project or a demo to a file, through a window that is never on a screen."""

import gc
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, Qt, QThread, qInstallMessageHandler

from spikelet.core.errors import SpikeletError
from spikelet.gui.app import application, collect_in_this_thread
from spikelet.gui.main_window import MainWindow
from spikelet.gui.state.project import load_project


def quieten_offscreen() -> None:
    """The offscreen platform remarks on every window that it cannot pass size hints to. Pass on all else."""
    qInstallMessageHandler(
        lambda kind, context, text: None if "propagateSizeHints" in text else print(text, file=sys.stderr)
    )


def write_figure(out: Path, project: Path | None, demo: str | None) -> None:
    """PNG and SVG hold the whole comparison. A PDF is the QC report."""
    if project is not None and (missing := load_project(project).missing):
        raise SpikeletError(
            f"The project's data are no longer at {missing[0]}. Open it in the window, and point to them."
        )
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    quieten_offscreen()
    app = application()
    with tempfile.TemporaryDirectory() as scratch:
        window = MainWindow(QSettings(str(Path(scratch, "settings.ini")), QSettings.Format.IniFormat), Path(scratch))
        collector = collect_in_this_thread()
        failures: list[str] = []
        window.bench.failed.connect(failures.append)

        def wait_until(done: Callable[[], bool]) -> None:
            app.processEvents()
            while not (failures or done()):
                QThread.msleep(5)
                app.processEvents(QEventLoop.ProcessEventsFlag.AllEvents)
            if failures:
                raise SpikeletError(failures[0])

        try:
            window.setWindowState(Qt.WindowState.WindowNoState)
            window.resize(1920, 1080)
            window.show()
            window.play_demo(str(demo)) if project is None else window.projects.open_project(project)
            wait_until(lambda: window.workspace.settled)
            if window.offers.message:
                print(window.offers.message, file=sys.stderr)
            window.figures.report(out) if out.suffix.lower() == ".pdf" else window.figures.save(None, out)
            wait_until(lambda: not window.figures.busy)
        finally:
            window.shut_down()
            window.hide()
            window.deleteLater()
            collector.timer.stop()
            gc.enable()
