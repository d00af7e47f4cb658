"""Wavelets estimated from the traces alone, taking the reflectivity to be white."""

import numpy as np
from scipy import fft

from spikelet.core.errors import SpikeletError
from spikelet.core.section import Section, Window
from spikelet.core.wavelet import Wavelet
from spikelet.numerics.filters import padded_size


def estimate_wavelet(section: Section, window: Window | None = None, length: float = 0.2) -> Wavelet:
    """The zero-phase wavelet, `length` seconds long and with a peak of 1, that has the traces' spectrum in `window`."""
    data = section.data[:, section.samples_in(window)].astype(np.float64)
    if not data.any():
        raise SpikeletError("The design window holds only zeros, so it has no wavelet. Move it onto live data.")
    half = max(1, round(length / (2 * section.dt)))
    size = padded_size(max(data.shape[1], 8 * half), 2 * half)
    autocorrelation = fft.irfft(np.mean(np.abs(fft.rfft(data, size)) ** 2, axis=0), size)
    lags = np.arange(-half, half + 1)
    taper = np.hanning(2 * half + 3)[1:-1]
    power = np.abs(Wavelet(autocorrelation[lags] * taper, section.dt, half).spectrum(size))
    samples = fft.irfft(np.sqrt(power), size)[lags] * taper
    samples -= taper * samples.sum() / taper.sum()
    return Wavelet(samples / np.abs(samples).max(), section.dt, half)
