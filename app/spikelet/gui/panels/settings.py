"""The dock that holds the controls, a tab for each subject."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget

from spikelet.core.settings import Settings
from spikelet.gui.controls.basic import column, holding, scrolling
from spikelet.gui.controls.form import Form
from spikelet.gui.panels.method import MethodControls
from spikelet.gui.panels.wavelet import WaveletControls
from spikelet.gui.workbench import Workbench


class StateForm(Form):
    """Controls for one of the state's own settings, such as `wedge`."""

    def __init__(self, bench: Workbench, part: str, leave_out: tuple[str, ...] = ()) -> None:
        super().__init__(leave_out)
        self._bench, self._part = bench, part
        self.edited.connect(self._store)
        self.refused.connect(bench.failed)
        bench.store.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        if (settings := getattr(self._bench.state, self._part)) is not self._settings:
            self.show_settings(settings)

    def _store(self, settings: Settings, name: str) -> None:
        self._bench.store.set(replace(self._bench.state, **{self._part: settings}), (self._part, name))  # type: ignore[arg-type]


class SettingsPanel(QTabWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.method, self.wavelet = MethodControls(bench), WaveletControls(bench)
        self.wedge, self.display = (
            StateForm(bench, "wedge"),
            StateForm(bench, "display", ("layout", "style", "product")),
        )
        self.addTab(scrolling(self.method), "Method")
        self.addTab(scrolling(self.wavelet), "Wavelet")
        self.addTab(scrolling(holding(column(self.wedge, None, margin=6))), "Wedge")
        self.addTab(scrolling(holding(column(self.display, None, margin=6))), "Display")
        self.setUsesScrollButtons(False)
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
