"""Deconvolution with flat coupling between traces: one real tridiagonal system for each frequency."""

import numpy as np
from scipy import fft

from spikelet.core.arrays import Array
from spikelet.core.progress import Monitor
from spikelet.core.wavelet import Wavelet
from spikelet.numerics.inverse import inverse_response, inverse_size, relative_power
from spikelet.numerics.parallel import for_blocks

_BLOCK = 64


def solve_flat(data: Array, live: Array, wavelet: Wavelet, gamma: float, damping: float, monitor: Monitor) -> Array:
    """Minimise ‖M(d − Wr)‖² + damping·P‖Mr‖² + gamma·P‖Cr‖² on a padded time axis. Some trace must be live."""
    count, samples = data.shape
    size = inverse_size(wavelet, damping, samples)
    response = inverse_response(wavelet, damping, size).astype(np.complex64)
    spectra = np.empty((count, size // 2 + 1), np.complex64)
    out = np.empty(data.shape, np.float32)

    def forward(block: slice) -> None:
        np.multiply(fft.rfft(data[block], size), response, out=spectra[block])

    def back(block: slice) -> None:
        out[block] = fft.irfft(spectra[block], size)[:, :samples]

    for_blocks(forward, count, _BLOCK, monitor.part(0, 0.4))
    smooth(spectra, live, (relative_power(wavelet, size) + damping) / max(gamma, 1e-12))
    for_blocks(back, count, _BLOCK, monitor.part(0.6, 1))
    return out


def smooth(spectra: Array, live: Array, stiffness: Array) -> None:
    """Replace `spectra` (traces, frequencies) by the r that solves (a·M + CᵀC) r = a·M·spectra, with a = `stiffness`."""
    rows = spectra.view(np.float32)
    a = np.repeat(stiffness, 2).astype(np.float32)
    carries = np.empty(rows.shape, np.float32)
    held, before = np.zeros_like(a), np.zeros_like(a)
    for x, row in enumerate(rows):
        if live[x]:
            held += a
        row *= a
        row += before
        np.reciprocal(held if x == len(rows) - 1 else held + 1, out=carries[x])
        held *= carries[x]
        row *= carries[x]
        before = row
    for x in range(len(rows) - 2, -1, -1):
        rows[x] += carries[x] * rows[x + 1]


def cross_validated_gamma(data: Array, wavelet: Wavelet, damping: float, span: tuple[float, float]) -> float:
    """The gamma that minimises the sum over frequencies of the logarithm of generalised cross-validation."""
    size = fft.next_fast_len(data.shape[1], real=True)
    power = relative_power(wavelet, size)
    band = np.flatnonzero(power > 0.01)
    band = band[:: max(1, len(band) // 64)]
    energy = np.abs(fft.dct(fft.rfft(data / np.abs(data).max(), size)[:, band], axis=0, norm="ortho")) ** 2
    mu = 2 - 2 * np.cos(np.pi * np.arange(len(data)) / len(data))[:, None]
    gammas = np.geomspace(*span, 31)
    scores = []
    for gamma in gammas:
        rest = (gamma * mu + damping) / (power[band] + gamma * mu + damping)
        scores.append(np.log((energy * rest**2).sum(axis=0) / rest.mean(axis=0) ** 2 + 1e-30).sum())
    return float(gammas[np.argmin(scores)])
