"""Keeps the wedge under the present wavelet, method and settings."""

from functools import partial

from PySide6.QtCore import QObject

from spikelet.analysis.wedge import WedgeModel, WedgeTrial, try_on_wedge
from spikelet.core.errors import SpikeletError
from spikelet.core.wavelet import Wavelet
from spikelet.gui.plots.veil import Veil
from spikelet.gui.plots.wedge import WedgeChart
from spikelet.gui.state.model import State
from spikelet.gui.theme import Look
from spikelet.gui.workbench import LIVE_GRACE, Workbench
from spikelet.methods.base import Method
from spikelet.numerics.filters import Band

_Trial = tuple[WedgeModel, Method, Wavelet, Band | None]


class WedgePanel(QObject):
    def __init__(self, bench: Workbench, look: Look) -> None:
        super().__init__(bench)
        self._bench = bench
        self.lane = bench.new_lane(one_core=True)
        self._asked: _Trial | None = None
        self._shown: _Trial | None = None
        self.chart = WedgeChart(look)
        self._veil = Veil(self._outdated, self.chart)
        bench.fitted.connect(self._fitted)
        bench.pictured.connect(self._refresh)
        bench.store.changed.connect(self._state_changed)

    def _state_changed(self, old: State, new: State) -> None:
        self._veil.check()
        if old.display != new.display:
            self.chart.display = new.display
            self.chart.invalidate()
        if (old.wedge, old.stack) != (new.wedge, new.stack):
            self._refresh()

    def _fitted(self) -> None:
        """A quick method's wedge comes just after its picture. A slow one's does not wait."""
        self._veil.check()
        if self._bench.fit is not None and self._bench.fit.method.slow:
            self._refresh()

    def _wanted(self) -> _Trial | None:
        state, fit = self._bench.state, self._bench.fit
        if fit is None:
            return None
        return state.wedge, fit.method.for_stack(state.stack), fit.wavelets[state.stack][0], fit.request.setup.band.band

    def _outdated(self) -> bool:
        fit = self._bench.fit
        if self.chart.trial is None:
            return False
        return fit is None or fit.request != self._bench.request() or self._shown != self._wanted()

    def _refresh(self) -> None:
        if (asked := self._wanted()) is not None and asked != self._asked:
            self._asked = asked
            self.lane.submit(
                lambda job: try_on_wedge(*asked, job.monitor),
                partial(self._show, asked),
                self._refused,
                grace=LIVE_GRACE,
            )

    def _show(self, asked: _Trial, trial: WedgeTrial) -> None:
        self._shown = asked
        self.chart.show_trial(trial)
        self._veil.renew()

    def _refused(self, error: SpikeletError) -> None:
        self.chart.show_message(f"These settings do not run on the wedge. {error}")
        self._veil.renew()
