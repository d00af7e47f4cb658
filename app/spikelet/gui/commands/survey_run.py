"""Apply to survey: the present recipe on every trace of the open files, while the window stays in use."""

import time
from pathlib import Path

from PySide6.QtWidgets import QProgressBar, QWidget

from spikelet.core.errors import SpikeletError
from spikelet.gui.commands.exports import SEGY
from spikelet.gui.controls.basic import button, configured, label, row
from spikelet.gui.dialogs import ask
from spikelet.gui.jobs.lane import Job
from spikelet.gui.workbench import Workbench
from spikelet.io.atomic import same_file
from spikelet.survey.run import Report, run_survey
from spikelet.survey.targets import targets_for

RESUME = "Apply the same settings to the same name, and it goes on from where it stopped."


class SurveyRun(QWidget):
    """Shown in the status bar for as long as a run lasts."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.lane = bench.new_lane(after=bench.solver, drawn=False)
        self._first: tuple[float, float] | None = None  # a time, and the fraction done by then
        self._notes: list[str] = []
        self.text = label()
        self.progress = configured(QProgressBar(), maximum=1000, textVisible=False, maximumWidth=120, maximumHeight=10)
        self.setLayout(row(self.text, self.progress, button("Stop", f"Stop the run. {RESUME}", self.stop)))
        self.hide()
        self.lane.changed.connect(self._show_progress)

    def choose_and_start(self) -> None:
        if (dataset := self._bench.dataset) is None:
            return
        method = self._bench.state.setup.method
        if len(dataset.stacks) > 1:
            out = ask.folder(self.window(), "Choose a folder for the stacks")
        else:
            out = ask.save_path(self.window(), "Apply to the whole survey", f"{dataset.stem}_{method.name}.sgy", SEGY)
        if out is not None:
            self.start(out)

    def start(self, out: Path) -> None:
        """A method's standard deviation, if it has one, is written beside its result."""
        request = self._bench.request()
        if request is None or (survey := request.dataset.survey) is None or self.lane.busy:
            return
        several, std = len(request.dataset.stacks) > 1, None
        if request.setup.method.gives_std:
            std = out / "std" if several else out.with_stem(f"{out.stem}_std")

        try:
            self._bench.refuse_inputs(out)
            targets = targets_for(survey.names, out, std, request.dataset.source.paths)
        except SpikeletError as error:
            self._bench.complain(error)
            return
        existing = [target.path for target in targets if target.path.exists()]
        # The file dialog has confirmed `out` itself, but nobody has agreed to lose any other file.
        if others := ", ".join(path.name for path in existing if not same_file(path, out)):
            question = f"The run would write over {others}."
            if not ask.confirm(self.window(), "Apply to survey", question, "Replace", "Cancel"):
                return

        def work(job: Job) -> Report:
            recipe = request.resolved(job.monitor.quiet())
            return run_survey(
                survey, recipe, out, std=std, overwrite=bool(existing), monitor=job.monitor, on_note=job.show
            )

        self._first, self._notes = None, [f"Applying {request.setup.method.label} to {survey.trace_count:,} traces."]
        self._bench.noted.emit(self._notes[0])
        self.lane.submit(work, self._finished, self._bench.complain, self._noted)

    def _noted(self, note: str) -> None:
        self._notes.append(note)
        self._bench.noted.emit(" ".join(self._notes))

    def stop(self) -> None:
        self.lane.cancel()
        self._bench.noted.emit(f"The run was stopped. {RESUME}")

    def _show_progress(self) -> None:
        self.setVisible(self.lane.busy)
        fraction, now, left = self.lane.fraction, time.monotonic(), ""
        if self._first is None and fraction > 0:
            self._first = now, fraction
        elif self._first is not None and fraction > self._first[1] and now - self._first[0] > 1:
            seconds = (1 - fraction) * (now - self._first[0]) / (fraction - self._first[1])
            left = f", {seconds:.0f} s left" if seconds < 100 else f", {seconds / 60:.0f} min left"
        self.text.setText(f"Survey {fraction:.0%}{left}")
        self.progress.setValue(round(1000 * fraction))

    def _finished(self, report: Report) -> None:
        self._bench.noted.emit(
            " ".join([f"Wrote {report.traces:,} traces to {', '.join(map(str, report.outputs))}.", *report.notes])
        )
