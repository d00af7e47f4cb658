"""Damped least squares."""

from dataclasses import dataclass

from spikelet.core.progress import Monitor
from spikelet.methods.base import Calibration, Problem, Solution
from spikelet.methods.damped import Damped
from spikelet.numerics.least_squares import damped_least_squares


@dataclass(frozen=True)
class LeastSquares(Damped):
    """(WᵀW + damping·P·I) r = Wᵀd."""

    name = "least-squares"
    label = "Least squares"
    summary = "Fits each trace with the smallest reflectivity that explains it. Like Wiener, but exact at the ends."

    def solve(self, problem: Problem, calibration: Calibration, monitor: Monitor) -> list[Solution]:
        return [Solution(damped_least_squares(problem.data, problem.wavelet, float(self.damping), monitor))]
