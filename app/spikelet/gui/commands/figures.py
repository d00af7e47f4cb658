"""Figures and the QC report."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from spikelet.core.errors import SpikeletError
from spikelet.gui.commands.demos import DemoPlayer
from spikelet.gui.dialogs import ask
from spikelet.gui.figures.captions import footer, recipe_text
from spikelet.gui.figures.page import PANEL, SLIDE, Page, page_image, write_pages
from spikelet.gui.jobs.lane import Job
from spikelet.gui.jobs.panes import INPUT, PaneMaker, Subject
from spikelet.gui.jobs.solving import Outcome
from spikelet.gui.jobs.spectra import Domain, Spectra, analyse
from spikelet.gui.panels.workspace import Workspace
from spikelet.gui.plots.chart import Chart
from spikelet.gui.plots.sections import SectionsChart
from spikelet.gui.plots.spectra import SpectraChart
from spikelet.gui.state.display import Layout
from spikelet.gui.state.picture import Pane
from spikelet.gui.workbench import Workbench

_FORMATS = ("PNG image (*.png)", "SVG drawing (*.svg)", "PDF (*.pdf)")
_ABANDONED = "The figure was not drawn, because other data were opened before it was ready."


class Figures(QObject):
    """A `chart` of None stands for the whole comparison: the sections, with the panels that are on show."""

    def __init__(self, window: QWidget, bench: Workbench, workspace: Workspace, demos: DemoPlayer) -> None:
        super().__init__(window)
        self._window, self._bench, self._workspace, self._demos = window, bench, workspace, demos
        self._look = workspace.sections.chart.look
        self._lane = bench.new_lane("Writing the report")
        self._pending: list[Callable[[], object]] = []
        self._poll = QTimer(self, interval=30)
        self._poll.timeout.connect(self._run_if_settled)
        bench.opened.connect(self._abandon)
        for chart in workspace.charts:
            self.watch(chart)

    @property
    def busy(self) -> bool:
        return bool(self._pending) or self._lane.busy

    def watch(self, chart: Chart) -> None:
        """Give `chart` its right-click menu."""
        chart.menu_asked.connect(self._show_menu)

    def copy(self, chart: Chart | None = None) -> None:
        def draw() -> None:
            QApplication.clipboard().setImage(page_image(self._page(chart), self._look))
            self._bench.noted.emit("The figure is on the clipboard.")

        self._when_settled(draw)

    def save(self, chart: Chart | None = None, path: Path | None = None) -> None:
        if (dataset := self._bench.dataset) is not None:
            name = f"{dataset.stem}_{'comparison' if chart is None else chart.title.lower().replace(' ', '_')}"
            if (target := path or ask.save_path(self._window, "Save the figure", name, *_FORMATS)) is not None:
                self._when_settled(lambda: self._write(target, [self._page(chart)]))

    def report(self, path: Path | None = None) -> None:
        if (dataset := self._bench.dataset) is None:
            return
        if (
            target := path or ask.save_path(self._window, "Save the QC report", f"{dataset.stem}_qc.pdf", _FORMATS[2])
        ) is not None:
            if not self._workspace.curve.lane.busy:
                self._workspace.curve.sweep()
            self._when_settled(partial(self._prepare_report, target))

    def _show_menu(self, chart: Chart, at: QPoint) -> None:
        menu = QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy this panel", lambda: self.copy(chart))
        menu.addAction("Save this panel…", lambda: self.save(chart))
        menu.popup(at)

    def _when_settled(self, draw: Callable[[], object]) -> None:
        """A figure waits for its panels, so that it never shows one setting under the caption of another."""
        self._pending.append(draw)
        self._poll.start()
        if not self._workspace.settled:
            self._bench.noted.emit("The figure will be drawn as soon as the panels are complete.")

    def _abandon(self) -> None:
        """Other data must not be drawn under the name that was chosen for the last."""
        if self.busy:
            self._pending = []
            self._lane.cancel()
            QTimer.singleShot(0, self, lambda: self._bench.failed.emit(_ABANDONED))

    def _run_if_settled(self) -> None:
        if self._workspace.settled:
            self._poll.stop()
            pending, self._pending = self._pending, []
            for draw in pending:
                self._guarded(draw)

    def _guarded(self, action: Callable[..., object], *arguments: object) -> None:
        try:
            action(*arguments)
        except SpikeletError as error:
            self._bench.complain(error)

    def _outcome(self) -> Outcome:
        if self._bench.outcome is None or not self._bench.is_current:
            raise SpikeletError(
                "There is no result for the present settings to draw. Mend them, or press F5 to solve again."
            )
        return self._bench.outcome

    def _page(self, chart: Chart | None) -> Page:
        outcome, workspace = self._outcome(), self._workspace
        title = outcome.request.dataset.title
        caption = footer(outcome, self._bench.state, chart is None or isinstance(chart, SectionsChart))
        if chart is not None:
            large = isinstance(chart, SectionsChart) or chart not in workspace.charts
            return Page(f"{chart.title}: {title}", [(1, [(chart, 1)])], caption, size=SLIDE if large else PANEL)
        beside = [
            (one, 0.15 * min(4, len(outcome.results) + 1))
            for one in (workspace.trace.chart, workspace.trace.confidence)
            if one.isVisible()
        ]
        below = [(one, share) for one, share in workspace.evidence if one.isVisible()]
        rows = [(1.0, [(workspace.sections.chart, 1.0), *beside]), *[(0.5, below)] * bool(below)]
        demo = self._demos.demo
        return Page(demo.title if demo else title, rows, caption, self._demos.explanation)

    def _write(self, path: Path, pages: list[Page]) -> None:
        self._bench.refuse_inputs(path)
        write_pages(path, pages, self._look)
        self._bench.noted.emit(f"Wrote {path}.")

    def _prepare_report(self, path: Path) -> None:
        outcome, state = self._outcome(), self._bench.state
        result = outcome.results[state.stack]
        subjects = [
            Subject("Before", result.input, INPUT),
            Subject(f"After: {result.method.title()}", result, None),
            Subject("Residual", result, INPUT, residual=True),
        ]

        def work(job: Job) -> tuple[list[Pane], Spectra]:
            return PaneMaker().make(result.input, subjects, state.display, None), analyse(
                Domain.FREQUENCY, outcome.request, result, [], None
            )

        self._lane.submit(work, partial(self._guarded, self._write_report, path, outcome), self._bench.complain)

    def _write_report(self, path: Path, outcome: Outcome, made: tuple[list[Pane], Spectra]) -> None:
        state, workspace = self._bench.state, self._workspace
        if outcome.request != self._bench.request():
            self.report(path)
            return
        sections, spectra, shown = SectionsChart(self._look), SpectraChart(self._look), workspace.sections.chart
        try:
            sections.show_panes(made[1].section, made[0], replace(state.display, layout=Layout.RESIDUAL.value))
            sections.look_at(shown.in_view)
            sections.set_marks(replace(shown.marks, pinned=None))
            spectra.show_spectra(made[1])
            title, caption = outcome.request.dataset.title, footer(outcome, state)
            evidence = [
                (1.0, [(spectra, 1.0), (workspace.wavelet.chart, 1.0)]),
                (1.1, [(workspace.curve.chart, 1.0), (workspace.wedge.chart, 1.0)]),
            ]
            pages = [
                Page(f"Before, after and residual: {title}", [(1, [(sections, 1)])], caption),
                Page("Spectra, wavelet, curve and wedge", evidence, footer(outcome, state, False)),
                Page("Recipe", lead=recipe_text(outcome, state)),
            ]
            compared = (
                self._demos.demo is not None
                or state.display.layout == Layout.GRID
                or any(kept.shown for kept in state.kept)
            )
            self._write(path, [self._page(None), *pages] if compared else pages)
        finally:
            sections.deleteLater()
            spectra.deleteLater()
