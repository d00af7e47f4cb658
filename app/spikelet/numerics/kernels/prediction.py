"""Loops for predictive deconvolution."""

import numpy as np
from numba import njit

from spikelet.core.arrays import Array

_FAST = {"reassoc", "contract"}
_TILE = 2048  # samples that stay in the nearest cache while every lag passes over them


@njit(nogil=True, cache=True, fastmath=_FAST)
def autocorrelate(data: Array, out: Array) -> None:
    """Fill `out` (traces, a multiple of 4 lags) with each trace's autocorrelation over its value at lag 0."""
    samples, lags = data.shape[1], out.shape[1]
    trace = np.zeros(samples + lags)
    for x in range(len(data)):
        for i in range(samples):
            trace[i] = data[x, i]
        for lag in range(lags):
            out[x, lag] = 0
        for start in range(0, samples, _TILE):
            tile = trace[start : min(start + _TILE, samples)]
            for lag in range(0, lags, 4):
                at = start + lag
                t0, t1, t2, t3 = trace[at:], trace[at + 1 :], trace[at + 2 :], trace[at + 3 :]
                s0, s1, s2, s3 = out[x, lag], out[x, lag + 1], out[x, lag + 2], out[x, lag + 3]
                for i in range(len(tile)):
                    s0 += tile[i] * t0[i]
                    s1 += tile[i] * t1[i]
                    s2 += tile[i] * t2[i]
                    s3 += tile[i] * t3[i]
                out[x, lag], out[x, lag + 1], out[x, lag + 2], out[x, lag + 3] = s0, s1, s2, s3
        scale = 1 / out[x, 0] if out[x, 0] > 0 else 0.0
        for lag in range(lags):
            out[x, lag] *= scale


@njit(nogil=True, cache=True, fastmath=_FAST)
def levinson(correlations: Array, gap: int, prewhitening: float, out: Array) -> None:
    """Fill `out` (traces, n) with each p that solves Toeplitz(φ₀…φₙ₋₁) p = (φ_gap…), or zeros where φ₀ is 0."""
    count = out.shape[1]
    forward, backward = np.zeros(count), np.zeros(count + 1)
    for x in range(len(out)):
        phi, p = correlations[x], out[x]
        for i in range(count):
            p[i] = forward[i] = backward[i] = 0.0
        power = phi[0] * (1 + prewhitening)
        if power <= 0:
            continue
        forward[0] = backward[count - 1] = 1.0
        p[0] = phi[gap] / power
        later = phi[1:]
        for order in range(1, count):
            mirrored, previous = backward[count - 1 - order :], backward[count - order :]
            error = misfit = 0.0
            for i in range(order):
                error += previous[i] * later[i]
                misfit += p[i] * phi[np.uint64(order - i)]
            reflection = error / power
            power *= 1 - reflection * reflection
            if power <= 1e-13 * phi[0]:  # the trace is already predicted to within rounding
                break
            step = (phi[gap + order] - misfit) / power
            for i in range(order + 1):
                ahead, behind = forward[i], mirrored[i]
                forward[i] = ahead - reflection * behind
                mirrored[i] = behind - reflection * ahead
                p[i] += step * mirrored[i]


@njit(nogil=True, cache=True, fastmath={"contract"})
def subtract_prediction(data: Array, filters: Array, gap: int, out: Array) -> None:
    """out[t] = data[t] − Σ_k filters[k]·data[t − gap − k], with one filter for each trace."""
    samples, count = data.shape[1], filters.shape[1]
    lead = gap + count + 4
    trace, taps = np.zeros(lead + samples, np.float32), np.zeros(count + 4, np.float32)
    body = trace[lead:]
    for x in range(len(data)):
        row = out[x]
        for i in range(samples):
            body[i] = data[x, i]
        for i in range(samples):
            row[i] = body[i]
        for k in range(count):
            taps[k] = filters[x, k]
        for start in range(0, samples, _TILE):
            tile = row[start : start + _TILE]
            for k in range(0, count, 4):
                at = lead + start - gap - k
                t0, t1, t2, t3 = trace[at:], trace[at - 1 :], trace[at - 2 :], trace[at - 3 :]
                p0, p1, p2, p3 = taps[k], taps[k + 1], taps[k + 2], taps[k + 3]
                for i in range(len(tile)):
                    tile[i] -= p0 * t0[i] + p1 * t1[i] + p2 * t2[i] + p3 * t3[i]
