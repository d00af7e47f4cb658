"""The state, the data and the live result. Panels subscribe to it; it knows no widget."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal

from spikelet.core.errors import SpikeletError
from spikelet.core.section import Section
from spikelet.gui.jobs.lane import Job, Lane
from spikelet.gui.jobs.solving import Fit, Outcome, Request, solve
from spikelet.gui.state.dataset import Dataset, Line, Source, load
from spikelet.gui.state.examples import first_state
from spikelet.gui.state.model import Setup, State
from spikelet.gui.state.store import Store
from spikelet.io.atomic import refuse_as_output
from spikelet.io.seismic import AmbiguousFile
from spikelet.processing.result import Result

LIVE_GRACE = 0.3  # seconds


class Workbench(QObject):
    opened = Signal()  # other data
    line_changed = Signal()  # other data, or another line of a cube
    fitted = Signal()
    solved = Signal()  # a new outcome, whole or in part; or a solve that failed or was cancelled
    pictured = Signal()  # the sections have drawn what was `solved`; other panels wait for this, so as not to delay it
    pointed = Signal()
    activity = Signal()  # some lane started, advanced or stopped
    retried = Signal()  # whatever was cancelled should be done again
    noted = Signal(str)
    failed = Signal(str)
    recovered = Signal(str)  # this failure no longer holds
    ambiguous = Signal(object, object)  # a Source, and the AmbiguousFile that it raised

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.store = Store(self)
        self.dataset: Dataset | None = None
        self.fit: Fit | None = None
        self.outcome: Outcome | None = None  # the newest for this line; it outlives a failure
        self.wanted_line: Line | None = None
        self.traces_in_view = slice(0, 1)
        self.cursor: tuple[int, float] | None = None  # a trace's index, and seconds
        self.lanes: dict[Lane, str] = {}
        self._undrawn: list[Lane] = []
        self.loader = self.new_lane("Reading")
        self._lines = self.new_lane("Reading the line")
        self.solver = self.new_lane("Solving")
        self._asked: Request | None = None
        self._whole: Outcome | None = None
        self._failure = ""
        self.store.changed.connect(self._solve_if_changed)

    @property
    def state(self) -> State:
        return self.store.state

    @property
    def section(self) -> Section | None:
        """The input stack on show."""
        return None if self.dataset is None else self.dataset.stacks[self.state.stack]

    @property
    def result(self) -> Result | None:
        return None if self.outcome is None else self.outcome.results[self.state.stack]

    @property
    def is_current(self) -> bool:
        """Whether `outcome` is complete, and is that of the present settings."""
        return self.outcome is not None and self.outcome.final and self.outcome.request == self._asked

    @property
    def outdated(self) -> bool:
        """Whether `outcome` is that of other settings."""
        return self.outcome is not None and self.outcome.request != self.request()

    @property
    def idle(self) -> bool:
        return not any(lane.busy for lane in self.lanes if lane not in self._undrawn)

    def new_lane(self, doing: str = "", after: Lane | None = None, one_core: bool = False, drawn: bool = True) -> Lane:
        """A worker that closes with the workbench.

        The status bar shows its progress, and Esc cancels it, if it says what it is `doing`. It pauses while the lane
        that it comes `after` is at work. Unless its work is `drawn` in a panel, `idle` does not wait for it.
        """
        lane = Lane(self, after, one_core)
        if not drawn:
            self._undrawn.append(lane)
        lane.changed.connect(self.activity)
        self.lanes[lane] = doing
        return lane

    def request(self, setup: Setup | None = None) -> Request | None:
        """What would solve the line on show with `setup`, by default the present one."""
        return None if self.dataset is None else Request(self.dataset, setup or self.state.setup, self.state.horizons)

    def complain(self, error: SpikeletError) -> None:
        self.failed.emit(str(error))

    def refuse_inputs(self, target: Path) -> None:
        """Raise if `target` is a file that the work is read from."""
        state, paths = self.state, self.dataset.source.paths if self.dataset else ()
        wells = [path for placed in state.wells for path in (placed.well.las, placed.well.checkshots)]
        refuse_as_output(target, *paths, state.curve.file, *wells)

    def open(
        self,
        source: Source,
        state: State | None = None,
        line: Line | None = None,
        then: Callable[[], object] | None = None,
    ) -> None:
        """Load other data, with `state` or else with defaults. If that fails, nothing changes."""

        def work(job: Job) -> tuple[Dataset, State]:
            dataset = load(source, line, job.monitor)
            return dataset, _fitted(
                state or replace(first_state(dataset.synthetics, len(dataset.stacks)), display=display), dataset
            )

        display = self.state.display.changed({"layout": "side by side", "product": "reflectivity"})
        self.loader.submit(work, partial(self._loaded, then), partial(self._not_loaded, source))

    def go_to(self, line: Line) -> None:
        if (dataset := self.dataset) is not None and dataset.line is not None and line != self.wanted_line:
            self.wanted_line = line
            self._lines.submit(lambda job: dataset.at(line), self._arrived, self._not_arrived, grace=LIVE_GRACE)

    def step(self, lines: int) -> None:
        if self.dataset is not None and (line := self.wanted_line) is not None:
            numbers = self.dataset.line_numbers(line.direction)
            index = np.clip(np.searchsorted(numbers, line.number) + lines, 0, len(numbers) - 1)
            self.go_to(Line(line.direction, int(numbers[index])))

    def point_at(self, cursor: tuple[int, float] | None) -> None:
        self.cursor = cursor
        self.pointed.emit()

    def cancel(self) -> None:
        """Stop whatever the status bar says is going on. What a solve has finished stays, and the rest stays stale."""
        stopped = {lane: doing for lane, doing in self.lanes.items() if doing and lane.busy and lane is not self.solver}
        for lane in stopped:
            lane.cancel()
        if stopped:
            self.noted.emit(f"Cancelled: {', '.join(stopped.values()).lower()}.")
        self.wanted_line = self.dataset.line if self.dataset else None
        if self.solver.busy:
            self.solver.cancel()
            self.solved.emit()
            self._fail(
                "Cancelled. The hatched traces do not show these settings: change one, or press F5, to solve again."
            )

    def retry(self) -> None:
        self.solve_again()
        self.retried.emit()

    def solve_again(self) -> None:
        if (request := self.request()) is not None:
            self._asked, before = request, self.outcome

            def work(job: Job) -> Outcome:
                return solve(
                    request,
                    job.monitor,
                    before,
                    lambda: self.traces_in_view,
                    lambda early: job.show(early, isinstance(early, Outcome)),
                )

            self.solver.submit(work, self._advanced, self._not_solved, self._advanced, LIVE_GRACE)

    def close(self) -> None:
        """Cancel and join every worker. A QThread that is still running at exit aborts the process."""
        for lane in self.lanes:
            lane.close()
        for lane in self.lanes:
            lane.join()

    def _loaded(self, then: Callable[[], object] | None, loaded: tuple[Dataset, State]) -> None:
        self.solver.cancel()
        self._lines.cancel()
        self.dataset, self.fit, self.outcome, self._whole, self.cursor = None, None, None, None, None
        self.store.start_over(loaded[1])
        self.dataset, self.wanted_line = loaded[0], loaded[0].line
        self.traces_in_view = slice(0, len(self.dataset.stacks[0].data))
        self.solve_again()
        self.opened.emit()
        self.line_changed.emit()
        self.noted.emit(" ".join(self.dataset.notes))
        if then is not None:
            then()

    def _not_loaded(self, source: Source, error: SpikeletError) -> None:
        self.ambiguous.emit(source, error) if isinstance(error, AmbiguousFile) else self.complain(error)

    def _arrived(self, dataset: Dataset) -> None:
        self.solver.cancel()
        assert self.dataset is not None
        pinned = None if self.state.pinned is None else dataset.trace_like(self.state.pinned, self.dataset)
        self.dataset, self.outcome, self._whole, self.cursor = dataset, None, None, None
        self.solve_again()
        self.line_changed.emit()
        self.store.amend(pinned=pinned)

    def _not_arrived(self, error: SpikeletError) -> None:
        self.wanted_line = self.dataset.line if self.dataset else None
        self.complain(error)

    def _solve_if_changed(self) -> None:
        if self.request() != self._asked:
            self.solve_again()

    def _advanced(self, news: Fit | Outcome) -> None:
        if isinstance(news, Fit):
            self.fit = news
            self.fitted.emit()
            return
        self.outcome = news
        if news.final:
            self._whole = news
        if self._failure:
            self.recovered.emit(self._failure)
            self._failure = ""
        self.solved.emit()

    def _not_solved(self, error: SpikeletError) -> None:
        self.outcome = self._whole
        self.solved.emit()
        self._fail(str(error))

    def _fail(self, message: str) -> None:
        self._failure = message
        self.failed.emit(message)


def _fitted(state: State, dataset: Dataset) -> State:
    """`state` with one wavelet for each of the dataset's stacks, which a project's data may no longer match."""
    count = len(dataset.stacks)

    def setup_for(setup: Setup) -> Setup:
        return replace(setup, wavelets=(setup.wavelets * count)[:count])

    kept = tuple(replace(one, setup=setup_for(one.setup)) for one in state.kept)
    return replace(state, setup=setup_for(state.setup), kept=kept, stack=min(state.stack, count - 1))
