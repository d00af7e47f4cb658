"""The menu bar."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from spikelet.core.version import program_version
from spikelet.gui.commands.exports import Part
from spikelet.gui.dialogs.keys import KeysDialog
from spikelet.gui.state.demos import demos
from spikelet.gui.theme import THEMES, Theme

if TYPE_CHECKING:
    from spikelet.gui.main_window import MainWindow

Test = Callable[[], object]


class Menus(QObject):
    """`actions` holds every entry under its text."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._bench = window, window.bench
        self.actions: dict[str, QAction] = {}
        self._enabled: dict[QAction, Test] = {}
        self._checked: dict[QAction, Test] = {}
        for title, fill in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&View", self._view),
            ("&Wavelet", self._wavelet),
            ("&Demos", self._demos),
            ("&Help", self._help),
        ):
            menu = window.menuBar().addMenu(title)
            menu.aboutToShow.connect(self._refresh)
            fill(menu)
        for signal in (window.bench.store.changed, window.bench.opened, window.bench.solved):
            signal.connect(self._refresh)
        self._refresh()

    def _add(
        self,
        menu: QMenu,
        text: str,
        do: Callable[[], object],
        *keys: str,
        enabled: Test | None = None,
        checked: Test | None = None,
    ) -> QAction:
        action = self.actions[text] = menu.addAction(text)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.triggered.connect(lambda: do())
        self._window.addAction(action)  # so that its key works while the menu bar is hidden
        if enabled is not None:
            self._enabled[action] = enabled
        if checked is not None:
            action.setCheckable(True)
            self._checked[action] = checked
        return action

    def _refresh(self) -> None:
        for action, test in self._enabled.items():
            action.setEnabled(bool(test()))
        for action, test in self._checked.items():
            action.setChecked(bool(test()))

    def _listing(self, menu: QMenu, title: str, entries: Callable[[], list[tuple[str, Callable[[], object]]]]) -> None:
        """A submenu that is filled afresh each time it opens."""
        submenu = menu.addMenu(title)

        def fill() -> None:
            submenu.clear()
            for text, do in entries():
                submenu.addAction(text.replace("&", "&&")).triggered.connect(lambda _=False, do=do: do())

        submenu.aboutToShow.connect(fill)
        self._enabled[submenu.menuAction()] = entries

    def _file(self, menu: QMenu) -> None:
        window, bench, add = self._window, self._bench, partial(self._add, menu)
        projects, imports, exports = window.projects, window.imports, window.exports

        def files() -> int:
            return len(bench.dataset.source.paths) if bench.dataset else 0

        add("Open…", projects.choose_and_open, "Ctrl+O")
        self._listing(
            menu, "Open recent", lambda: [(str(path), partial(projects.open, [path])) for path in projects.recent]
        )
        add("Open the example", projects.open_example)
        add("Save project", projects.save, "Ctrl+S")
        add("Save project as…", projects.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        add("Headers…", window.show_headers, "Ctrl+I", enabled=files)
        add("Read it differently…", projects.read_differently, enabled=files)
        add("Sum gathers into angle stacks…", imports.sum_angles, enabled=lambda: files() == 1)
        add("Import a well…", imports.well)
        add("Import a horizon…", imports.horizon)
        menu.addSeparator()
        add("Load a recipe…", imports.recipe)
        add("Save the recipe…", exports.recipe)
        add(
            "Apply to survey…",
            window.survey_run.choose_and_start,
            enabled=lambda: files() and not window.survey_run.lane.busy,
        )
        menu.addSeparator()
        add("Export the result…", partial(exports.section, Part.RESULT), "Ctrl+E")
        add("Export the residual…", partial(exports.section, Part.RESIDUAL))
        add(
            "Export the standard deviation…",
            partial(exports.section, Part.DEVIATION),
            enabled=lambda: bench.state.setup.method.gives_std,
        )
        add("Export the curves…", window.workspace.curve.export)
        add("Save a figure…", window.figures.save, "Ctrl+Shift+E")
        add("Save a QC report…", window.figures.report)
        menu.addSeparator()
        add("Quit", window.close, "Ctrl+Q")

    def _edit(self, menu: QMenu) -> None:
        window, bench, store, add = self._window, self._bench, self._bench.store, partial(self._add, menu)
        add("Undo", store.undo, "Ctrl+Z", enabled=lambda: store.can_undo)
        add("Redo", store.redo, "Ctrl+Shift+Z", "Ctrl+Y", enabled=lambda: store.can_redo)
        add("Copy the figure", window.figures.copy, "Ctrl+Shift+C")
        menu.addSeparator()
        add("Keep this result", window.workspace.kept.keep, "K")
        add("Compare all methods", window.workspace.compare_all, "C")
        add("Cancel", window.escape, "Esc")
        add("Solve again", bench.retry, "F5")
        menu.addSeparator()
        add(
            "Restore all killed traces",
            lambda: store.edit_setup(killed=frozenset()),
            enabled=lambda: bench.state.setup.killed,
        )
        self._listing(
            menu,
            "Remove a horizon",
            lambda: [
                (one.name, partial(window.imports.remove_horizon, n)) for n, one in enumerate(bench.state.horizons)
            ],
        )

    def _view(self, menu: QMenu) -> None:
        window, bench, add = self._window, self._bench, partial(self._add, menu)
        sections = window.workspace.sections
        add("Fit the section", sections.chart.fit, "Home")
        add("Flip between sections", window.press_space, "Space")
        for text, key, lines in (("Previous line or demo step", "PgUp", -1), ("Next line or demo step", "PgDown", 1)):
            add(text, partial(window.step, lines), key, enabled=lambda: bench.wanted_line or window.demos.demo)
        menu.addSeparator()
        for title, actions in (
            ("Layout", window.toolbar.layouts),
            ("Style", window.toolbar.styles),
            ("Tool", window.toolbar.tools),
        ):
            menu.addMenu(title).addActions(list(actions.values()))
        menu.addAction(window.toolbar.fit_gain)
        window.addActions([action for action in window.toolbar.actions() if not action.shortcut().isEmpty()])
        for text, key, name in (
            ("AGC", "A", "agc"),
            ("Flip polarity", "N", "flip_polarity"),
            ("Reverse the colours", "R", "reverse"),
        ):
            add(text, partial(self._toggle, name), key, checked=partial(self._is_on, name))
        menu.addSeparator()
        menu.addMenu("Panels").addActions([dock.toggleViewAction() for dock in window.workspace.docks.values()])
        add("Reset the panels", window.workspace.reset)
        themes = QActionGroup(self)
        for name, theme in THEMES.items():
            themes.addAction(
                add(
                    f"{name.capitalize()} theme",
                    partial(window.set_theme, name),
                    checked=partial(self._wears, theme),
                )
            )
        add(
            "Presentation mode", lambda: window.present(not window.presenting), "F11", checked=lambda: window.presenting
        )

    def _is_on(self, flag: str) -> bool:
        return bool(getattr(self._bench.state.display, flag))

    def _toggle(self, flag: str) -> None:
        self._bench.store.edit_display(**{flag: not self._is_on(flag)})

    def _wears(self, theme: Theme) -> bool:
        return self._window.look.theme is theme

    def _wavelet(self, menu: QMenu) -> None:
        window, bench, add = self._window, self._bench, partial(self._add, menu)
        add("Choose and shape…", window.workspace.show_wavelet_controls)
        add("Keep in the list", window.workspace.settings.wavelet.keep_wavelet)
        add("Tie a well…", lambda: window.tie_view().show_well(0) if bench.state.wells else window.imports.well())
        menu.addSeparator()
        add("Import a wavelet…", window.imports.wavelet)
        add("Export the wavelet…", window.exports.wavelet)
        add(
            "Export the method's filter…",
            window.exports.operator,
            enabled=lambda: bench.result and bench.result.operator,
        )

    def _demos(self, menu: QMenu) -> None:
        for name, demo in demos().items():
            self._add(menu, demo.title, partial(self._window.play_demo, name))

    def _help(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, "Keys and mouse", lambda: KeysDialog(window, window.actions()).show(), "?", "F1")
        about = f"Spikelet {program_version()}, a workbench for seismic deconvolution. Every control has a tooltip."
        self._add(menu, "About Spikelet", partial(window.messages.note, about))
