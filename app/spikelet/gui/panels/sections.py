"""Decides which sections are on show, and gives the mouse its meaning on them."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, QTimer

from spikelet.core.section import Section
from spikelet.gui.jobs.panes import INPUT, PaneMaker, Subject
from spikelet.gui.jobs.solving import Outcome
from spikelet.gui.plots.section_overlay import Marks, WellMark
from spikelet.gui.plots.sections import SectionsChart
from spikelet.gui.rivals import MOST_SHOWN, Comparison, KeptResults
from spikelet.gui.state.display import Display, Layout
from spikelet.gui.state.model import State
from spikelet.gui.state.picture import Pane
from spikelet.gui.theme import Look
from spikelet.gui.ties import Ties
from spikelet.gui.workbench import Workbench
from spikelet.processing.recipe import trace_positions

_PATIENCE_MS = 250  # a picture that is replaced sooner than this is not marked as stale
_OTHERS_EVERY_MS = 150  # how often the other panels catch up while solves follow one another
_SHORTEST_WINDOW = 8  # samples


class SectionsPanel(QObject):
    def __init__(self, bench: Workbench, look: Look, kept: KeptResults, comparison: Comparison, ties: Ties) -> None:
        super().__init__(bench)
        self._bench, self._kept, self._comparison, self._ties = bench, kept, comparison, ties
        self.chart = SectionsChart(look)
        self.chart.message = "Drop a SEG-Y file here, or choose File, Open."
        self._maker = PaneMaker()
        self._lane = bench.new_lane()
        self._epoch = 0
        self._fit_next = False
        self._new_data = True
        self.first_view: QRectF | None = None  # for data that are opening; by default, the whole section
        self._subjects: list[Subject] = []
        self._panes: list[Pane] = []
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._after_paint = QTimer(self, singleShot=True)
        self._after_paint.timeout.connect(bench.pictured)
        self._patience.timeout.connect(self._lose_patience)

        bench.opened.connect(self._opened)
        bench.line_changed.connect(self._line_changed)
        bench.solved.connect(self._solved)
        bench.store.changed.connect(self._state_changed)
        kept.changed.connect(self._refresh)
        comparison.changed.connect(self._refresh)
        ties.changed.connect(self._mark)
        self.chart.painted.connect(self._painted)
        self.chart.pointed.connect(self._pointed)
        self.chart.trace_clicked.connect(self._pin)
        self.chart.window_dragged.connect(self._drag_window)
        self.chart.traces_swept.connect(self._kill_or_restore)
        self.chart.view_changed.connect(self._view_changed)

    @property
    def drawing(self) -> bool:
        return self._after_paint.isActive()

    def fit_gain(self) -> None:
        """Fit each colour bar to what its pane shows now, or is about to."""
        self._epoch += 1
        self._fit_next = not self._bench.is_current
        self._refresh()

    def show_times(self, times: tuple[float, float] | None) -> None:
        """Every trace, between two times in ms or else whole. It holds for data that are opening, too."""
        assert self._bench.section is not None
        traces = len(self._bench.section.data)
        self.first_view = None if times is None else QRectF(-0.5, times[0], traces, times[1] - times[0])
        self.chart.look_at(self.first_view or self.chart.bounds)

    def flip(self) -> None:
        if self._bench.state.display.layout == Layout.FLIP:
            self.chart.flipped = not self.chart.flipped
        else:
            self.chart.flipped = True
            self._bench.store.edit_display(layout=Layout.FLIP.value)
        self.chart.invalidate()

    def _opened(self) -> None:
        self._epoch += 1
        self._new_data, self.first_view = True, None

    def _line_changed(self) -> None:
        # The next line of a cube waits a moment for its result, so that both panes change together.
        self._patience.start()
        if self._new_data:
            self._refresh()

    def _solved(self) -> None:
        if self._fit_next and self._bench.outcome is not None and self._bench.outcome.request == self._bench.request():
            self._epoch, self._fit_next = self._epoch + 1, False
        self._patience.start() if self._bench.solver.busy else self._patience.stop()
        self._refresh()

    def _lose_patience(self) -> None:
        self._refresh() if self._bench.outcome is None else self._show()

    def _state_changed(self, old: State, new: State) -> None:
        if old.setup != new.setup and not self._patience.isActive():
            self._patience.start()
        if (old.display, old.stack, old.kept, old.setup.killed) != (new.display, new.stack, new.kept, new.setup.killed):
            self._refresh()
        if (old.setup.window, old.setup.datum, old.horizons, old.pinned) != (
            new.setup.window,
            new.setup.datum,
            new.horizons,
            new.pinned,
        ):
            self._mark()

    def _choose(self, section: Section) -> list[Subject]:
        bench, state = self._bench, self._bench.state
        assert bench.dataset is not None
        name = "Input" if len(bench.dataset.stacks) == 1 else f"Input, {bench.dataset.stack_names[state.stack]}"
        recorded = Subject(name, section, (INPUT, state.stack), killed=state.setup.killed)
        live = self._live(bench.outcome)
        kept = [
            Subject(
                one.name,
                outcome.results[state.stack] if outcome else None,
                (one.setup, state.stack),
                gain_from=live.gain if one.setup == state.setup else None,
            )
            for one, outcome in self._kept.shown
        ]
        if state.display.layout == Layout.RESIDUAL:
            return [recorded, live, Subject("Residual", live.content, recorded.gain, residual=True, solved=live.solved)]
        if state.display.layout != Layout.GRID:
            return kept[-2:] if len(kept) > 1 else [*(kept or [recorded]), live]
        if not kept and (scores := self._comparison.scores):
            return [recorded, *(Subject(score.result.method.label, score.result, score) for score in scores)]
        truth = [Subject("Truth", one.truth, one) for one in bench.dataset.synthetics[state.stack : state.stack + 1]]
        room = MOST_SHOWN - len(kept)
        return [*[recorded][: room > 1], *kept, *[live][: room > 0], *truth[: room > 2]]

    def _live(self, outcome: Outcome | None) -> Subject:
        stack = self._bench.state.stack
        setup = self._bench.state.setup if outcome is None else outcome.request.setup
        gain: Hashable = (type(setup.method), setup.wavelets[stack].source, setup.wavelets[stack].stored, stack)
        if outcome is None:
            return Subject(setup.method.label, None, gain, live=True)
        result = outcome.results[stack]
        beside = [kept.setup.method for kept in self._bench.state.kept if kept.shown]
        title = result.method.for_stack(stack).title(beside) + ", band-passed" * (result.band is not None)
        if outcome.solved is not None and outcome.solved.all():
            title += " (this line alone, so far)"
        return Subject(title, result, gain, solved=outcome.solved, live=True)

    def _refresh(self) -> None:
        if (section := self._bench.section) is not None:
            subjects, display, epoch = self._choose(section), self._bench.state.display, self._epoch
            self._lane.submit(
                lambda job: self._maker.make(section, subjects, display, epoch),
                partial(self._made, section, subjects, display),
                self._bench.complain,
                grace=1.0,
            )

    def _made(self, section: Section, subjects: list[Subject], display: Display, panes: list[Pane]) -> None:
        if section is not self._bench.section:
            return
        self._subjects, self._panes = subjects, panes
        other_line = section is not self.chart.section
        self.chart.show_panes(section, self._with_stale_marks(), display)
        if self._new_data:
            self._new_data = False
            self.chart.look_at(self.first_view or self.chart.bounds)
        if other_line:
            self._mark()
        if not self._after_paint.isActive():
            self._after_paint.start(_OTHERS_EVERY_MS)

    def _painted(self) -> None:
        if self._after_paint.isActive() and not self._bench.solver.busy:
            self._after_paint.start(0)

    def _show(self) -> None:
        if self.chart.section is not None:
            self.chart.show_panes(self.chart.section, self._with_stale_marks(), self.chart.display)

    def _with_stale_marks(self) -> list[Pane]:
        outdated = self._bench.outdated and not self._patience.isActive()
        panes = []
        for subject, pane in zip(self._subjects, self._panes, strict=True):
            stale = None if subject.solved is None else ~subject.solved
            if subject.content is None or (outdated and (subject.live or subject.residual)):
                stale = np.ones(len(pane.picture.values), bool)
            panes.append(replace(pane, stale=stale))
        return panes

    def _mark(self) -> None:
        state, section, request = self._bench.state, self._bench.section, self._bench.request()
        if section is None or request is None or section is not self.chart.section:
            return
        window = None
        if state.setup.window is not None:
            datum = request.datum_on(section)
            start, end = (
                1000 * (time + (np.zeros(len(section.data)) if datum is None else datum)) for time in state.setup.window
            )
            window = start, end
        memo = request.dataset.extras
        horizons = tuple(
            (one.name, 1000 * memo.get((one, request.dataset.line), partial(one.on, section))) for one in state.horizons
        )
        wells = tuple(
            WellMark(name, tie.trace, 1000 * tie.times[logged], tie.reflectivity[logged])
            for name, tie in self._ties.on_line
            if (logged := np.isfinite(tie.impedance)).any()
        )
        pinned = None if state.pinned is None else min(state.pinned, len(section.data) - 1)
        self.chart.set_marks(Marks(window, horizons, wells, pinned))

    def _pointed(self, at: QPointF | None) -> None:
        self._bench.point_at(None if at is None else (self.chart.trace_at(at.x()), at.y() / 1000))

    def _pin(self, trace: int) -> None:
        pinned, near = self._bench.state.pinned, self.chart.in_view.width() / 100
        self._bench.store.edit("pin", pinned=None if pinned is not None and abs(pinned - trace) <= near else trace)

    def _drag_window(self, one: float, other: float, trace: int) -> None:
        section, request = self._bench.section, self._bench.request()
        if section is None or request is None:
            return
        datum = 0.0 if request.datum is None else request.datum.datum(section)[trace]
        times = np.clip(sorted((one / 1000, other / 1000)), section.t0, section.times[-1]) - datum
        start, end = (round(round(time / section.dt) * section.dt, 9) for time in times.tolist())
        if end - start >= _SHORTEST_WINDOW * section.dt:
            self._bench.store.edit("window", setup=request.setup.with_window((start, end)))

    def _kill_or_restore(self, first: int, last: int) -> None:
        """The trace that the sweep began on decides which."""
        if (section := self._bench.section) is not None:
            positions, killed = trace_positions(section), self._bench.state.setup.killed
            swept = frozenset(positions[min(first, last) : max(first, last) + 1].tolist())
            self._bench.store.edit_setup(killed=killed - swept if positions[first] in killed else killed | swept)

    def _view_changed(self) -> None:
        view = self.chart.in_view
        self._bench.traces_in_view = slice(self.chart.trace_at(view.left()), self.chart.trace_at(view.right()) + 1)
