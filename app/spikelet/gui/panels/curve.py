"""The E-γ dock."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QMenu, QToolButton, QWidget, QWidgetAction

from spikelet.core.errors import SpikeletError
from spikelet.gui.controls.basic import Choice, button, column, configured, holding, label, row, tip
from spikelet.gui.controls.form import Form
from spikelet.gui.dialogs import ask
from spikelet.gui.jobs.curves import Swept, sweep_line
from spikelet.gui.jobs.lane import Job
from spikelet.gui.jobs.reference import reference_for
from spikelet.gui.plots.curve import CurveChart
from spikelet.gui.state.corners import BandChoice
from spikelet.gui.state.model import Against, State
from spikelet.gui.theme import Look
from spikelet.gui.workbench import Workbench
from spikelet.io.curve_file import write_curves
from spikelet.methods import METHODS
from spikelet.methods.base import Method

_SETTLE_MS = 150  # a sweep starts once the other controls have been still for this long
_OVERLAYABLE = [kind for kind in METHODS if kind.main and kind.needs_wavelet and kind.parameter(kind.main).log]


def swept_parameter(state: State) -> str | None:
    method, chosen = state.setup.method, state.curve.parameter
    return next((name for name in (chosen, method.main, *_numeric(method)) if name in _numeric(method)), None)


def _numeric(method: Method) -> list[str]:
    return [name for name, parameter in method.parameters().items() if parameter.kind.numeric and method.uses(name)]


class CurvePanel(QWidget):
    def __init__(self, bench: Workbench, look: Look) -> None:
        super().__init__()
        self._bench = bench
        self.lane = bench.new_lane(after=bench.solver, one_core=True)
        self._keys: list[Hashable] = []
        self._curves: dict[Hashable, Swept] = {}
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self.chart = CurveChart(look)
        self.parameter = Choice("The setting that is swept. Click or drag on the curve to set it.")
        self.against = Choice("With a reference the curve is E. With none it is cross-validation or the L-curve.")
        self.stop = button("■", "Stop the sweep, or run it again.", self._stop_or_resume)
        self.controls = holding(row(self.parameter, self.against, self._options(), self.stop, margin=2))
        self.setLayout(column(self.controls, self.chart, spacing=0))

        self.parameter.activated.connect(lambda: self._choose(parameter=self.parameter.value))
        self.against.activated.connect(self._choose_reference)
        self.chart.picked.connect(self._set_value)
        self._settle.timeout.connect(self.sweep)
        self.lane.changed.connect(self._show_activity)
        bench.pictured.connect(self._mark_value)
        for signal in (bench.line_changed, bench.store.changed):
            signal.connect(self._refresh)

    @property
    def waiting(self) -> bool:
        """Whether a sweep is about to start."""
        return self._settle.isActive()

    def export(self) -> None:
        if not self.chart.swept:
            self._bench.failed.emit("There is no curve to export yet. Choose a method that has a setting to sweep.")
        elif (path := ask.save_path(self, "Export the curves", "curves.csv", "CSV (*.csv)")) is not None:
            try:
                self._bench.refuse_inputs(path)
                write_curves(path, [swept.curve for swept in self.chart.swept])
                self._bench.noted.emit(f"Wrote {path}.")
            except SpikeletError as error:
                self._bench.complain(error)

    def sweep(self) -> None:
        """Compute the curves that are not complete."""
        self._settle.stop()
        state, request = self._bench.state, self._bench.request()
        wanted = self._wanted()
        missing = [(key, *what) for key, what in wanted.items() if not self._is_complete(key)]
        slow = any(method.slow for method, _ in wanted.values())
        if request is None or not missing:
            return

        def work(job: Job) -> None:
            reference = reference_for(request.dataset, state)
            for key, method, parameter in missing:
                one = replace(request, setup=state.setup.with_method(method))
                for swept in sweep_line(one, parameter, reference, state.stack, slow, job.monitor):
                    job.show((key, swept))

        self.lane.submit(work, lambda _: None, self._refused, self._grew)

    def showEvent(self, event: Any) -> None:
        if not self.lane.busy:
            self._settle.start()

    def _options(self) -> QToolButton:
        self.overlays = {kind.name: QCheckBox(kind.label) for kind in _OVERLAYABLE}
        for box in self.overlays.values():
            box.clicked.connect(self._overlay)
        self.fit_scale = configured(
            QCheckBox("Fit the result's scale"), toolTip=tip("For a reference in other units than the result.")
        )
        self.fit_scale.clicked.connect(lambda on: self._choose(fit_scale=on))
        self.band = Form()
        self.band.edited.connect(self._set_band)
        self.band.refused.connect(self._bench.failed)
        self._needs_reference = label("Choose a reference to use these.", quiet=True)
        self._with_reference = holding(
            column(
                label("Overlay", quiet=True),
                *self.overlays.values(),
                label("Reference", quiet=True),
                self.fit_scale,
                self.band,
            )
        )
        page = holding(column(self._needs_reference, self._with_reference, margin=8))
        page.setMinimumWidth(220)
        self._menu = QMenu(self)
        self._page_action = QWidgetAction(self._menu)
        self._page_action.setDefaultWidget(page)
        self._menu.addAction(self._page_action)
        self._menu.addSeparator()
        self._menu.addAction("Export as CSV…", self.export)
        options = button("More", "Overlay other methods, limit the reference's band, or export the curves.")
        options.setMenu(self._menu)
        options.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return options

    def _wanted(self) -> dict[Hashable, tuple[Method, str]]:
        """The method and parameter of each curve, under a key that changes only when the curve would."""
        state = self._bench.state
        method, parameter = state.setup.method, swept_parameter(state)
        if parameter is None:
            return {}
        sweeps = [(method, parameter)]
        if state.curve.against is not Against.NOTHING and method.parameter(parameter).log:
            others = [kind for kind in _OVERLAYABLE if kind.name in state.curve.overlaid and kind is not type(method)]
            sweeps += [(kind(), str(kind.main)) for kind in others]
        request = self._bench.request(replace(state.setup, method=State().setup.method))
        basis = request, state.reference_basis(), any(one.slow for one, _ in sweeps)
        return {(basis, type(one), name, *{**one.values(), name: None}.values()): (one, name) for one, name in sweeps}

    def _is_complete(self, key: Hashable) -> bool:
        return key in self._curves and self._curves[key].complete

    def _refresh(self) -> None:
        state = self._bench.state
        method = state.setup.method
        self._show_controls(state, swept_parameter(state))
        if (keys := list(self._wanted())) != self._keys or not keys:
            self._keys = keys
            self._curves = {key: swept for key, swept in self._curves.items() if key in keys}
            self.lane.cancel()
            self._draw("Sweeping…" * bool(self._bench.dataset) if keys else f"{method.label} has no setting to sweep.")
            if self.isVisible():
                self._settle.start()

    def _mark_value(self) -> None:
        """Marks the value of the picture on show, which costs one redraw for each picture and not for each move."""
        state, result = self._bench.state, self._bench.result
        same = result is not None and type(result.method) is type(state.setup.method)
        name = swept_parameter(state)
        self.chart.show_value(getattr(result.method.for_stack(state.stack), name) if result and same and name else None)

    def _show_controls(self, state: State, parameter: str | None) -> None:
        method, choice, dataset = state.setup.method, state.curve, self._bench.dataset
        self.parameter.offer([(method.parameter(name).label, name) for name in _numeric(method)], parameter)
        self.parameter.setEnabled(parameter is not None)
        references: list[tuple[str, Against | None]] = [("No truth", Against.NOTHING)]
        references += [("Truth", Against.TRUTH)] * bool(dataset and dataset.synthetics)
        references += [("Well", Against.WELL)] * bool(state.wells)
        references += [(choice.file.name, Against.FILE)] if choice.file else []
        self.against.offer([*references, ("A file…", None)], choice.against)
        self._with_reference.setEnabled(choice.against is not Against.NOTHING)
        self._needs_reference.setVisible(choice.against is Against.NOTHING)
        for name, box in self.overlays.items():
            box.setChecked(name in choice.overlaid or name == method.name)
            box.setEnabled(name != method.name)
        self.fit_scale.setChecked(choice.fit_scale or choice.against is Against.WELL)
        self.fit_scale.setEnabled(choice.against is not Against.WELL)
        self.band.show_settings(choice.band)

    def _draw(self, message: str = "") -> None:
        self._mark_value()
        ready = bool(self._keys) and self._keys[0] in self._curves
        self.chart.show_curves([self._curves[key] for key in self._keys if ready and key in self._curves], message)

    def _grew(self, news: tuple[Hashable, Swept]) -> None:
        key, self._curves[key] = news
        self._draw()

    def _refused(self, error: SpikeletError) -> None:
        self.chart.show_curves([], str(error))

    def _show_activity(self) -> None:
        self.stop.setText("■" if self.lane.busy or self.waiting else "▶")
        self.stop.setEnabled(self.lane.busy or not all(map(self._is_complete, self._keys)))

    def _stop_or_resume(self) -> None:
        if self.lane.busy or self.waiting:
            self._settle.stop()
            self.lane.cancel()
            self._draw("Stopped.")
        else:
            self.sweep()

    def _choose(self, gesture: Hashable = None, **changes: Any) -> None:
        self._bench.store.edit(gesture, curve=replace(self._bench.state.curve, **changes))

    def _choose_reference(self) -> None:
        if self.against.value is not None:
            self._choose(against=self.against.value)
        elif paths := ask.open_paths(self, "Choose the reference reflectivity", ask.SEISMIC):
            self._choose(against=Against.FILE, file=paths[0])
        self._refresh()

    def _overlay(self) -> None:
        self._choose(overlaid=tuple(name for name, box in self.overlays.items() if box.isChecked() and box.isEnabled()))

    def _set_band(self, band: BandChoice, name: str) -> None:
        self._choose(("reference band", name), band=band)
        if name == "on":  # the menu keeps its size unless one of its actions changes
            self.band.parentWidget().parentWidget().layout().activate()  # type: ignore[union-attr]
            self._page_action.setVisible(False)
            self._page_action.setVisible(True)

    def _set_value(self, value: float) -> None:
        state = self._bench.state
        if (parameter := swept_parameter(state)) is not None:
            try:
                self._bench.store.edit_setup(
                    ("method", parameter),
                    method=state.setup.method.changed({parameter: value}).with_lags_in_order(parameter),
                )
            except SpikeletError as error:
                self._bench.complain(error)
