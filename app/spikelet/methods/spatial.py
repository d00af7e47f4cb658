"""Deconvolution with spatial regularisation."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from spikelet.core.progress import Monitor
from spikelet.core.settings import AUTO, Auto, setting
from spikelet.methods.base import Calibration, Method, Problem, Solution
from spikelet.numerics.lateral import cross_validated_gamma, solve_flat


@dataclass(frozen=True)
class Spatial(Method):
    """Minimise ‖M(d − Wr)‖² + damping·P‖Mr‖² + gamma·P‖Cr‖², where M keeps live traces and C differences traces."""

    name = "spatial"
    label = "Spatial"
    summary = "Sharpens while holding neighbouring traces alike, which calms noise and fills dead traces."
    main = "gamma"
    fills_dead = True

    gamma: float | Auto = setting(
        AUTO,
        "γ",
        "How strongly neighbouring traces are held alike. More is cleaner, but smears faults and steep dips; less "
        "keeps detail and noise.",
        span=(1e-3, 100.0),
        limits=(0.0, 1e6),
        log=True,
        auto=True,
    )
    damping: float = setting(
        0.001,
        "Damping",
        "A fraction of the wavelet's peak power. More is calmer and blunter; less is sharper, and may ring.",
        span=(1e-4, 1.0),
        limits=(1e-9, 1e3),
        log=True,
    )

    def reach(self, calibration: Calibration) -> int:
        return int(4 * (float(self.gamma) / self.damping) ** 0.5) + 1

    def resolve(self, problem: Problem, monitor: Monitor) -> tuple[Self, tuple[str, ...]]:
        if self.gamma != AUTO:
            return self, ()
        data = problem.data[problem.live]
        gamma = cross_validated_gamma(data, problem.wavelet, self.damping, self.parameter("gamma").span)
        return replace(self, gamma=gamma), (f"Auto set γ to {gamma:.3g}, by cross-validation between traces.",)

    def solve(self, problem: Problem, calibration: Calibration, monitor: Monitor) -> list[Solution]:
        if not problem.live.any():
            return [Solution(np.zeros_like(problem.data))]
        data = solve_flat(problem.data, problem.live, problem.wavelet, float(self.gamma), self.damping, monitor)
        return [Solution(data)]
