"""Builds the window from its parts, and wires them together."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSettings, Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractButton, QMainWindow

from spikelet.gui.commands.demos import DemoPlayer
from spikelet.gui.commands.exports import Exports
from spikelet.gui.commands.figures import Figures
from spikelet.gui.commands.imports import Imports
from spikelet.gui.commands.projects import Projects
from spikelet.gui.commands.survey_run import RESUME, SurveyRun
from spikelet.gui.controls.basic import column, holding
from spikelet.gui.controls.message_bar import MessageBar
from spikelet.gui.dialogs import ask
from spikelet.gui.dialogs.headers import HeadersDialog
from spikelet.gui.dialogs.tie import TieDialog
from spikelet.gui.jobs.spectra import Domain
from spikelet.gui.menus import Menus
from spikelet.gui.panels.status import StatusBar
from spikelet.gui.panels.workspace import Workspace
from spikelet.gui.state.demos import Demo
from spikelet.gui.theme import THEMES, Look, style_sheet
from spikelet.gui.toolbar import SectionsToolBar
from spikelet.gui.workbench import Workbench

_WAY_BACK = "F11 or Esc brings the controls back."
_WAY_BACK_MS = 5000


class MainWindow(QMainWindow):
    """`settings` remembers the layout, the theme and recent files. Autosaves go in the folder `autosaves`."""

    def __init__(self, settings: QSettings, autosaves: Path) -> None:
        super().__init__()
        self._settings = settings
        self._tie_view: TieDialog | None = None
        self._laid_out = False
        self.presenting = False
        self.look, self.bench = Look(self), Workbench(self)
        dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self._restyle(str(settings.value("theme", "dark" if dark else "light")))

        self.messages, self.offers, self.guide = MessageBar(), MessageBar(), MessageBar()
        self.workspace = Workspace(self, self.bench, self.look)
        self.toolbar = SectionsToolBar(self.bench, self.workspace.sections)
        self.status, self.survey_run = StatusBar(self.bench), SurveyRun(self.bench)
        self.demos = DemoPlayer(self.bench, self.guide)
        self.projects = Projects(self, self.bench, self.workspace.sections, self.offers, settings, autosaves)
        self.imports = Imports(self, self.bench, self.look, self.messages, self.projects, self.tie_view)
        self.exports = Exports(self, self.bench)
        self.figures = Figures(self, self.bench, self.workspace, self.demos)
        self.menus = Menus(self)

        self.setCentralWidget(
            holding(column(self.offers, self.guide, self.messages, self.workspace.sections.chart, spacing=1))
        )
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.status.addPermanentWidget(self.survey_run)
        self.survey_run.hide()
        self.setAcceptDrops(True)
        self.workspace.sections.chart.setFocus()
        self._connect()
        self.bench.store.start_over(self.bench.state)  # so that every control shows a value before any data come
        if not self.restoreGeometry(_stored(settings, "geometry")):
            self.resize(self.screen().availableSize())
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _connect(self) -> None:
        self.bench.noted.connect(self.messages.note)
        self.bench.failed.connect(self.messages.error)
        self.bench.recovered.connect(self.messages.withdraw)
        self.bench.line_changed.connect(self._show_title)
        self.projects.changed.connect(self._show_title)
        self.workspace.spectra.measured.connect(self.status.show_bands)
        self.demos.started.connect(self._demo_started)
        self.demos.stepped.connect(self._demo_stepped)
        self.demos.ended.connect(self.workspace.leave_demo)

    def tie_view(self) -> TieDialog:
        if self._tie_view is None:
            self._tie_view = TieDialog(self, self.bench, self.look, self.workspace.ties)
            self.figures.watch(self._tie_view.chart)
            self.figures.watch(self._tie_view.wavelet_chart)
        return self._tie_view

    def show_headers(self) -> None:
        dataset, section = self.bench.dataset, self.bench.section
        if dataset is not None and section is not None and section.headers is not None:
            HeadersDialog(self, dataset.title, section.headers, self.workspace.trace.trace).show()

    def play_demo(self, name: str) -> None:
        if self.projects.may_leave():
            self.demos.play(name)

    def step(self, count: int) -> None:
        self.demos.go_to(self.demos.step + count) if self.demos.demo else self.bench.step(count)

    def press_space(self) -> None:
        """Flips the sections, unless the user has tabbed to a button or a tick box."""
        focused = self.focusWidget()
        focused.click() if isinstance(focused, QAbstractButton) else self.workspace.sections.flip()

    def escape(self) -> None:
        """Cancels the most pressing thing: foreground work, then the sweep, then a message, then presentation mode."""
        if any(doing and lane.busy for lane, doing in self.bench.lanes.items()):
            self.bench.cancel()
        elif self.workspace.curve.lane.busy:
            self.workspace.curve.stop.click()
        elif self.messages.message not in ("", _WAY_BACK):
            self.messages.clear()
        elif self.presenting:
            self.present(False)

    def set_theme(self, name: str) -> None:
        self._settings.setValue("theme", name)
        self._restyle(name)

    def present(self, on: bool) -> None:
        self.presenting = on
        self.workspace.present(on)
        for bar in (self.menuBar(), self.toolbar, self.status):
            bar.setVisible(not on)
        self.look.apply(self.look.theme, on)
        self.setStyleSheet(style_sheet(self.look.theme))
        self.messages.note(_WAY_BACK * on)
        QTimer.singleShot(_WAY_BACK_MS, self, lambda: self.messages.withdraw(_WAY_BACK))

    def _restyle(self, name: str) -> None:
        self.look.apply(THEMES.get(name, THEMES["light"]), self.presenting)
        self.setStyleSheet(style_sheet(self.look.theme))

    def _show_title(self) -> None:
        names = (
            self.projects.path.name if self.projects.path else "",
            self.bench.dataset.title if self.bench.dataset else "",
        )
        self.setWindowTitle(" – ".join([*filter(None, names), "Spikelet"]).replace("[*]", "[*][*]") + "[*]")
        self.setWindowModified(self.projects.modified)

    def _demo_started(self, demo: Demo) -> None:
        self.workspace.show_for_demo(demo.panels, demo.trace_share)

    def _demo_stepped(self, demo: Demo, step: int) -> None:
        self.workspace.spectra.show_domain(Domain(demo.steps[step].get("domain", demo.domain)))
        self.workspace.sections.show_times(demo.steps[step].get("times"))
        self.workspace.sections.fit_gain()
        self.projects.mark_saved()

    def showEvent(self, event: Any) -> None:
        if not self._laid_out:
            self._laid_out = True
            self.workspace.reset()
            self.restoreState(_stored(self._settings, "layout"))
            self.toolbar.show()

    def dragEnterEvent(self, event: Any) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: Any) -> None:
        if paths := [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]:
            event.acceptProposedAction()
            self.imports.dropped(paths)

    def closeEvent(self, event: Any) -> None:
        if not (self._may_interrupt() and self.projects.may_leave()):
            event.ignore()
            return
        self._settings.setValue("geometry", self.saveGeometry())
        self._settings.setValue("layout", self.workspace.saved_layout())
        self.hide()
        self.shut_down()

    def _may_interrupt(self) -> bool:
        if self.survey_run.lane.busy:
            question = f"The survey is {self.survey_run.lane.fraction:.0%} done. If you quit, the run stops. {RESUME}"
        elif self.exports.busy or self.figures.busy:
            question = "An export is still being made. If you quit, it is not written."
        else:
            return True
        return ask.confirm(self, "Still working", question, "Quit", "Keep working")

    def shut_down(self) -> None:
        """Join every worker. It can be called again."""
        self.bench.close()
        self.projects.autosave.finish()


def _stored(settings: QSettings, key: str) -> QByteArray:
    value = settings.value(key)
    return value if isinstance(value, QByteArray) else QByteArray()
