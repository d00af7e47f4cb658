"""What the Wiener filter and least squares share: a damping, and its Auto."""

from dataclasses import dataclass, replace
from typing import Self

from spikelet.core.progress import Monitor
from spikelet.core.settings import AUTO, Auto, setting
from spikelet.methods.base import Method, Problem
from spikelet.numerics.coherence import signal_and_noise
from spikelet.numerics.inverse import best_damping

DAMPING_IF_ESTIMATED = 0.01, "since an estimated wavelet's weak flanks are uncertain"
"""The least that Auto chooses then, and why."""


@dataclass(frozen=True)
class Damped(Method):
    main = "damping"

    damping: float | Auto = setting(
        0.03,
        "Damping",
        "A fraction of the wavelet's peak power. More is calmer and blunter; less is sharper and noisier.",
        span=(1e-4, 1.0),
        limits=(1e-9, 1e3),
        log=True,
        auto=True,
    )

    def resolve(self, problem: Problem, monitor: Monitor) -> tuple[Self, tuple[str, ...]]:
        if self.damping != AUTO:
            return self, ()
        spectra = signal_and_noise(problem.data, problem.dt)
        damping = float(f"{best_damping(spectra, problem.wavelet, self.parameter('damping').span):.3g}")
        note = (
            f"Auto set the damping to {damping:g}, which gives the least expected error at the S/N of "
            f"{spectra.snr:.3g} that the coherence of neighbouring traces shows."
        )
        if problem.wavelet.estimated and damping < DAMPING_IF_ESTIMATED[0]:
            damping, reason = DAMPING_IF_ESTIMATED
            note = f"Auto set the damping to {damping:g}, {reason}. The S/N of {spectra.snr:.3g} would allow less."
        return replace(self, damping=damping), (note,)
