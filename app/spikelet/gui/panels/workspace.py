"""The sections and the docks around them."""

from collections.abc import Collection

from PySide6.QtCore import QByteArray, QObject, Qt
from PySide6.QtWidgets import QMainWindow, QTabWidget, QWidget

from spikelet.gui.controls.dock import dock
from spikelet.gui.panels.compare import ComparePanel
from spikelet.gui.panels.curve import CurvePanel
from spikelet.gui.panels.data import DataPanel
from spikelet.gui.panels.kept import KeptPanel
from spikelet.gui.panels.sections import SectionsPanel
from spikelet.gui.panels.settings import SettingsPanel
from spikelet.gui.panels.spectra import SpectraPanel
from spikelet.gui.panels.trace import TracePanel
from spikelet.gui.panels.wavelet import WaveletPanel
from spikelet.gui.panels.wedge import WedgePanel
from spikelet.gui.plots.chart import Chart
from spikelet.gui.rivals import Comparison, KeptResults
from spikelet.gui.theme import Look
from spikelet.gui.ties import Ties
from spikelet.gui.workbench import Workbench

_CONTROLS = ("data", "settings", "kept")
_BELOW = {"wavelet": 0.8, "spectra": 1.1, "curve": 1.0, "wedge": 1.6}  # shares of the width
_EVIDENCE = (*_BELOW, "trace")
_TRACK = 90  # pixels
_ROOMY = 1600  # pixels of window in which the panels below all fit side by side


