"""Results other than the live one: those that are kept, and those of Compare all."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from spikelet.analysis.compare import Refusal, Score, compare_all
from spikelet.core.errors import SpikeletError
from spikelet.gui.jobs.lane import Job
from spikelet.gui.jobs.reference import reference_for
from spikelet.gui.jobs.solving import Outcome, Request, solve
from spikelet.gui.state.display import Layout
from spikelet.gui.state.model import Kept, Setup, unused_name
from spikelet.gui.workbench import Workbench
from spikelet.processing.recipe import without_killed

MOST_SHOWN = 4


class KeptResults(QObject):
    """Solves the kept setups that are ticked, on whichever line is on show."""

    changed = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench = bench
        self._lane = bench.new_lane("Solving kept results")
        self._outcomes: dict[Request, Outcome] = {}
        self._wanted: list[Request] = []
        bench.store.changed.connect(self._refresh)
        bench.line_changed.connect(self._refresh)
        bench.retried.connect(self._retry)

    @property
    def shown(self) -> list[tuple[Kept, Outcome | None]]:
        ticked = [(kept, self._bench.request(kept.setup)) for kept in self._bench.state.kept if kept.shown]
        return [(kept, self._outcomes.get(request) if request else None) for kept, request in ticked]

    def keep(self) -> None:
        """Keep the present settings under the title of their result."""
        bench = self._bench
        method = bench.outcome.plan.recipe.method if bench.outcome and bench.is_current else bench.state.setup.method
        name = unused_name(method.title(), (kept.name for kept in bench.state.kept))
        bench.store.edit(kept=(*bench.state.kept, Kept(name, bench.state.setup)))

    def tick(self, index: int, shown: bool) -> None:
        """Show or hide a kept result. More than two go into the grid, and a fifth displaces the first."""
        state = self._bench.state
        others = [n for n, one in enumerate(state.kept) if one.shown and n != index]
        ticked = [*others[1 - MOST_SHOWN :], index] if shown else others
        kept = tuple(replace(one, shown=n in ticked) for n, one in enumerate(state.kept))
        display = state.display.changed({"layout": Layout.GRID.value}) if len(ticked) > 2 else state.display
        self._bench.store.edit(kept=kept, display=display)

    def _retry(self) -> None:
        self._wanted = []
        self._refresh()

    def _refresh(self) -> None:
        bench = self._bench
        wanted = [request for kept in bench.state.kept if kept.shown and (request := bench.request(kept.setup))]
        if wanted == self._wanted:
            return
        if bench.outcome is not None and bench.outcome.final:
            self._outcomes[bench.outcome.request] = bench.outcome
        self._wanted = wanted
        self._outcomes = {request: outcome for request, outcome in self._outcomes.items() if request in wanted}
        missing = [request for request in wanted if request not in self._outcomes]

        def work(job: Job) -> None:
            for number, request in enumerate(missing):
                try:
                    job.show(solve(request, job.monitor.part(number / len(missing), (number + 1) / len(missing))))
                except SpikeletError as error:
                    job.show(SpikeletError(f"The kept {request.setup.method.label} result cannot be shown. {error}"))

        self._lane.submit(work, lambda _: None, bench.complain, self._arrived)
        self.changed.emit()

    def _arrived(self, outcome: Outcome | SpikeletError) -> None:
        if isinstance(outcome, SpikeletError):
            self._bench.complain(outcome)
        else:
            self._outcomes[outcome.request] = outcome
            self.changed.emit()


class Comparison(QObject):
    """Every method with Auto. It is dropped as soon as anything that it rested on changes."""

    changed = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench = bench
        self.lane = bench.new_lane("Comparing all methods")
        self.rows: list[Score | Refusal] = []
        self._basis: object = None
        bench.store.changed.connect(self._drop_if_outdated)
        bench.line_changed.connect(self._drop_if_outdated)

    @property
    def scores(self) -> list[Score]:
        return [row for row in self.rows if isinstance(row, Score)]

    def start(self) -> None:
        bench = self._bench
        if (request := bench.request()) is None:
            return
        state, dataset = bench.state, request.dataset
        if not without_killed([dataset.stacks[state.stack]], state.setup.killed)[0].live.any():
            bench.failed.emit("Every trace of this line is dead, so there is nothing to score. Go to a live one.")
            return

        def work(job: Job) -> None:
            reference, recipe = reference_for(dataset, state), request.recipe()
            for row in compare_all(
                dataset.stacks,
                recipe,
                state.wedge,
                reference,
                state.setup.window,
                job.monitor,
                sample=dataset.sample(),
                scored=state.stack,
            ):
                job.show(row)

        self.rows, self._basis = [], self._present_basis()
        self.lane.submit(work, lambda _: None, bench.complain, self._arrived)
        kept = tuple(replace(one, shown=False) for one in state.kept)
        bench.store.edit(kept=kept, display=state.display.changed({"layout": Layout.GRID.value}))
        self.changed.emit()

    def adopt(self, score: Score) -> None:
        state = self._bench.state
        display = state.display.changed({"layout": Layout.SIDE_BY_SIDE.value})
        self._bench.store.edit(setup=state.setup.with_method(score.result.method), display=display)

    def _present_basis(self) -> object:
        state = self._bench.state
        request = self._bench.request(replace(state.setup, method=Setup().method))
        return request, state.wedge, state.reference_basis()

    def _drop_if_outdated(self) -> None:
        if self._basis is not None and self._basis != self._present_basis():
            self.lane.cancel()
            self.rows, self._basis = [], None
            self.changed.emit()

    def _arrived(self, row: Score | Refusal) -> None:
        self.rows = [*self.rows, row]
        self.changed.emit()
