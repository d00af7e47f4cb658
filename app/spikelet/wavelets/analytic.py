"""Zero-phase wavelets given by a formula. Frequencies are in Hz, times in seconds, and each has a peak of 1."""

from numbers import Real

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.errors import SpikeletError
from spikelet.core.section import checked_interval
from spikelet.core.wavelet import Wavelet


def ricker(frequency: float, dt: float, length: float | None = None) -> Wavelet:
    """The Ricker wavelet that peaks at `frequency`. By default it is long enough for its tails to vanish."""
    dt = checked_interval(dt)
    if not isinstance(frequency, Real) or not 0 < frequency < 0.5 / dt:
        raise SpikeletError(f"The frequency is {frequency!r}. Give one in Hz, above 0 and below {0.5 / dt:g}.")
    half = round((length or 3 / frequency) / (2 * dt))
    times: Array = np.arange(-half, half + 1) * dt
    square = (np.pi * frequency * times) ** 2
    return Wavelet((1 - 2 * square) * np.exp(-square), dt, half)
