"""A layered earth with folds, a fault, a pinch-out and a channel."""

from dataclasses import replace

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.wavelet import Wavelet
from spikelet.synthetic.model import Synthetic, record
from spikelet.wavelets.analytic import ricker

_MARKERS = (0.12, 0.34, 0.56, 0.8)  # depths of the strong, picked boundaries, as fractions of the trace
_MARKER_CONTRASTS = (0.2, -0.19, 0.21, 0.18)


def layered_line(
    traces: int = 480,
    samples: int = 600,
    snr: float | None = 5.0,
    seed: int = 0,
    coloured: bool = True,
    wavelet: Wavelet | None = None,
    steepness: float = 1.0,
) -> Synthetic:
    """A line with four horizons, recorded with `wavelet`, or else a 30 Hz Ricker at 2 ms.

    At a `steepness` of 1 the folds dip by up to about half a sample a trace, whatever the size; at 0 they are flat.
    """
    return layered_cube(1, traces, samples, snr, seed, coloured, wavelet, steepness)


def layered_cube(
    lines: int = 24,
    traces: int = 96,
    samples: int = 300,
    snr: float | None = 5.0,
    seed: int = 0,
    coloured: bool = True,
    wavelet: Wavelet | None = None,
    steepness: float = 1.0,
) -> Synthetic:
    """As `layered_line`, for neighbouring lines laid one after another in one section."""
    rng = np.random.default_rng(seed)
    beds = np.cumsum(3 + rng.exponential(6, samples // 3 + 1)) / samples
    beds = beds[(beds > 0.06) & (beds < 1.1) & (np.abs(beds[:, None] - _MARKERS).min(axis=1) * samples > 5)]
    depths = np.concatenate([_MARKERS, beds])[:, None]
    contrasts = np.concatenate([_MARKER_CONTRASTS, rng.laplace(0, 0.05, len(beds)).clip(-0.15, 0.15)])[:, None]
    y, x = np.divmod(np.arange(lines * traces), traces)
    times = _boundary_times(depths, x, y, traces, samples, steepness)
    # Facies change slowly along each bed, and beds fade as they thin to nothing.
    phases = rng.uniform(0, 2 * np.pi, depths.shape)
    strengths = contrasts * (1 + 0.25 * np.sin((x + 0.6 * y) / rng.uniform(40, 120, depths.shape) + phases))
    onlapping = (depths > _MARKERS[1]) & (depths < _MARKERS[2])
    strengths *= np.where(onlapping, np.clip((times[2] - times) / 4, 0, 1), 1)
    channel_top, channel_base = _channel(x, y, traces, samples, steepness)
    strengths *= ~((times > channel_top) & (times < channel_base))
    fill = 0.16 * np.clip((channel_base - channel_top) / 2, 0, 1)
    times, strengths = np.vstack([times, channel_top, channel_base]), np.vstack([strengths, -fill, fill])
    times += _throw(times / samples, (x + 0.3 * y) / traces) * min(0.03 * samples, 22)
    wavelet = wavelet or ricker(30, 0.002)
    made = record(sampled_spikes(times, strengths, samples), wavelet, snr, seed, coloured)
    return replace(made, horizons=times[: len(_MARKERS)] * wavelet.dt)


def _folds(depths: Array | float, x: Array, y: Array, traces: int, samples: int, steepness: float) -> Array:
    """Relief in samples, which grows with depth. Short traces get tighter folds, so that the dips stay the same."""
    period = min(0.62 * max(traces, 60), 0.55 * samples) / max(1.0, steepness) ** 0.6
    along, across = 2 * np.pi * x / period, 2 * np.pi * y / period
    relief = np.cos(along + 0.4 * across + 0.3) + 0.22 * np.sin(2.1 * along + 1.5 * depths) + 0.5 * np.sin(across)
    return np.asarray(steepness * period / (2 * np.pi) * 0.42 * (0.15 + 0.85 * depths) * relief)


def _boundary_times(depths: Array, x: Array, y: Array, traces: int, samples: int, steepness: float) -> Array:
    """(boundaries, traces) in samples. The third marker rises to the left, and the beds above pinch out against it."""
    rise = min(0.15 * samples, 0.15 * traces) * (1 - np.tanh((x / traces - 0.27) * 5)) / 2
    lifted = np.where(depths >= _MARKERS[2], 1 - 0.8 * (depths - _MARKERS[2]), 0)
    return np.asarray(depths * samples + _folds(depths, x, y, traces, samples, steepness) - rise * lifted)


def _channel(x: Array, y: Array, traces: int, samples: int, steepness: float) -> tuple[Array, Array]:
    """The top and base of a lens of sand, in samples."""
    top = 0.22 * samples + _folds(0.22, x, y, traces, samples, steepness)
    shape = np.clip(1 - (((x + 0.5 * y) / traces - 0.36) / 0.15) ** 2, 0, 1)
    return top, top + min(0.035 * samples, 0.04 * traces) * shape**1.5


def _throw(depths: Array, along: Array) -> Array:
    """A normal fault's share of its full throw: it leans to the right, and dies out towards the surface."""
    return np.asarray((along > 0.62 + 0.14 * depths) * np.clip((depths - 0.1) / 0.3, 0, 1))


def sampled_spikes(times: Array, strengths: Array, samples: int) -> Array:
    """Spikes at fractional `times`, each shared among four samples by cubic weights so that dips show no steps."""
    traces = times.shape[1]
    whole = np.floor(times)
    t = times - whole
    weights = (-t * (t - 1) * (t - 2) / 6, (t * t - 1) * (t - 2) / 2, -t * (t + 1) * (t - 2) / 2, t * (t * t - 1) / 6)
    inside = (whole >= 1) & (whole < samples - 2)
    first = (whole.astype(np.intp) - 1 + np.arange(traces) * samples)[inside]
    index = np.concatenate([first + tap for tap in range(4)])
    values = np.concatenate([(strengths * weight)[inside] for weight in weights])
    return np.bincount(index, values, traces * samples).reshape(traces, samples).astype(np.float32)
