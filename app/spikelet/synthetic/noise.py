"""Seeded noise at a given S/N."""

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.wavelet import Wavelet
from spikelet.numerics.filters import convolve


def unit_noise(shape: tuple[int, int], seed: int, colour: Wavelet | None = None) -> Array:
    """Gaussian noise of power 1, independent between traces: white, or with the spectrum of the wavelet `colour`."""
    margin = 0 if colour is None else len(colour.samples)
    noise = np.random.default_rng(seed).standard_normal((shape[0], shape[1] + 2 * margin), dtype=np.float32)
    if colour is not None:
        noise = convolve(noise, colour)[:, margin:-margin]
    return noise / np.sqrt(np.mean(np.square(noise)))


def with_noise(clean: Array, snr: float, seed: int, colour: Wavelet | None = None) -> Array:
    """`clean` (traces, samples) plus noise, so that the ratio of their mean powers is `snr`."""
    return (clean + unit_noise(clean.shape, seed, colour) * np.sqrt(np.mean(np.square(clean)) / snr)).astype(np.float32)
