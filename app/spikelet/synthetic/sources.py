"""Wavelets that are not simply zero or minimum phase, and a sparse line on which to find them."""

import numpy as np

from spikelet.core.wavelet import Wavelet
from spikelet.synthetic.layered import sampled_spikes
from spikelet.synthetic.model import Synthetic, record
from spikelet.wavelets.analytic import ricker
from spikelet.wavelets.shaping import rotated, unit_peak


def ricker_with_bubble(
    frequency: float = 25, dt: float = 0.004, period: float = 0.12, strength: float = 0.35
) -> Wavelet:
    """A Ricker wavelet, then an air gun's bubble: three ever weaker, blunter pulses, `period` seconds apart."""
    pulse, bubble = ricker(frequency, dt), ricker(0.6 * frequency, dt)
    delay = max(bubble.origin - pulse.origin, round(period / dt))
    samples = np.zeros(pulse.origin + 3 * delay + bubble.origin + 1)
    samples[: len(pulse.samples)] = pulse.samples
    for number in (1, 2, 3):
        start = pulse.origin + number * delay - bubble.origin
        samples[start : start + len(bubble.samples)] += strength**number * bubble.samples
    return Wavelet(samples, dt, pulse.origin)


def mixed_phase_wavelet(frequency: float = 25, dt: float = 0.004) -> Wavelet:
    """A Ricker wavelet turned by 40°, with a precursor before it and a ghost after it. Time zero is at its peak."""
    pulse, step = rotated(ricker(frequency, dt), 40), max(1, round(0.5 / (frequency * dt)))
    precursor, ghost = np.zeros(2 * step + 1), np.zeros(3 * step + 1)
    precursor[[0, -1]], ghost[[0, -1]] = (-0.3, 1), (1, -0.45)
    samples = np.convolve(pulse.samples, np.convolve(precursor, ghost))
    return unit_peak(Wavelet(samples, dt, int(np.abs(samples).argmax())))


def sparse_line(
    wavelet: Wavelet | None = None,
    traces: int = 160,
    samples: int = 600,
    snr: float | None = 100.0,
    seed: int = 0,
    decay: float = 0.0,
    coloured: bool = False,
) -> Synthetic:
    """Well-parted beds of either sign, which swell and thin, and fade by `decay` dB from top to bottom.

    The wavelet is, by default, `ricker_with_bubble()`.
    """
    rng = np.random.default_rng(seed)
    beds, along = (samples // 6 + 1, 1), np.arange(traces) / 160
    swell = np.sin(rng.uniform(3, 8, beds) * along + rng.uniform(0, 2 * np.pi, beds))
    thicknesses = 6 + rng.exponential(16, beds)
    times = 10 + np.cumsum(thicknesses + np.minimum(0.4 * thicknesses, 5) * swell, axis=0)
    contrasts = rng.choice([-1, 1], beds) * (0.03 + rng.exponential(0.07, beds))
    reflectivity = sampled_spikes(times, contrasts * 10 ** (-decay / 20 * times / samples), samples)
    return record(reflectivity, wavelet or ricker_with_bubble(), snr, seed, coloured)
