"""Bringing in wavelets, wells, horizons and recipes, and summing gathers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from spikelet.core.errors import SpikeletError
from spikelet.core.horizon import Horizon
from spikelet.core.units import parse_angles
from spikelet.core.wavelet import Wavelet
from spikelet.gui.commands.projects import Projects
from spikelet.gui.controls.window_field import typed_time
from spikelet.gui.dialogs import ask
from spikelet.gui.dialogs.tie import LAS, TieDialog
from spikelet.gui.jobs.reference import las_of
from spikelet.gui.state.model import PlacedWell, unused_name, without_entry
from spikelet.gui.workbench import Workbench
from spikelet.io.horizon_file import read_horizon
from spikelet.io.las_file import Las
from spikelet.io.recipe_file import load_recipe
from spikelet.io.wavelet_file import IntervalNeeded, read_wavelet
from spikelet.io.well_file import Well
from spikelet.processing.recipe import Recipe, trace_positions

RECIPES = "Recipes (*.json)"


class Imports(QObject):
    def __init__(
        self, window: QWidget, bench: Workbench, projects: Projects, tie_view: Callable[[], TieDialog]
    ) -> None:
        super().__init__(window)
        self._window, self._bench, self._projects, self._tie_view = window, bench, projects, tie_view
        self._lane = bench.new_lane("Reading")
        bench.opened.connect(self._lane.cancel)

    def dropped(self, paths: Sequence[Path]) -> None:
        """Logs and recipes are known by their suffix. Anything else is taken for seismic or a project."""
        suffix = paths[0].suffix.lower()
        if suffix == ".las":
            self.well(paths[0])
        elif suffix == ".json":
            self.recipe(paths[0])
        elif suffix in (".wlt", ".hrs"):
            self.wavelet(paths[0])
        else:
            self._projects.open(paths)

    def _chosen(self, path: Path | None, title: str, kinds: str = ask.ANY) -> Path | None:
        return (
            None
            if self._bench.dataset is None
            else path or next(iter(ask.open_paths(self._window, title, kinds)), None)
        )

    def wavelet(self, path: Path | None = None, dt: float | None = None) -> None:
        if (file := self._chosen(path, "Import a wavelet")) is None:
            return

        def arrived(wavelet: Wavelet) -> None:
            self._bench.store.set(self._bench.state.using(file.stem, wavelet))
            self._bench.noted.emit(" ".join(wavelet.notes))

        self._lane.submit(lambda job: read_wavelet(file, dt), arrived, partial(self._wavelet_refused, file))

    def _wavelet_refused(self, path: Path, error: SpikeletError) -> None:
        try:
            if not isinstance(error, IntervalNeeded) or self._bench.section is None:
                raise error
            usual = f"{self._bench.section.dt * 1000:g}"
            if answer := ask.text(
                self._window, "Import a wavelet", "The file gives no sample interval. What is it, in ms?", usual
            ):
                self.wavelet(path, typed_time(answer))
        except SpikeletError as refusal:
            self._bench.complain(refusal)

    def horizon(self, path: Path | None = None) -> None:
        if (file := self._chosen(path, "Import a horizon")) is not None:
            self._lane.submit(lambda job: read_horizon(file), self._add_horizon, self._bench.complain)

    def _add_horizon(self, horizon: Horizon) -> None:
        bench, state = self._bench, self._bench.state
        assert bench.section is not None
        horizon = replace(horizon, name=unused_name(horizon.name, (one.name for one in state.horizons)))
        bench.store.edit(horizons=(*state.horizons, horizon))
        times, notes = horizon.on(bench.section), list(horizon.notes)
        if not ((times >= bench.section.t0) & (times <= bench.section.times[-1])).any():
            notes.append(
                "None of its picks falls on this line. Check that its numbers and times are those of these data."
            )
        bench.noted.emit(" ".join([f"{horizon.name} has {len(horizon.times):,} picks.", *notes]))

    def remove_horizon(self, index: int) -> None:
        state = self._bench.state
        hung = state.setup.datum == state.horizons[index].name
        setup = replace(state.setup.with_window(None), datum=None) if hung else state.setup
        self._bench.store.edit(horizons=without_entry(state.horizons, index), setup=setup)

    def well(self, path: Path | None = None) -> None:
        dataset = self._bench.dataset
        if dataset is not None and (file := self._chosen(path, "Import a well's logs", LAS)) is not None:
            well = Well(las=str(file.absolute()))
            self._lane.submit(lambda job: las_of(dataset, well), partial(self._add_well, well), self._bench.complain)

    def _add_well(self, well: Well, las: Las) -> None:
        state, section = self._bench.state, self._bench.section
        assert section is not None
        trace = len(section.data) // 2 if state.pinned is None else min(state.pinned, len(section.data) - 1)
        name = unused_name(las.well or Path(well.las).stem, (one.name for one in state.wells))
        self._bench.store.edit(wells=(*state.wells, PlacedWell(name, well, int(trace_positions(section)[trace]))))
        view = self._tie_view()
        view.show_well(len(state.wells))
        if state.pinned is None and len(section.data) > 1:
            view.messages.note("The well has been put at the middle of the line. Type its trace on the left.")

    def recipe(self, path: Path | None = None) -> None:
        dataset = self._bench.dataset
        if dataset is None or (file := self._chosen(path, "Load a recipe", RECIPES)) is None:
            return

        def arrived(loaded: tuple[Recipe, tuple[str, ...]]) -> None:
            recipe, stacks = loaded[0], len(dataset.stacks)
            if len(recipe.wavelets) not in (0, 1, stacks):
                self._bench.failed.emit(
                    f"{file.name} is for {len(recipe.wavelets)} stacks, not {stacks}. Open as many, then load it."
                )
            else:
                self._bench.store.set(self._bench.state.with_recipe(recipe, file.stem))
                self._bench.noted.emit(" ".join(loaded[1]))

        self._lane.submit(
            lambda job: load_recipe(file, next(iter(dataset.source.paths), None)), arrived, self._bench.complain
        )

    def sum_angles(self) -> None:
        if (dataset := self._bench.dataset) is None:
            return
        present = ", ".join(f"{low:g}-{high:g}" for low, high in dataset.source.angles or ((0, 13), (14, 26), (27, 40)))
        prompt = "Ranges of the angle in byte 37, in degrees. Leave it empty for the gathers themselves."
        if (answer := ask.text(self._window, "Sum into angle stacks", prompt, present)) is not None:
            try:
                self._projects.reopen(replace(dataset.source, angles=parse_angles(answer) if answer.strip() else None))
            except SpikeletError as error:
                self._bench.complain(error)
