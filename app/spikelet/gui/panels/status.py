"""The status bar: what is under the cursor, what the solve did, and what is being worked on."""

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from spikelet.gui.controls.basic import ShortLabel, configured, label, tip
from spikelet.gui.jobs.spectra import Spectra
from spikelet.gui.plots.axis import number
from spikelet.gui.plots.sections import polarity_note
from spikelet.gui.workbench import Workbench

_PROGRESS_AFTER_MS = 250


class StatusBar(QStatusBar):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(sizeGripEnabled=False)
        self._bench = bench
        self.pointer, self.polarity, self.band, self.timing = ShortLabel(), ShortLabel(), label(), label()
        self.polarity.setProperty("quiet", True)
        self.polarity.setToolTip(tip("In SEG normal polarity, a positive sample is a rise in impedance."))
        self.band.setToolTip(
            tip("Where the spectrum is within 10 dB of its peak, before and after, in the design window.")
        )
        self.progress = configured(QProgressBar(), maximum=100, textVisible=False, maximumWidth=110, maximumHeight=10)
        self._delay = QTimer(self, singleShot=True, interval=_PROGRESS_AFTER_MS)
        self.addWidget(self.pointer, 1)
        for widget in (self.polarity, self.band, self.timing, self.progress):
            widget.setContentsMargins(6, 0, 6, 0)
            self.addPermanentWidget(widget)
        self.pointer.setContentsMargins(6, 0, 0, 0)
        self.progress.hide()
        self._delay.timeout.connect(self._show_progress)
        bench.activity.connect(self._activity)
        for signal in (bench.pointed, bench.solved, bench.store.changed):
            signal.connect(self._refresh)

    def show_bands(self, spectra: Spectra | None) -> None:
        bands = () if spectra is None else (f"{low:.0f}–{high:.0f}" if high else "none" for low, high in spectra.bands)
        self.band.setText(f"band {' → '.join(bands)} Hz" if spectra else "")

    def _refresh(self) -> None:
        bench, section, result = self._bench, self._bench.section, self._bench.result
        self.polarity.setText(polarity_note(bench.state.display))
        parts = []
        if bench.cursor is not None and section is not None:
            trace, time = min(bench.cursor[0], len(section.data) - 1), bench.cursor[1]
            sample = int(np.abs(section.times - time).argmin())
            name, numbers = section.numbering
            parts = [
                f"{name} {numbers[trace]}",
                f"{section.times[sample] * 1000:.6g} ms",
                f"input {number(section.data[trace, sample])}",
            ]
            solved = bench.outcome is not None and (bench.outcome.solved is None or bench.outcome.solved[trace])
            if result is not None and solved and not bench.outdated:
                spread = "" if result.std is None else f" ± {number(result.std[trace, sample], 2)}"
                parts.append(f"result {number(result.data[trace, sample])}{spread}")
        self.pointer.setText("     ".join(parts))

    def _working(self) -> tuple[str, float] | None:
        return next(((doing, lane.fraction) for lane, doing in self._bench.lanes.items() if doing and lane.busy), None)

    def _activity(self) -> None:
        if self._working() is None:
            self._delay.stop()
            self.progress.hide()
            outcome = self._bench.outcome
            seconds = outcome.seconds if outcome is not None and self._bench.is_current else None
            self.timing.setText(
                ""
                if seconds is None
                else f"solved in {seconds * 1000:.0f} ms"
                if seconds < 1
                else f"solved in {seconds:.1f} s"
            )
        elif not self.progress.isHidden():
            self._show_progress()
        elif not self._delay.isActive():
            self._delay.start()

    def _show_progress(self) -> None:
        if (working := self._working()) is not None:
            self.timing.setText(f"{working[0]}… Esc cancels")
            self.progress.setValue(round(100 * working[1]))
            self.progress.show()
