"""Spiking and gapped predictive deconvolution."""

from dataclasses import dataclass

import numpy as np

from spikelet.core.progress import Monitor
from spikelet.core.section import Window
from spikelet.core.settings import Auto, Kind, setting
from spikelet.core.wavelet import Wavelet
from spikelet.methods.base import Calibration, Method, Problem, Solution
from spikelet.numerics.prediction import autocorrelations, prediction_errors, shared


@dataclass(frozen=True)
class Predictive(Method):
    """The filter is 1 at lag 0 and −p at lags a to b, where Toeplitz(φ₀…φ_{b−a}) p = (φ_a…φ_b)."""

    name = "predictive"
    label = "Predictive"
    summary = "Removes what earlier samples predict: multiples with a long gap, the wavelet's tail with a short one."
    main = "min_lag"
    lags = ("min_lag", "max_lag")
    needs_wavelet = False

    min_lag: float | Auto = setting(
        0.016,
        "Gap",
        "The shortest lag that is predicted. One sample spikes the wavelet and lifts noise; more keeps the wavelet "
        "and removes only later echoes.",
        kind=Kind.TIME,
        span=(0.002, 0.5),
        log=True,
    )
    max_lag: float | Auto = setting(
        0.16,
        "Last lag",
        "The longest lag that is predicted. More reaches longer echoes, but starts to remove geology; less is safer.",
        kind=Kind.TIME,
        span=(0.02, 1.0),
        log=True,
    )
    prewhitening: float = setting(
        0.01,
        "Prewhitening",
        "White noise added for the design, as a fraction of the power. More is gentler; less is sharper and noisier.",
        span=(1e-4, 0.3),
        limits=(0.0, 1e3),
        log=True,
    )
    window: Window | None = setting(
        None,
        "Design window",
        "The times that the filter is designed on. Longer is steadier; shorter suits the target better.",
        kind=Kind.WINDOW,
    )
    average: int = setting(
        1,
        "Average",
        "Traces that share an autocorrelation. More is steadier along the line; fewer follows changes in the source.",
        kind=Kind.INTEGER,
        unit="traces",
        span=(1, 101),
        limits=(1, 10_001),
    )

    def reach(self, calibration: Calibration) -> int:
        return self.average // 2

    def solve(self, problem: Problem, calibration: Calibration, monitor: Monitor) -> list[Solution]:
        gap = max(1, round(float(self.min_lag) / problem.dt))
        last = max(gap, round(float(self.max_lag) / problem.dt))
        correlations = shared(autocorrelations(problem.design_data(self.window), last), self.average)
        data, filters = prediction_errors(problem.data, correlations, gap, self.prewhitening, monitor)
        designed = correlations[:, 0] > 0
        operator = np.zeros(last + 1)
        operator[0], operator[gap:] = 1, -filters.sum(axis=0) / max(1, np.count_nonzero(designed))
        return [Solution(data, operator=Wavelet(operator, problem.dt, 0))]
