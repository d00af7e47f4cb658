"""Linear filters along time, by padded FFT. Traces are the rows of a float32 array."""

from typing import Any

import numpy as np
from scipy import fft

from spikelet.core.arrays import Array
from spikelet.core.errors import SpikeletError
from spikelet.core.progress import UNWATCHED, Monitor
from spikelet.core.wavelet import Wavelet
from spikelet.numerics.parallel import for_blocks

Band = tuple[float, float, float, float]

_BLOCK = 64  # traces whose spectra fit in a core's cache


def padded_size(samples: int, reach: int) -> int:
    """An FFT length at which a filter that reaches `reach` samples either way does not wrap around."""
    return int(fft.next_fast_len(samples + reach, real=True))


def filtered(data: Array, response: Array, size: int, monitor: Monitor = UNWATCHED) -> Array:
    """`data` with its spectrum, at FFT length `size`, multiplied by `response`."""
    out = np.empty(data.shape, np.float32)
    response = response.astype(np.complex64 if np.iscomplexobj(response) else np.float32)

    def work(block: slice) -> None:
        spectra = fft.rfft(data[block], size)
        spectra *= response
        out[block] = fft.irfft(spectra, size, overwrite_x=True)[:, : data.shape[1]]

    for_blocks(work, len(data), _BLOCK, monitor)
    return out


def convolve(data: Array, wavelet: Wavelet) -> Array:
    """W r: each trace convolved with the wavelet about its origin, on the same time axis."""
    size = padded_size(data.shape[1], len(wavelet.samples))
    return filtered(data, wavelet.spectrum(size), size)


def correlate(data: Array, wavelet: Wavelet) -> Array:
    """Wᵀd, the adjoint of `convolve`."""
    size = padded_size(data.shape[1], len(wavelet.samples))
    return filtered(data, wavelet.spectrum(size).conj(), size)


def checked_band(band: Any, dt: float | None = None) -> Band:
    """`band` as four rising corner frequencies in Hz, which pass something below the Nyquist frequency of `dt`."""
    try:
        f1, f2, f3, f4 = (float(corner) for corner in band)
        if isinstance(band, str) or not (0 <= f1 <= f2 <= f3 <= f4 < np.inf and f1 < f4):
            raise ValueError
    except (TypeError, ValueError):
        raise SpikeletError(f"The band is {band!r}. Give four rising frequencies in Hz, like 5,10,70,90.") from None
    if dt is not None and f2 >= 0.5 / dt:
        raise SpikeletError(
            f"The band opens at {f2:g} Hz, but the data hold nothing above {0.5 / dt:g} Hz. Lower its corners."
        )
    return f1, f2, f3, f4


def band_response(frequencies: Array, band: Band) -> Array:
    """A trapezoid: 0 outside the outer corners, 1 between the inner two, and straight ramps between."""
    f1, f2, f3, f4 = band
    rise = (frequencies - f1) / (f2 - f1) if f2 > f1 else frequencies >= f1
    fall = (f4 - frequencies) / (f4 - f3) if f4 > f3 else frequencies <= f4
    return np.clip(np.minimum(rise, fall).astype(float), 0, 1)


def band_pass(data: Array, dt: float, band: Band) -> Array:
    """Zero-phase trapezoid filter."""
    size = padded_size(data.shape[1], data.shape[1])
    return filtered(data, band_response(fft.rfftfreq(size, dt), band), size)


def mute_above(data: Array, starts: Array) -> Array:
    """Zero each trace above its sample in `starts`, in place."""
    if deepest := starts.max():
        data[:, :deepest][np.arange(deepest) < starts[:, None]] = 0
    return data


def mute_like(data: Array, muted: Array) -> Array:
    """Zero each trace, in place, for as long as the same trace of `muted` starts with zeros."""
    return mute_above(data, (muted != 0).argmax(axis=1))
