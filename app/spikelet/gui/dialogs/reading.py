"""Says how a file is to be read, with a preview of each reading."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QListWidget, QWidget

from spikelet.core.errors import SpikeletError
from spikelet.core.section import Section
from spikelet.core.units import parse_number
from spikelet.gui.controls.basic import Choice, column, configured, holding, label, row
from spikelet.gui.controls.window_field import typed_time
from spikelet.gui.jobs.lane import Job, Lane
from spikelet.gui.plots.sections import SectionsChart
from spikelet.gui.state.dataset import Source
from spikelet.gui.state.display import Display
from spikelet.gui.state.picture import Gain, Pane, Picture
from spikelet.gui.theme import Look
from spikelet.io.seismic import FORMATS, Overrides, open_seismic

_PREVIEW_TRACES = 400
_FROM_FILE = "as the file says"
_TYPED = {
    "dt": "Sample interval (ms)",
    "t0": "Start time (ms)",
    "inline_byte": "Inline byte",
    "crossline_byte": "Crossline byte",
}


class ReadingDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        look: Look,
        lane: Lane,
        source: Source,
        question: str = "",
        readings: tuple[tuple[str, Overrides], ...] = (),
    ) -> None:
        super().__init__(parent)
        configured(self, windowTitle=f"Read {source.paths[0].name}", modal=True)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._lane, self._readings = lane, readings
        self.source = source  # as last previewed without a fault
        self.chart = SectionsChart(look)
        self.verdict = label(wrap=True)
        self.choices = configured(QListWidget(), wordWrap=True, maximumHeight=110)
        self.choices.addItems([text for text, _ in readings])
        self.fields = {name: QLineEdit(placeholderText=_FROM_FILE) for name in _TYPED}
        self.sample_format, self.byte_order = Choice(), Choice()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel)

        form = QFormLayout()
        form.setContentsMargins(0, 0, 0, 0)
        for name, text in _TYPED.items():
            form.addRow(text, self.fields[name])
            self.fields[name].textEdited.connect(self._preview)
        for text, choice in (("Sample format", self.sample_format), ("Byte order", self.byte_order)):
            form.addRow(text, choice)
            choice.activated.connect(self._preview)
        controls = QWidget()
        controls.setLayout(form)
        side = holding(column(label(question, wrap=True), self.choices, controls, self.verdict, None, spacing=8))
        side.setFixedWidth(330)
        self.choices.setVisible(bool(readings))
        self.setLayout(column(row(side, self.chart), self.buttons, margin=10))
        self.resize(940, 560)

        self.choices.currentRowChanged.connect(lambda index: self._show(self._readings[index][1]))
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(lane.cancel)
        self.choices.setCurrentRow(0) if readings else self._show(source.overrides)

    def _show(self, overrides: Overrides) -> None:
        for name, field in self.fields.items():
            value = getattr(overrides, name)
            field.setText("" if value is None else f"{value * (1000 if name in ('dt', 't0') else 1):.10g}")
        self.sample_format.offer(
            [(_FROM_FILE, None), *((one.label, one.name) for one in FORMATS.values())], overrides.sample_format
        )
        self.byte_order.offer(
            [(_FROM_FILE, None), ("big-endian", "big"), ("little-endian", "little")], overrides.byte_order
        )
        self._preview()

    def _overrides(self) -> Overrides:
        dt, t0, *bytes_ = (field.text().strip() for field in self.fields.values())
        inline, crossline = (round(parse_number(text)) if text else None for text in bytes_)
        return Overrides(
            typed_time(dt) if dt else None,
            typed_time(t0) if t0 else None,
            self.sample_format.value,
            self.byte_order.value,
            inline,
            crossline,
        )

    def _preview(self) -> None:
        self.buttons.button(QDialogButtonBox.StandardButton.Open).setEnabled(False)
        try:
            source = replace(self.source, overrides=self._overrides())
        except SpikeletError as error:
            self._lane.cancel()
            self._refused(error)
            return

        def work(job: Job) -> tuple[Source, Section, Pane, str]:
            file = open_seismic(source.paths[0], source.overrides, job.monitor)
            section = file.read(slice(0, _PREVIEW_TRACES))
            title = "Preview" if file.trace_count <= _PREVIEW_TRACES else f"The first {_PREVIEW_TRACES} traces"
            pane = Pane(title, Picture.of(section.data, ~section.live), Gain.of(section.data).clip(Display.clip))
            grid = "" if file.geometry is None else " {} inlines × {} crosslines.".format(*file.geometry.grid.shape)
            summary = f"{file.trace_count:,} traces of {file.sample_count:,} samples at {file.dt * 1000:g} ms.{grid}"
            return source, section, pane, " ".join([f"{file.description}.", summary, *file.notes])

        self._lane.submit(work, self._previewed, self._refused)

    def _previewed(self, preview: tuple[Source, Section, Pane, str]) -> None:
        self.source, section, pane, summary = preview
        self.chart.show_panes(section, [pane], Display())
        self.chart.fit()
        self.verdict.setText(summary)
        self.buttons.button(QDialogButtonBox.StandardButton.Open).setEnabled(True)

    def _refused(self, error: SpikeletError) -> None:
        self.verdict.setText(str(error))
        self.chart.panes = ()
        self.chart.invalidate()
