"""Loops along dipping events, on a periodic time axis.

S moves a trace onto the times of the next: (S r)[t] = r(t − dip[t]), by five-point Lagrange interpolation. Then
(C r)[x] = r[x + 1] − S r[x]. Each stretch of samples whose dips round to the same whole number is one contiguous loop;
`ends` says where the stretch that starts at a sample ends. Indices are unsigned so that those loops are vectorised.
"""

import numpy as np
from numba import njit

from spikelet.core.arrays import Array

_FAST = {"reassoc", "contract"}

# Row k holds the polynomial, from its constant term up, that weighs the sample k − 2 from the nearest one.
_TAPS = (
    np.array([[0, 2, -1, -2, 1], [0, -16, 16, 4, -4], [24, 0, -30, 0, 6], [0, 16, 16, -4, -4], [0, -2, -1, 2, 1]]) / 24
).astype(np.float32)


@njit(nogil=True, cache=True)
def find_ends(dips: Array, ends: Array) -> None:
    for x in range(len(dips)):
        end = size = dips.shape[1]
        for t in range(size - 1, -1, -1):
            if t < size - 1 and np.rint(dips[x, t]) != np.rint(dips[x, t + 1]):
                end = t + 1
            ends[x, t] = end


@njit(nogil=True, cache=True, fastmath=_FAST)
def _move(row: Array, dips: Array, ends: Array, adjoint: bool, wide: Array, out: Array) -> None:
    """out = S row, or Sᵀ row. `wide` is scratch, longer than a row by a margin on each side that no dip crosses."""
    size = len(row)
    margin = (len(wide) - size) // 2
    lead = np.uint64(margin)
    if adjoint:
        for i in range(len(wide)):
            wide[i] = 0
    else:
        for i in range(size):
            wide[lead + np.uint64(i)] = row[i]
        for i in range(size):
            out[i] = 0
        for i in range(margin):
            wide[i], wide[margin + size + i] = row[size - margin + i], row[i]
    start = 0
    while start < size:
        first, count, whole = np.uint64(start), np.uint64(ends[start] - start), np.rint(dips[start])
        for k in range(5):
            c0, c1, c2, c3, c4 = _TAPS[k, 0], _TAPS[k, 1], _TAPS[k, 2], _TAPS[k, 3], _TAPS[k, 4]
            source = np.uint64(start + margin - int(whole) + k - 2)
            if adjoint:
                for j in range(count):
                    u = whole - dips[first + j]
                    wide[source + j] += (c0 + u * (c1 + u * (c2 + u * (c3 + u * c4)))) * row[first + j]
            else:
                for j in range(count):
                    u = whole - dips[first + j]
                    out[first + j] += (c0 + u * (c1 + u * (c2 + u * (c3 + u * c4)))) * wide[source + j]
        start = ends[start]
    if adjoint:
        for i in range(size):
            out[i] = wide[lead + np.uint64(i)]
        for i in range(margin):
            out[size - margin + i] += wide[i]
            out[i] += wide[margin + size + i]


@njit(nogil=True, cache=True, fastmath=_FAST)
def roughness(r: Array, dips: Array, ends: Array, weights: Array, scratch: Array, wide: Array) -> None:
    """Replace `r` by Cᵀ diag(weights) C r. `scratch` is three rows."""
    size = r.shape[1]
    step, moved, before = scratch[0], scratch[1], scratch[2]
    for t in range(size):
        before[t] = 0
    for x in range(len(dips)):
        _move(r[x], dips[x], ends[x], False, wide, moved)
        for t in range(size):
            step[t] = weights[x, t] * (r[x + 1, t] - moved[t])
        _move(step, dips[x], ends[x], True, wide, moved)
        for t in range(size):
            r[x, t] = before[t] - moved[t]
            before[t] = step[t]
    for t in range(size):
        r[len(dips), t] = before[t]


@njit(nogil=True, cache=True, fastmath=_FAST, error_model="numpy")
def factorise(own: Array, dips: Array, ends: Array, weights: Array, scratch: Array, wide: Array, out: Array) -> None:
    """Fill `out` with D⁻¹, where LDLᵀ ≈ diag(own) + Cᵀ diag(weights) C and each pivot is lumped onto its diagonal."""
    size = out.shape[1]
    excess, pull = scratch[0], scratch[1]
    for t in range(size):
        excess[t] = own[0]
    for x in range(len(dips)):
        _move(weights[x], dips[x], ends[x], True, wide, pull)
        for t in range(size):
            out[x, t] = np.float32(1) / (excess[t] + abs(pull[t]))
            pull[t] = excess[t] * out[x, t]
        _move(pull, dips[x], ends[x], False, wide, excess)
        for t in range(size):
            excess[t] = own[x + 1] + weights[x, t] * abs(excess[t])
    for t in range(size):
        out[len(dips), t] = np.float32(1) / excess[t]


@njit(nogil=True, cache=True, fastmath=_FAST)
def sweep(r: Array, dips: Array, ends: Array, weights: Array, scratch: Array, wide: Array, inverses: Array) -> None:
    """Replace `r` by L⁻ᵀD⁻¹L⁻¹ r, which is symmetric and positive whatever the dips."""
    size = r.shape[1]
    pull, moved = scratch[0], scratch[1]
    for t in range(size):
        r[0, t] *= inverses[0, t]
    for x in range(len(dips)):
        _move(r[x], dips[x], ends[x], False, wide, moved)
        for t in range(size):
            r[x + 1, t] = (r[x + 1, t] + weights[x, t] * moved[t]) * inverses[x + 1, t]
    for x in range(len(dips) - 1, -1, -1):
        for t in range(size):
            pull[t] = weights[x, t] * r[x + 1, t]
        _move(pull, dips[x], ends[x], True, wide, moved)
        for t in range(size):
            r[x, t] += inverses[x, t] * moved[t]
