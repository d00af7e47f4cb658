"""Wavelets estimated from the traces alone, taking the reflectivity to be white."""

from dataclasses import replace
from typing import Literal

import numpy as np
from scipy import fft

from spikelet.core.section import Section, Window
from spikelet.core.units import checked_number
from spikelet.core.wavelet import Wavelet
from spikelet.numerics.filters import padded_size
from spikelet.wavelets.design import design_traces
from spikelet.wavelets.phase import kurtosis_phase
from spikelet.wavelets.shaping import cosine_taper, half_length, minimum_phase, rotated, unit_peak


def estimate_wavelet(
    section: Section,
    window: Window | None = None,
    length: float | None = None,
    phase: float | Literal["minimum", "auto"] = 0.0,
) -> Wavelet:
    """The wavelet, `length` seconds long and with a peak of 1, that has the traces' spectrum in `window`.

    The length defaults to 0.2 s, kept between 21 and 401 samples. `phase` is a constant in degrees, "minimum", or
    "auto" for the constant that a kurtosis scan finds, which cannot tell polarity.
    """
    if not (isinstance(phase, str) and phase in ("minimum", "auto")):
        phase = checked_number(phase, "phase", 'Give degrees, "minimum" or "auto".')
    data, dt = design_traces(section, window), section.dt
    half = half_length(min(max(0.2, 20 * dt), 400 * dt) if length is None else length, dt)
    half = max(1, min(half, data.shape[1] - 1))
    size = padded_size(max(data.shape[1], 16 * half), 2 * half)
    spectra = fft.rfft(data, size)
    autocorrelation = fft.irfft(np.mean(spectra.real**2 + spectra.imag**2, axis=0, dtype=np.float64), size)
    # A wavelet's autocorrelation is twice as long as it is.
    kept = autocorrelation[np.arange(-2 * half, 2 * half + 1)] * cosine_taper(2 * half, 2 * half, 1)
    power = np.maximum(Wavelet(kept, dt, 2 * half).spectrum(size).real, 0)
    taper = cosine_taper(half, half, 0.7)
    samples = fft.irfft(np.sqrt(power), size)[np.arange(-half, half + 1)] * taper
    wavelet = Wavelet(samples - taper * samples.sum() / taper.sum(), dt, half)
    if phase == "minimum":
        wavelet = minimum_phase(wavelet)
    else:
        wavelet = rotated(wavelet, kurtosis_phase(section, wavelet, window) if phase == "auto" else phase)
    return replace(unit_peak(wavelet), estimated=True)
