"""Reads the lags for predictive deconvolution from autocorrelations. Lags are in samples."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from spikelet.core.arrays import Array

_WEAKEST = 0.3  # correlation that counts as an echo; beds alone seldom give as much


class Lags(NamedTuple):
    first: int
    last: int
    period: int | None = None  # of the echo that they cover; None if they only shorten the wavelet
    strength: float = 0.0  # the correlation at that period


def suggested_lags(correlations: Array) -> Lags:
    """From (traces, lags) autocorrelations that start at 1: lags that cover an echo, or else the wavelet's tail."""
    mean = correlations.mean(axis=0)
    longest = len(mean) - 1
    crossings = np.flatnonzero(np.diff(mean > 0)) + 1
    cycle = int(crossings[1]) if len(crossings) > 1 else max(1, longest // 4)  # the second zero crossing
    if (period := _period(mean, cycle)) is None:
        return Lags(cycle, min(longest, 6 * cycle))
    # The water's depth may change along the line, so find the same peak on each trace.
    near = np.arange(period - cycle, min(longest, period + cycle) + 1)
    periods = near[(correlations[:, near] * np.sign(mean[period])).argmax(axis=1)]
    early, late = np.percentile(periods, (5, 95))
    # Ringing at both source and receiver correlates more strongly than any seabed reflects, and leaves a second echo
    # that the first does not explain.
    square = mean[period] ** 2
    twice = 2 * late < longest and (square > 0.5 or mean[2 * period] - square < -0.2 * (1 - square))
    margin = max(1, cycle // 4)
    last = min(longest, round(late * (2 if twice else 1)) + margin)
    return Lags(max(1, round(early) - margin), last, period, float(mean[period]))


def _period(mean: Array, cycle: int) -> int | None:
    """The lag of the strongest peak that stands clear of the wavelet's own ringing, if any does."""
    both = np.concatenate([mean, np.zeros(2 * len(mean)), mean[:0:-1]])
    envelope = 2 * np.abs(fft.ifft(fft.rfft(both), len(both)))[: len(mean)]
    beyond = (envelope > 1.5 * np.minimum.accumulate(envelope)) & (np.arange(len(mean)) > cycle)
    peaks = np.abs(mean) * beyond
    if not beyond.any() or peaks.max() < max(_WEAKEST, 2 * float(np.median(envelope[cycle:]))):
        return None
    return int(peaks.argmax())
