"""The data dock: what is open, which stack, and which line of a cube."""

import numpy as np
from PySide6.QtWidgets import QAbstractSpinBox, QSpinBox, QWidget

from spikelet.gui.controls.basic import Choice, ShortLabel, button, column, configured, holding, label, row, tip
from spikelet.gui.controls.survey_map import SurveyMap
from spikelet.gui.state.dataset import Line
from spikelet.gui.state.model import State
from spikelet.gui.theme import Look
from spikelet.gui.workbench import Workbench


class DataPanel(QWidget):
    def __init__(self, bench: Workbench, look: Look) -> None:
        super().__init__()
        self._bench = bench
        self.name, self.size_text = ShortLabel(), label(quiet=True, wrap=True)
        self.stack = Choice("The stack whose sections and wavelet are on show.")
        self.direction = Choice("Which way the line runs through the cube.")
        self.number = configured(
            QSpinBox(),
            keyboardTracking=False,
            buttonSymbols=QAbstractSpinBox.ButtonSymbols.NoButtons,
            accessibleName="Line number",
            toolTip=tip("Type the number of a line to go to it."),
        )
        self.back = button("◂", "The line before (Page Up).", lambda: bench.step(-1))
        self.onward = button("▸", "The next line (Page Down).", lambda: bench.step(1))
        self.map = SurveyMap(look)
        self._cube = holding(column(row(self.direction, self.back, self.number, self.onward), self.map))
        self.setLayout(column(self.name, self.size_text, self.stack, self._cube, None, margin=6, spacing=3))
        self.stack.hide()
        self._cube.hide()

        self.stack.activated.connect(lambda: bench.store.edit(stack=self.stack.value))
        self.direction.activated.connect(self._turn)
        self.number.valueChanged.connect(self._typed)
        self.map.picked.connect(bench.go_to)
        bench.opened.connect(self._refresh)  # before the dock is fitted to it
        bench.line_changed.connect(self._refresh)
        bench.store.changed.connect(self._state_changed)

    def _state_changed(self, old: State, new: State) -> None:
        if (old.stack, old.wells) != (new.stack, new.wells):
            self._refresh()

    def _refresh(self) -> None:
        dataset, section, state = self._bench.dataset, self._bench.section, self._bench.state
        if dataset is None or section is None:
            return
        self.name.setText(dataset.name)
        self.name.setToolTip(tip(" ".join([*map(str, dataset.source.paths), *dataset.notes])))
        traces, samples = section.data.shape
        self.size_text.setText(f"{traces:,} trace{'s' * (traces > 1)} × {samples:,} samples, {section.dt * 1000:g} ms")
        self.stack.offer([(name, number) for number, name in enumerate(dataset.stack_names)], state.stack)
        self.stack.setVisible(len(dataset.stacks) > 1)
        self._cube.setVisible(dataset.line is not None)
        if dataset.line is not None and dataset.geometry is not None:
            self.direction.offer([("Inline", "inline"), ("Crossline", "crossline")], dataset.line.direction)
            numbers = dataset.line_numbers(dataset.line.direction)
            self.number.blockSignals(True)
            self.number.setRange(int(numbers[0]), int(numbers[-1]))
            self.number.setSingleStep(int(np.diff(numbers).min()))
            self.number.setValue(dataset.line.number)
            self.number.blockSignals(False)
            wells = [
                (one.name, *map(int, place))
                for one in state.wells
                for place in np.argwhere(dataset.geometry.grid == one.position)
            ]
            self.map.show_survey(dataset.geometry, dataset.line, wells)  # type: ignore[arg-type]

    def _typed(self, number: int) -> None:
        """A number between two lines goes to the nearer."""
        if self._bench.dataset is not None:
            numbers = self._bench.dataset.line_numbers(self.direction.value)
            self._bench.go_to(Line(self.direction.value, int(numbers[np.abs(numbers - number).argmin()])))

    def _turn(self) -> None:
        """Turn about the pinned trace, or else the middle of the view."""
        bench, view = self._bench, self._bench.traces_in_view
        if bench.section is None or (headers := bench.section.headers) is None:
            return
        numbers = headers.inlines if self.direction.value == "inline" else headers.crosslines
        trace = (view.start + view.stop) // 2 if bench.state.pinned is None else bench.state.pinned
        if numbers is not None:
            bench.go_to(Line(self.direction.value, int(numbers[min(trace, len(numbers) - 1)])))