class Workspace(QObject):
    def __init__(self, window: QMainWindow, bench: Workbench, look: Look) -> None:
        super().__init__(window)
        self._window, self._bench = window, bench
        self.kept, self.comparison, self.ties = KeptResults(bench), Comparison(bench), Ties(bench)
        self.sections = SectionsPanel(bench, look, self.kept, self.comparison, self.ties)
        self.data, self.settings, self.kept_list = (
            DataPanel(bench, look),
            SettingsPanel(bench),
            KeptPanel(bench, self.kept),
        )
        self.trace = TracePanel(bench, look, self.sections.chart, self.ties)
        self.curve, self.wedge = CurvePanel(bench, look), WedgePanel(bench, look)
        self.wavelet, self.spectra = WaveletPanel(bench, look), SpectraPanel(bench, look, self.kept, self.wedge.lane)
        self.compare = ComparePanel(self.comparison)
        self._before_demo: QByteArray | None = None
        self._before_presenting: QByteArray | None = None
        panels: dict[str, tuple[str, QWidget]] = {
            "data": ("Data", self.data),
            "settings": ("Settings", self.settings),
            "kept": ("Kept results", self.kept_list),
            "trace": ("Trace", self.trace),
            "wavelet": ("Wavelet", self.wavelet),
            "spectra": ("Spectra", self.spectra),
            "curve": ("E-γ curve", self.curve),
            "wedge": ("Wedge", self.wedge.chart),
            "compare": ("Comparison", self.compare),
        }
        headings = {"trace": self.trace.heading, "compare": self.compare.heading}
        self.docks = {name: dock(window, name, *panel, headings.get(name)) for name, panel in panels.items()}
        window.setDockOptions(QMainWindow.DockOption.AllowNestedDocks | QMainWindow.DockOption.AllowTabbedDocks)
        window.setCorner(Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.LeftDockWidgetArea)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        bench.opened.connect(self._fit_data_dock)
        bench.opened.connect(self._uncover_wedge)
        bench.opened.connect(self._fit_trace_dock)

    @property
    def evidence(self) -> list[tuple[Chart, float]]:
        """The charts below the sections, each with its share of the width."""
        return list(
            zip(
                (self.wavelet.chart, self.spectra.chart, self.curve.chart, self.wedge.chart),
                _BELOW.values(),
                strict=True,
            )
        )

    @property
    def charts(self) -> list[Chart]:
        return [self.sections.chart, self.trace.chart, self.trace.confidence, *(chart for chart, _ in self.evidence)]

    @property
    def settled(self) -> bool:
        """Whether every panel has caught up with the settings."""
        return self._bench.idle and not (self.curve.waiting or self.sections.drawing)

    def saved_layout(self) -> QByteArray:
        """The user's own layout, not that of a demo or a presentation."""
        return self._before_demo or self._before_presenting or self._window.saveState()

    def reset(self, shown: Collection[str] = _EVIDENCE, trace_share: float = 0.17) -> None:
        """Lay the docks out afresh for the window's size, with those of the evidence that are in `shown`."""
        window, docks, area = self._window, self.docks, Qt.DockWidgetArea
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        for one in docks.values():
            window.removeDockWidget(one)
            one.setFloating(False)
        for name, one in docks.items():
            side = area.RightDockWidgetArea if name == "trace" else area.BottomDockWidgetArea
            window.addDockWidget(area.LeftDockWidgetArea if name in _CONTROLS else side, one)
            one.setVisible(name in shown or (name in _CONTROLS and self._before_presenting is None))
        below = [name for name in _BELOW if name in shown]
        window.tabifyDockWidget(docks["wedge"], docks["compare"])
        if len(below) == len(_BELOW) and window.width() < _ROOMY:
            window.tabifyDockWidget(docks["wavelet"], docks["spectra"])
            docks["spectra"].raise_()
            below.remove("wavelet")
        left = round(min(290, max(236, 0.15 * window.width())))
        trace = round(trace_share * window.width())
        window.resizeDocks([docks["settings"], docks["trace"]], [left, trace], across)
        room = (window.width() - left) / (sum(_BELOW[name] for name in below) or 1)
        window.resizeDocks([docks[name] for name in below], [round(room * _BELOW[name]) for name in below], across)
        window.resizeDocks([docks[name] for name in below], [round(0.29 * window.height())] * len(below), down)
        self._fit_data_dock()

    def show_for_demo(self, shown: Collection[str], trace_share: float) -> None:
        self._before_demo = self.saved_layout()
        self.reset(shown, trace_share)

    def leave_demo(self) -> None:
        if self._before_demo is not None:
            layout, self._before_demo = self._before_demo, None
            if self._before_presenting is None:
                self._window.restoreState(layout)
            else:
                self._before_presenting = layout

    def present(self, on: bool) -> None:
        """Hide the controls, or bring them back."""
        if on:
            self._before_presenting = self._window.saveState()
        elif self._before_presenting is not None:
            self._window.restoreState(self._before_presenting)
            self._before_presenting = None
        if on or self._before_demo is not None:
            for name in _CONTROLS:
                self.docks[name].setVisible(not on)
        self.curve.controls.setVisible(not on)
        self.spectra.tabs.setVisible(not on)

    def show_wavelet_controls(self) -> None:
        for name in ("settings", "wavelet"):
            self.docks[name].show()
            self.docks[name].raise_()
        self.settings.setCurrentIndex(1)

    def compare_all(self) -> None:
        self.docks["compare"].show()
        self.docks["compare"].raise_()
        self.comparison.start()

    def _uncover_wedge(self) -> None:
        """The comparison is empty for new data, and may lie on top of it."""
        if self.docks["wedge"] in self._window.tabifiedDockWidgets(self.docks["compare"]):
            self.docks["wedge"].raise_()

    def _fit_trace_dock(self) -> None:
        """Widen it, if need be, for a track for each stack."""
        wanted = min(_TRACK * (len(self._bench.state.setup.wavelets) + 1), self._window.width() // 3)
        if self.docks["trace"].width() < wanted:
            self._window.resizeDocks([self.docks["trace"]], [wanted], Qt.Orientation.Horizontal)

    def _fit_data_dock(self) -> None:
        heights = [self.data.sizeHint().height() + 24, round(0.15 * self._window.height())]
        docks = [self.docks[name] for name in ("data", "kept", "settings")]
        self._window.resizeDocks(docks, [*heights, self._window.height() - sum(heights) - 90], Qt.Orientation.Vertical)
