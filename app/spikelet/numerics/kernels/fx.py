"""Prediction along a line, with one frequency in each SIMD lane and four traces at a time.

A complex array is a pair of real ones.
"""

from typing import Any

from spikelet.core.arrays import Array
from spikelet.numerics.kernels.lanes import filled, inlined, kernel, load, load4, load_complex, store, store_complex

Pair = tuple[Array, Array]


@inlined
def _get4(pair: Pair, row: int) -> Any:
    return load4(pair[0], row), load4(pair[1], row)


@inlined
def _get(pair: Pair, row: int) -> Any:
    return load(pair[0], row), load(pair[1], row)


@inlined
def _put(pair: Pair, row: int, value: Any) -> None:
    store(pair[0], row, value[0])
    store(pair[1], row, value[1])


@inlined
def _plus(start: Any, a: Any, b: Any) -> Any:
    """start + a b"""
    return start[0] + a[0] * b[0] - a[1] * b[1], start[1] + a[0] * b[1] + a[1] * b[0]


@inlined
def _plus_conjugate(start: Any, a: Any, b: Any) -> Any:
    """start + a b̄"""
    return start[0] + a[0] * b[0] + a[1] * b[1], start[1] - a[0] * b[1] + a[1] * b[0]


@kernel
def _correlate(line: Pair, first: int, count: int, order: int, span: int, sums: Pair) -> None:
    """Fill `sums`, lag after lag, with the autocorrelations of `count` windows of `span` rows, from row `first` on."""
    zero, stride = filled(load(line[0], 0), 0.0), len(sums[0]) // (order + 1)
    for lag in range(order + 1):
        terms, at = span - lag, lag * stride
        # Each window is the end of one segment and the start of the next, so that nothing is ever subtracted.
        for segment in range(0, count, terms):
            value = zero, zero
            for x in range(segment + terms - 1, segment - 1, -1):
                value = _plus_conjugate(value, _get(line, first + x + lag), _get(line, first + x))
                if x < count:
                    _put(sums, at + x, value)
            value = zero, zero
            for x in range(segment + 1, min(segment + terms, count)):
                last = first + x + terms - 1
                value = _plus_conjugate(value, _get(line, last + lag), _get(line, last))
                _put(sums, at + x, (load(sums[0], at + x) + value[0], load(sums[1], at + x) + value[1]))


@inlined
def _levinson(sums: Pair, x: int, order: int, damping: float, taps: Pair) -> None:
    """Leave in `taps`, four rows for each lag from 1 on, the prediction-error filters of traces `x` to `x` + 3."""
    stride = len(sums[0]) // (order + 1)
    error = load4(sums[0], x) * (1 + damping) + 1e-18
    for m in range(order):
        value = _get4(sums, (m + 1) * stride + x)
        for k in range(m):
            value = _plus(value, _get4(taps, 4 * k), _get4(sums, (m - k) * stride + x))
        reciprocal = -1.0 / error
        reflection = value[0] * reciprocal, value[1] * reciprocal
        error = error + reflection[0] * value[0] + reflection[1] * value[1]
        for k in range((m + 1) // 2):
            near, far = _get4(taps, 4 * k), _get4(taps, 4 * (m - 1 - k))
            _put(taps, 4 * k, _plus_conjugate(near, reflection, far))
            _put(taps, 4 * (m - 1 - k), _plus_conjugate(far, reflection, near))
        _put(taps, 4 * m, reflection)


@kernel
def predict(
    spectra: Array, out: Array, first: int, order: int, span: int, damping: float, shares: Pair, room: tuple[Pair, ...]
) -> None:
    """Fill `out` with the predictions, from trace `first` on, of `spectra`: (traces, at least 16 frequencies).

    `shares` weighs the forward and the backward prediction of each trace. `room` starts as zeros, and holds the line
    with half a `span` spare at each end, the correlations, the filters and the predictions, each for 3 traces more.
    """
    line, sums, taps, predicted = room
    (traces, frequencies), half = spectra.shape, span // 2
    lanes, zero = line[0].shape[1], filled(load4(line[0], 0), 0.0)
    for group in range(0, frequencies, lanes):
        start = min(group, frequencies - lanes)
        for x in range(traces):
            _put(line, half + x, load_complex(spectra, x * frequencies + start))
        _correlate(line, first, len(out), order, span, sums)
        for x in range(first, first + len(out), 4):
            _levinson(sums, x - first, order, damping, taps)
            forward = backward = zero, zero
            for k in range(order):
                tap = _get4(taps, 4 * k)
                forward = _plus(forward, _get4(line, half + x - k - 1), tap)
                backward = _plus_conjugate(backward, _get4(line, half + x + k + 1), tap)
            ahead, behind = 0.0 - load4(shares[0], x), load4(shares[1], x)
            mean = forward[0] * ahead - backward[0] * behind, forward[1] * ahead - backward[1] * behind
            _put(predicted, x - first, mean)
        for x in range(len(out)):
            store_complex(out, x * frequencies + start, _get(predicted, x))
