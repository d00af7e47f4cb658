"""Says how a wavelet's or a horizon's file is to be read, beside its first lines."""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from pathlib import Path

from PySide6.QtWidgets import QWidget

from spikelet.core.errors import SpikeletError
from spikelet.core.horizon import Horizon
from spikelet.core.section import Section
from spikelet.core.wavelet import Wavelet
from spikelet.gui.controls.basic import column, holding, listing, row
from spikelet.gui.dialogs.preview import PreviewDialog, typed_interval, typed_whole
from spikelet.gui.jobs.lane import Job, Lane
from spikelet.gui.plots.wavelet import WaveletChart
from spikelet.gui.theme import Look
from spikelet.io.horizon_file import read_horizon
from spikelet.io.text import is_text_file, read_lines
from spikelet.io.wavelet_file import read_wavelet

_LINES, _COLUMNS = 200, 200  # of the file that are shown


def first_lines(path: Path) -> str:
    with suppress(SpikeletError):  # its reader says what is wrong
        if is_text_file(path):
            return "\n".join(line[:_COLUMNS] for line in islice(read_lines(path), _LINES))
    return ""


def horizon_summary(horizon: Horizon, section: Section) -> str:
    times, span = horizon.on(section), f"{horizon.times.min() * 1000:.0f} to {horizon.times.max() * 1000:.0f} ms"
    sentences = [f"{horizon.name} has {len(horizon.times):,} picks, from {span}.", *horizon.notes]
    if not ((times >= section.t0) & (times <= section.times[-1])).any():
        sentences.append("None of them falls on this line. Check that its numbers and times are those of these data.")
    return " ".join(sentences)


class _TableDialog(PreviewDialog):
    def __init__(self, parent: QWidget, lane: Lane, path: Path, text: str, *previews: QWidget) -> None:
        super().__init__(parent, lane, path)
        self._path = path
        self.unit = self.add_choice("Time unit", {"milliseconds": "ms", "seconds": "s"})
        self.text = listing(text)
        side = holding(column(self.form, self.verdict, None, spacing=8))
        side.setFixedWidth(360)
        self.setLayout(column(row(side, column(*previews, self.text)), self.buttons, margin=10))
        self.text.setVisible(bool(text))
        self.resize(860, 520 if previews else 340)


class WaveletDialog(_TableDialog):
    """`dt` is offered for a file that gives no interval."""

    def __init__(self, parent: QWidget, lane: Lane, path: Path, text: str, look: Look, dt: float | None) -> None:
        chart = WaveletChart(look)
        chart.setMinimumHeight(280)
        super().__init__(parent, lane, path, text, chart)
        self.chart = chart
        self.origin = self.add_field("Origin (sample at time zero)")
        self.interval = self.add_field("Sample interval (ms)")
        self.interval.setText("" if dt is None else f"{dt * 1000:g}")
        self.form.setRowVisible(self.interval, dt is not None)
        self.preview()

    def reader(self) -> Callable[[Job], Wavelet]:
        path, unit, dt = self._path, self.unit.value, self.typed(self.interval, typed_interval)
        origin = self.typed(self.origin, _sample_index)
        return lambda job: read_wavelet(path, dt, origin=origin, time_unit=unit)

    def show_reading(self, reading: Wavelet | None) -> str:
        self.chart.show_wavelets([] if reading is None else [(self._path.stem, reading)])
        if reading is None:
            return ""
        start, end = reading.times[[0, -1]] * 1000
        summary = f"{len(reading.samples):,} samples at {reading.dt * 1000:g} ms, from {start:g} to {end:g} ms."
        return " ".join([summary, *reading.notes])


def _sample_index(text: str) -> int:
    if (number := typed_whole(text)) < 1:
        raise SpikeletError("The first sample is number 1. Give that or a later one.")
    return number - 1


class HorizonDialog(_TableDialog):
    def __init__(self, parent: QWidget, lane: Lane, path: Path, text: str, section: Section) -> None:
        super().__init__(parent, lane, path, text)
        self._section = section
        self.columns = self.add_field("Columns", "such as: crossline inline x y time")
        self.columns.setToolTip(
            "<qt>A word for each column: time, and either cdp or inline and crossline. Any other word skips one.</qt>"
        )
        self.preview()

    def reader(self) -> Callable[[Job], Horizon]:
        path, unit = self._path, self.unit.value
        columns = self.columns.text().lower().replace(",", " ").split() or None
        return lambda job: read_horizon(path, columns=columns, time_unit=unit)

    def show_reading(self, reading: Horizon | None) -> str:
        return "" if reading is None else horizon_summary(reading, self._section)
