"""A marine line that rings in the water layer."""

from dataclasses import replace

import numpy as np

from spikelet.core.wavelet import Wavelet
from spikelet.synthetic.layered import layered_line
from spikelet.synthetic.model import Synthetic, record
from spikelet.wavelets.analytic import ricker
from spikelet.wavelets.shaping import minimum_phase, unit_peak


def multiples_line(
    traces: int = 240,
    samples: int = 1500,
    period: float = 0.12,
    seabed: float = 0.6,
    snr: float | None = None,
    seed: int = 0,
    wavelet: Wavelet | None = None,
    passes: int = 2,
) -> Synthetic:
    """Layers under water that is `period` seconds deep, two-way. The truth holds the primaries alone.

    Each of the `passes` through the water, down and up, adds echoes of alternating sign that shrink by the `seabed`'s
    reflection coefficient. The wavelet is, by default, a minimum-phase 30 Hz Ricker at 2 ms.
    """
    wavelet = wavelet or unit_peak(minimum_phase(ricker(30, 0.002, 0.16)))
    delay = max(1, round(period / wavelet.dt))
    layers = layered_line(traces, samples, None, seed, wavelet=wavelet).truth
    primaries = layers.data.copy()
    primaries[:, : delay + 1] = 0
    primaries[:, delay] = 0.4 * seabed
    ringing = primaries.copy()
    for _ in range(passes):
        for start in range(delay, samples, delay):
            echo = ringing[:, start : start + delay]
            echo -= np.float32(seabed) * ringing[:, start - delay : start][:, : echo.shape[1]]
    return replace(record(ringing, wavelet, snr, seed), truth=layers.with_data(primaries))
