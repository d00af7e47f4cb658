"""Writing sections, wavelets, filters and recipes."""

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from spikelet.core.errors import SpikeletError
from spikelet.core.section import Section
from spikelet.core.wavelet import Wavelet
from spikelet.gui.commands.imports import RECIPES
from spikelet.gui.dialogs import ask
from spikelet.gui.jobs.lane import Job
from spikelet.gui.jobs.solving import Request, solve
from spikelet.gui.panels.wavelet import wavelet_on_show
from spikelet.gui.workbench import Workbench
from spikelet.io.recipe_file import save_recipe
from spikelet.io.seismic import write
from spikelet.io.wavelet_file import FORMS, write_wavelet
from spikelet.processing.result import Result

SEGY = "SEG-Y (*.sgy *.segy)"


class Part(StrEnum):
    RESULT = "result"
    RESIDUAL = "residual"
    DEVIATION = "standard deviation"

    def of(self, result: Result) -> Section:
        if self is Part.RESULT:
            return result.section
        data = result.residual if self is Part.RESIDUAL else result.std
        if data is None:
            raise SpikeletError(f"{result.method.label} gives no standard deviation. Choose a method that does.")
        return result.as_section(data, self.value)


def _name_for(request: Request, stack: int, part: Part) -> str:
    """A name that no other line, stack or part would be offered."""
    dataset = request.dataset
    words = [dataset.stem if dataset.survey is None else dataset.survey.names[stack]]
    words += [f"{dataset.line.direction}{dataset.line.number}"] if dataset.line else []
    return "_".join([*words, request.setup.method.name, *[part.name.lower()] * (part is not Part.RESULT)])


class Exports(QObject):
    """What is written is always of the present settings, even if their solve has not finished on screen."""

    def __init__(self, window: QWidget, bench: Workbench) -> None:
        super().__init__(window)
        self._window, self._bench = window, bench
        self._lane = bench.new_lane("Exporting")

    @property
    def busy(self) -> bool:
        return self._lane.busy

    def section(self, part: Part) -> None:
        request, before, stack = self._bench.request(), self._bench.outcome, self._bench.state.stack
        if request is not None:
            name = _name_for(request, stack, part)
            path = ask.save_path(self._window, f"Export the {part}", f"{name}.sgy", SEGY, "Seismic Unix (*.su)")
            self.write(path, lambda path, job: write(path, part.of(solve(request, job.monitor, before).results[stack])))

    def recipe(self) -> None:
        if (request := self._bench.request()) is not None:
            source = next(iter(request.dataset.source.paths), None)
            path = ask.save_path(
                self._window, "Save the recipe", f"{request.dataset.stem}_{request.setup.method.name}.json", RECIPES
            )
            self.write(path, lambda path, job: save_recipe(path, request.resolved(job.monitor), source))

    def wavelet(self) -> None:
        if (shown := wavelet_on_show(self._bench)) is not None:
            self._write_wavelet("wavelet", shown[1])

    def operator(self) -> None:
        if self._bench.result is not None and self._bench.result.operator is not None:
            self._write_wavelet("filter", self._bench.result.operator)

    def _write_wavelet(self, what: str, wavelet: Wavelet) -> None:
        kinds = [f"{name} ({' '.join('*' + suffix for suffix in suffixes)})" for name, suffixes in FORMS.values()]
        if (chosen := ask.save_as(self._window, f"Export the {what}", what, kinds)) is not None:
            form = list(FORMS)[chosen[1]]
            # A suffix that was typed outranks the kind that the dialog happened to show.
            self.write(
                chosen[0],
                lambda path, job: write_wavelet(path, wavelet, form if path.suffix.lower() in FORMS[form][1] else None),
            )

    def write(self, path: Path | None, work: Callable[[Path, Job], object]) -> None:
        """Run `work` in the export lane, unless the dialog was cancelled or `path` is an input."""
        if path is None:
            return
        try:
            if self._lane.busy:
                raise SpikeletError("The last export is still being written. Wait for it, or press Esc to cancel it.")
            self._bench.refuse_inputs(path)
        except SpikeletError as error:
            self._bench.complain(error)
            return
        self._lane.submit(
            lambda job: work(path, job), lambda _: self._bench.noted.emit(f"Wrote {path}."), self._bench.complain
        )
