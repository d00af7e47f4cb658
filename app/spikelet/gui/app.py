"""Starts the window."""

import gc
import signal
import sys
from collections.abc import Sequence
from importlib.resources import as_file, files
from pathlib import Path

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QSettings, QStandardPaths, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from spikelet.gui.jobs.compiler import Compiler
from spikelet.gui.jobs.lane import explained
from spikelet.gui.main_window import MainWindow
from spikelet.io.seismic import Overrides

_COMPILE_AFTER_MS = 500


def application() -> QApplication:
    """The one QApplication, set up for threads."""
    app = QApplication.instance()
    app = app if isinstance(app, QApplication) else QApplication(["spikelet"])
    app.setOrganizationName("Spikelet")
    app.setApplicationName("Spikelet")
    app.setDesktopFileName("spikelet")
    app.setStyle("Fusion")
    # A repaint takes the GIL back hundreds of times, and would wait this long for a worker each time.
    sys.setswitchinterval(0.0005)
    return app


def collect_in_this_thread() -> GarbageCollector:
    """Python's cycle collector could otherwise run in a worker and destroy a QObject there. Keep what this returns."""
    gc.freeze()  # what exists by now is for good, and leaving it out keeps each collection short
    return GarbageCollector(interval=0.2)


def run(paths: Sequence[Path], demo: str | None, overrides: Overrides) -> int:
    gc.disable()
    app = application()
    with as_file(files("spikelet_resources") / "icon.svg") as icon:
        app.setWindowIcon(QIcon(str(icon)))
    settings = QSettings()
    folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation))
    window = MainWindow(settings, folder / "autosaves")
    compiler = Compiler(window.bench, settings)
    collector = collect_in_this_thread()
    sys.excepthook = lambda kind, error, traceback: window.bench.complain(explained(error))
    signal.signal(signal.SIGINT, lambda *_: window.close())

    window.show()
    app.processEvents()
    if demo is not None:
        window.play_demo(demo)
    elif paths:
        window.projects.open(paths, overrides)
    else:
        window.projects.open_example()
    window.projects.offer_recovery()
    QTimer.singleShot(_COMPILE_AFTER_MS, compiler, compiler.start)
    try:
        return app.exec()
    finally:
        sys.excepthook = sys.__excepthook__
        collector.timer.stop()
        compiler.stop()
        window.bench.close()
