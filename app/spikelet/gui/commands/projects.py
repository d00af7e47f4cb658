"""Opening data and projects, and saving projects."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QRectF, QSettings, Signal
from PySide6.QtWidgets import QWidget

from spikelet.core.errors import SpikeletError
from spikelet.gui.commands.autosave import Autosave
from spikelet.gui.controls.message_bar import MessageBar
from spikelet.gui.dialogs import ask
from spikelet.gui.dialogs.preview import without_keywords
from spikelet.gui.dialogs.reading import ReadingDialog
from spikelet.gui.panels.sections import SectionsPanel
from spikelet.gui.state.dataset import Source
from spikelet.gui.state.examples import BUILT_IN
from spikelet.gui.state.model import State
from spikelet.gui.state.project import SUFFIX, Project, load_project, save_project
from spikelet.gui.workbench import Workbench
from spikelet.io.seismic import AmbiguousFile, Overrides
from spikelet.io.seismic.overrides import NO_OVERRIDES

PROJECTS = f"Spikelet projects (*{SUFFIX})"
_RECENT = 10


class Projects(QObject):
    changed = Signal()  # `path` or `modified`

    def __init__(
        self,
        window: QWidget,
        bench: Workbench,
        sections: SectionsPanel,
        bar: MessageBar,
        settings: QSettings,
        autosaves: Path,
    ) -> None:
        super().__init__(window)
        self._window, self._bench, self._sections, self._bar, self._settings = window, bench, sections, bar, settings
        self.path: Path | None = None
        self.autosave = Autosave(
            bench, autosaves, lambda: replace(self.project(), origin=self.path) if self.modified else None
        )
        self._saved: State | None = bench.state.work()
        self._previews = bench.new_lane()
        self._warning = ""  # about the last project that was asked for
        bench.opened.connect(self._opened)
        bench.ambiguous.connect(self._ask_how_to_read)
        bench.store.changed.connect(self.changed)

    @property
    def modified(self) -> bool:
        return self._bench.dataset is not None and self._bench.state.work() != self._saved

    @property
    def recent(self) -> list[Path]:
        stored = self._settings.value("recent") or []
        return [Path(name) for name in ([stored] if isinstance(stored, str) else stored)]

    def project(self) -> Project:
        dataset, view = self._bench.dataset, self._sections.chart.in_view
        assert dataset is not None
        zoom = None if view == self._sections.chart.bounds else (view.left(), view.top(), view.width(), view.height())
        return Project(dataset.source, self._bench.state, dataset.line, zoom, dataset.fingerprints)

    def mark_saved(self) -> None:
        self._saved = self._bench.state.work()
        self.autosave.schedule()
        self.changed.emit()

    def may_leave(self) -> bool:
        """Offer to save first, unless there is nothing to lose but play on generated data."""
        dataset = self._bench.dataset
        if dataset is None or not self.modified or (dataset.source.example is not None and self.path is None):
            return True
        answer = ask.save_changes(self._window, dataset.name)
        return self.save() if answer else answer is not None

    def choose_and_open(self) -> None:
        kinds = f"Seismic and projects (*.sgy *.segy *.su *.SGY *.SEGY *{SUFFIX});;{ask.ANY}"
        self.open(ask.open_paths(self._window, "Open a line, a cube, angle stacks or a project", kinds, several=True))

    def open(self, paths: Sequence[Path], overrides: Overrides = NO_OVERRIDES) -> None:
        """One project, or one or more stacks."""
        paths = [path.absolute() for path in paths]
        if not paths or not self.may_leave():
            return
        ask.remember_folder(paths[0])
        if paths[0].suffix.lower() not in (SUFFIX, ".json"):
            self._bench.open(Source(tuple(paths), overrides))
        elif len(paths) > 1:
            self._bench.failed.emit(f"{paths[0].name} is a project, and brings its own data. Open it alone.")
        else:
            self.open_project(paths[0])

    def open_project(self, path: Path) -> None:
        self._load(path, lambda project, moved: self._adopt(path.absolute(), saved=not moved))

    def open_example(self) -> None:
        if self.may_leave():
            self._bench.open(Source(example=BUILT_IN))

    def reopen(self, source: Source) -> None:
        """The same files read another way. The settings are kept, unless the stacks are other ones."""
        bench, path = self._bench, self.path
        if bench.dataset is not None and (source.paths, source.angles) == (
            bench.dataset.source.paths,
            bench.dataset.source.angles,
        ):
            bench.open(source, bench.state, bench.dataset.line, partial(self._adopt, path, saved=False))
        elif self.may_leave():
            bench.open(source)

    def read_differently(self) -> None:
        if self._bench.dataset is not None and self._bench.dataset.source.paths:
            self._show_reading_dialog(self._bench.dataset.source, self.reopen)

    def save(self) -> bool:
        return self.save_as() if self.path is None else self.save_to(self.path)

    def save_as(self) -> bool:
        if self._bench.dataset is None:
            return False
        name = self.path.name if self.path else self._bench.dataset.stem + SUFFIX
        path = ask.save_path(self._window, "Save the project", name, PROJECTS)
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        try:
            self._bench.refuse_inputs(path)
            save_project(path, self.project())
        except SpikeletError as error:
            self._bench.complain(error)
            return False
        self._adopt(path)
        return True

    def offer_recovery(self) -> None:
        if orphans := self.autosave.orphans():
            orphan = orphans[0]
            when = time.strftime("%d %B at %H:%M", time.localtime(orphan.stat().st_mtime))
            offers = [("Restore it", partial(self._restore, orphan)), ("Discard it", partial(self._discard, orphan))]
            self._bar.note(f"Spikelet did not close properly, and has unsaved work from {when}.", offers)

    def _restore(self, orphan: Path) -> None:
        def restored(project: Project, moved: bool) -> None:
            self._adopt(project.origin, saved=False)
            orphan.replace(self.autosave.path)
            self.autosave.write()

        if self.may_leave():
            self._bar.clear()
            self._load(orphan, restored)

    def _discard(self, orphan: Path) -> None:
        orphan.unlink(missing_ok=True)
        self._bar.clear()
        self.offer_recovery()

    def _load(self, path: Path, then: Callable[[Project, bool], object]) -> None:
        self._bench.loader.submit(
            lambda job: load_project(path), lambda project: self._open_project(project, then), self._bench.complain
        )

    def _open_project(self, project: Project, then: Callable[[Project, bool], object], moved: bool = False) -> None:
        """`then` is told whether any file was pointed to afresh."""
        if project.missing:
            lost = project.missing[0]

            def locate() -> None:
                if (
                    paths := ask.open_paths(self._window, f"Where is {lost.name} now?", ask.SEISMIC)
                ) and self.may_leave():
                    self._bar.clear()
                    self._open_project(project.relocated(lost, paths[0]), then, moved=True)

            self._warning = f"The project's data are no longer at {lost}. Point to where they are now."
            self._bar.error(self._warning, [("Locate…", locate)])
            return

        def opened() -> None:
            assert self._bench.dataset is not None
            then(project, moved)
            self._sections.first_view = project.view and QRectF(*project.view)
            now = zip(project.source.paths, project.fingerprints, self._bench.dataset.fingerprints, strict=True)
            if changed := ", ".join(path.name for path, before, after in now if before != after):
                self._warning = (
                    f"{changed} is not as it was when the project was saved. "
                    "Check the design window, the wells and the killed traces."
                )
                self._bar.error(self._warning)

        self._bench.open(project.source, project.state, project.line, opened)

    def _adopt(self, path: Path | None, saved: bool = True) -> None:
        self.path = path
        self.mark_saved()
        if not saved:
            self._saved = None
            self.changed.emit()
        if path is not None:
            self._remember(path)

    def _opened(self) -> None:
        self._bar.withdraw(self._warning)
        self._adopt(None)
        if self._bench.dataset is not None and len(paths := self._bench.dataset.source.paths) == 1:
            self._remember(paths[0])

    def _remember(self, path: Path) -> None:
        self._settings.setValue("recent", [str(one) for one in dict.fromkeys([path, *self.recent])][:_RECENT])

    def _ask_how_to_read(self, source: Source, error: AmbiguousFile) -> None:
        self._bench.failed.emit(without_keywords(error))
        self._show_reading_dialog(source, self._bench.open, without_keywords(error), error.readings)

    def _show_reading_dialog(
        self,
        source: Source,
        accept: Callable[[Source], object],
        question: str = "",
        readings: tuple[tuple[str, Overrides], ...] = (),
    ) -> None:
        dialog = ReadingDialog(self._window, self._sections.chart.look, self._previews, source, question, readings)
        dialog.accepted.connect(lambda: accept(dialog.source))
        dialog.show()
