"""Plays the demos."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from spikelet.gui.controls.message_bar import MessageBar, Offer
from spikelet.gui.state.dataset import Source
from spikelet.gui.state.demos import Demo, demos
from spikelet.gui.state.model import State
from spikelet.gui.workbench import Workbench


class DemoPlayer(QObject):
    started = Signal(object)  # Demo
    stepped = Signal(object, int)  # the Demo, and the step
    ended = Signal()

    def __init__(self, bench: Workbench, bar: MessageBar) -> None:
        super().__init__(bench)
        self._bench, self._bar = bench, bar
        self.demo: Demo | None = None
        self.step = 0
        self._first = State()
        bench.opened.connect(self._end)

    @property
    def explanation(self) -> str:
        """The present step's, for as long as its settings have not been changed."""
        if self.demo is None or self._bench.state.setup != self.demo.state_at(self.step, self._first).setup:
            return ""
        return str(self.demo.steps[self.step]["text"])

    def play(self, name: str) -> None:
        demo = demos()[name]
        self._bench.open(Source(example=demo.example), then=partial(self._begin, demo))

    def go_to(self, step: int) -> None:
        if (demo := self.demo) is None or not 0 <= step < len(demo.steps):
            return
        self.step = step
        self._bench.store.set(demo.state_at(step, self._first))
        self.stepped.emit(demo, step)
        offers: list[Offer] = [("◂ Back", partial(self.go_to, step - 1))] * (step > 0)
        offers += [("Next ▸", partial(self.go_to, step + 1))] * (step + 1 < len(demo.steps))
        self._bar.note(f"{demo.title}, {step + 1} of {len(demo.steps)}.  {self.explanation}", offers)

    def _begin(self, demo: Demo) -> None:
        self.demo, self._first = demo, self._bench.state
        self.started.emit(demo)
        self.go_to(0)

    def _end(self) -> None:
        if self.demo is not None:
            self.demo = None
            self._bar.clear()
            self.ended.emit()
