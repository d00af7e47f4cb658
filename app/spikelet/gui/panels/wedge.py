"""Keeps the wedge under the present wavelet, method and settings."""

from PySide6.QtCore import QObject

from spikelet.analysis.wedge import try_on_wedge
from spikelet.core.errors import SpikeletError
from spikelet.gui.plots.wedge import WedgeChart
from spikelet.gui.state.model import State
from spikelet.gui.theme import Look
from spikelet.gui.workbench import LIVE_GRACE, Workbench


class WedgePanel(QObject):
    def __init__(self, bench: Workbench, look: Look) -> None:
        super().__init__(bench)
        self._bench = bench
        self.lane = bench.new_lane(one_core=True)
        self._asked: object = None
        self.chart = WedgeChart(look)
        bench.fitted.connect(self._fitted)
        bench.pictured.connect(self._refresh)
        bench.store.changed.connect(self._state_changed)

    def _state_changed(self, old: State, new: State) -> None:
        if old.display != new.display:
            self.chart.display = new.display
            self.chart.invalidate()
        if (old.wedge, old.stack) != (new.wedge, new.stack):
            self._refresh()

    def _fitted(self) -> None:
        """A quick method's wedge comes just after its picture. A slow one's does not wait."""
        if self._bench.fit is not None and self._bench.fit.method.slow:
            self._refresh()

    def _refresh(self) -> None:
        state, fit = self._bench.state, self._bench.fit
        if fit is None:
            return
        asked = (
            state.wedge,
            fit.method.for_stack(state.stack),
            fit.wavelets[state.stack][0],
            fit.request.setup.band.band,
        )
        if asked != self._asked:
            self._asked = asked
            self.lane.submit(
                lambda job: try_on_wedge(*asked, job.monitor), self.chart.show_trial, self._refused, grace=LIVE_GRACE
            )

    def _refused(self, error: SpikeletError) -> None:
        self.chart.show_message(f"These settings do not run on the wedge. {error}")
