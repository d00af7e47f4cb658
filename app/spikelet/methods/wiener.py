"""The Wiener filter."""

from dataclasses import dataclass

from spikelet.core.progress import Monitor
from spikelet.methods.base import Calibration, Problem, Solution
from spikelet.methods.damped import Damped
from spikelet.numerics.filters import filtered
from spikelet.numerics.inverse import inverse_response, inverse_size


@dataclass(frozen=True)
class Wiener(Damped):
    """R = W̄ D / (|W|² + damping·P)."""

    name = "wiener"
    label = "Wiener"
    summary = "Divides by the wavelet's spectrum, with damping where the wavelet is weak. Quick, trace by trace."

    def solve(self, problem: Problem, calibration: Calibration, monitor: Monitor) -> list[Solution]:
        damping = float(self.damping)
        size = inverse_size(problem.wavelet, damping, problem.data.shape[1])
        return [Solution(filtered(problem.data, inverse_response(problem.wavelet, damping, size), size, monitor))]
