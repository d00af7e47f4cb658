"""A generated section together with what made it."""

from dataclasses import dataclass

from spikelet.core.arrays import Array
from spikelet.core.section import Section
from spikelet.core.wavelet import Wavelet
from spikelet.numerics.filters import convolve
from spikelet.synthetic.noise import with_noise


@dataclass(frozen=True, eq=False)
class Synthetic:
    section: Section  # what would be recorded
    truth: Section  # the reflectivity
    wavelet: Wavelet
    horizons: Array | None = None  # (horizons, traces) in seconds


def record(reflectivity: Array, wavelet: Wavelet, snr: float | None, seed: int = 0, coloured: bool = True) -> Synthetic:
    """Convolve, then add noise in the wavelet's band or, if not `coloured`, white. With no `snr`, add none."""
    truth = Section(reflectivity, wavelet.dt)
    data = convolve(truth.data, wavelet)
    if snr is not None:
        data = with_noise(data, snr, seed, wavelet if coloured else None)
    return Synthetic(truth.with_data(data), truth, wavelet)
