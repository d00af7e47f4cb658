"""Damped least squares in time, by one banded factorisation for all traces."""

import numpy as np
from scipy import fft

from spikelet.core.arrays import Array
from spikelet.core.progress import Monitor
from spikelet.core.wavelet import Wavelet
from spikelet.numerics.filters import padded_size
from spikelet.numerics.parallel import for_blocks


def damped_least_squares(data: Array, wavelet: Wavelet, damping: float, monitor: Monitor) -> Array:
    """Solve (WᵀW + damping·P·I) r = Wᵀd for each trace, in float64."""
    from scipy import linalg

    count = data.shape[1]
    band = _gram_band(wavelet, count)
    band[0] += damping * wavelet.peak_power
    factor = linalg.cholesky_banded(band, lower=True)
    size = padded_size(count, len(wavelet.samples))
    adjoint = wavelet.spectrum(size).conj()
    out = np.empty(data.shape, np.float32)

    def work(block: slice) -> None:
        right = fft.irfft(fft.rfft(data[block].astype(np.float64), size) * adjoint, size)[:, :count]
        out[block] = linalg.cho_solve_banded((factor, True), right.T, check_finite=False).T

    for_blocks(work, len(data), 32, monitor)
    return out


def _gram_band(wavelet: Wavelet, count: int) -> Array:
    """Row k is the kth diagonal of WᵀW: the wavelet's autocorrelation, less the part that falls off the trace."""
    w, first_tap = wavelet.samples, wavelet.origin - np.arange(count)
    band = np.empty((min(count, len(w)), count))
    for k, row in enumerate(band):
        sums = np.concatenate([np.zeros(k + 1), np.cumsum(w[k:] * w[: len(w) - k])])
        row[:] = sums[(first_tap + count).clip(0, len(w))] - sums[first_tap.clip(0, len(w))]
    return band
