"""Damped least squares in time, by one banded factorisation for all traces."""

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.progress import Monitor
from spikelet.core.wavelet import Wavelet


def damped_least_squares(data: Array, wavelet: Wavelet, damping: float, monitor: Monitor) -> Array:
    """Solve (WᵀW + damping·P·I) r = Wᵀd for each trace."""
    from scipy import fft, linalg, sparse

    from spikelet.numerics.filters import padded_size
    from spikelet.numerics.parallel import for_blocks

    count = data.shape[1]
    lags = np.arange(len(wavelet.samples)) - wavelet.origin
    keep = np.abs(lags) < count
    w = sparse.diags_array(list(wavelet.samples[keep]), offsets=-lags[keep], shape=(count, count)).tocsr()
    normal = w.T @ w
    band = np.array([np.pad(normal.diagonal(-k), (0, k)) for k in range(min(count, len(lags)))])
    band[0] += damping * wavelet.peak_power
    factor = linalg.cholesky_banded(band, lower=True)
    size = padded_size(count, len(lags))
    adjoint = wavelet.spectrum(size).conj()
    out = np.empty(data.shape, np.float32)

    def work(block: slice) -> None:
        right = fft.irfft(fft.rfft(data[block].astype(np.float64), size) * adjoint, size)[:, :count]
        out[block] = linalg.cho_solve_banded((factor, True), right.T, check_finite=False).T

    for_blocks(work, len(data), 64, monitor)
    return out
