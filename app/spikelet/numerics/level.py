"""How amplitudes vary with time, for priors that must not erase weak, deep events."""

import numpy as np
from scipy import fft

from spikelet.core.arrays import Array

_WINDOW = 1.0  # seconds under a Hann taper, which is half as wide at half its height
_FLOOR = 1e-3  # of the highest level
_STEEPEST = 3.0  # nepers a second, or 26 dB: a gain that falls faster would lift the noise beside a lone event
_SAMPLE = 64  # traces


def spread_sample(data: Array, count: int = _SAMPLE) -> Array:
    """Up to `count` live traces, evenly spaced."""
    live = np.flatnonzero(data.any(axis=1))
    return np.asarray(data[live[np.linspace(0, len(live) - 1, min(count, len(live))).astype(np.intp)]])


def trace_power(data: Array) -> Array:
    """Each trace's mean square in float64, with muted samples left out."""
    return np.asarray(np.square(data, dtype=np.float64).sum(axis=1) / np.maximum(np.count_nonzero(data, axis=1), 1))


def smooth_level(data: Array, dt: float) -> Array:
    """The RMS amplitude of a typical live trace at each sample: smooth, above zero, and blind to mutes."""
    traces = spread_sample(data).astype(np.float64)
    samples = traces.shape[1]
    balanced = traces / np.sqrt(trace_power(traces))[:, None]
    counts = np.count_nonzero(balanced, axis=0)
    half = min(samples, max(1, round(_WINDOW / (2 * dt))))
    taper = np.cos(np.pi * np.arange(-half, half + 1) * min(dt / _WINDOW, 0.25)) ** 2
    size = fft.next_fast_len(samples + 2 * half, real=True)
    # Amplitudes are smoothed rather than powers, so that one strong event casts less of a shadow.
    sums = np.stack([np.sqrt(np.square(balanced).sum(axis=0) * counts), counts])
    amplitude, weight = fft.irfft(fft.rfft(sums, size) * fft.rfft(taper, size), size)[:, half : half + samples]
    known = np.flatnonzero(weight > 1e-3 * weight.max())
    level = np.interp(np.arange(samples), known, amplitude[known] / weight[known])
    logs, slope = np.log(np.maximum(level, _FLOOR * level.max())), _STEEPEST * dt * np.arange(samples)
    falling = np.maximum.accumulate(logs + slope) - slope
    level = np.exp(np.maximum.accumulate((falling - slope)[::-1])[::-1] + slope)
    return np.asarray(level * np.sqrt(np.median(trace_power(traces / level))))
