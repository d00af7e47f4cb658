"""Prediction along a line, with one frequency in each SIMD lane and four traces at a time.

A complex array is a pair of real ones.
"""

from typing import Any

from spikelet.core.arrays import Array
from spikelet.numerics.kernels.lanes import add_every, filled, inlined, kernel, load, load4, load_every, store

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
def _sum(a: Any, b: Any) -> Any:
    return a[0] + b[0], a[1] + b[1]


@inlined
def _plus(start: Any, a: Any, b: Any) -> Any:
    """start + a b"""
    return start[0] + a[0] * b[0] - a[1] * b[1], start[1] + a[0] * b[1] + a[1] * b[0]


@inlined
def _plus_conjugate(start: Any, a: Any, b: Any) -> Any:
    """start + a b̄"""
    return start[0] + a[0] * b[0] + a[1] * b[1], start[1] - a[0] * b[1] + a[1] * b[0]


@inlined
def _plus_products(start: Any, values: Array, at: int, stride: int, count: int, basis: Array, row: int) -> Any:
    """Two sums for each of four runs of `count` values: with the even rows of `basis` from `row` on, and the odd."""
    even, odd = start
    for step in range(count):
        four = load_every(values, at + step, stride)
        even += four * load(basis, row + 2 * step)
        odd += four * load(basis, row + 2 * step + 1)
    return even, odd


@kernel
def _correlate(
    lines: Pair, windows: int, first: int, count: int, order: int, span: int, sums: Pair, room: Pair
) -> None:
    """Fill `sums`, lag after lag, with the autocorrelations of `count` runs of `span` rows, from row `first` on.

    Each is summed over the `windows` lines that `lines` holds.
    """
    zero, zeros = filled(load(room[0], 0), 0.0), filled(load4(room[0], 0), 0.0)
    rows, stride = len(lines[0]) // windows, len(sums[0]) // (order + 1)
    for lag in range(order + 1):
        terms, at = span - lag, lag * stride
        for x in range(0, count + terms, 4):
            products = zeros, zeros
            for window in range(windows):
                row = window * rows + first + x
                products = _plus_conjugate(products, _get4(lines, row + lag), _get4(lines, row))
            _put(room, x, products)
        # Each run is the end of one segment and the start of the next, so that nothing is ever subtracted.
        for segment in range(0, count, terms):
            value = zero, zero
            for x in range(segment + terms - 1, segment - 1, -1):
                value = _sum(value, _get(room, x))
                if x < count:
                    _put(sums, at + x, value)
            value = zero, zero
            for x in range(segment + 1, min(segment + terms, count)):
                value = _sum(value, _get(room, x + terms - 1))
                _put(sums, at + x, _sum(value, _get(sums, at + x)))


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
def _transform(data: Array, start: int, hop: int, windows: int, basis: Array, spare: int, lines: Pair) -> None:
    """Fill `lines`, each after `spare` rows, with the spectra of `windows` windows from sample `start` on.

    `basis` has a real and an imaginary row for each sample of a window.
    """
    (traces, samples), flat = data.shape, data.reshape(-1)
    rows, zero = len(lines[0]) // windows, filled(load4(basis, 0), 0.0)
    for group in range(0, traces, 4):
        x = min(group, traces - 4)
        for window in range(windows):
            top = start + window * hop
            early = max(0, -top)
            count = min(len(basis) // 2, samples - top) - early
            spectra = _plus_products((zero, zero), flat, x * samples + top + early, samples, count, basis, 2 * early)
            _put(lines, window * rows + spare + x, spectra)


@inlined
def _add_inverse(real: Array, imaginary: Array, basis: Array, out: Array, at: int, samples: int) -> None:
    """Add the windows with these four spectra to four traces of the flattened `out`, the first at `at`.

    `basis` takes the real parts, then the imaginary, to two registers of samples; then to the next two, and so on.
    """
    lanes, zero = basis.shape[1], filled(load4(basis, 0), 0.0)
    for row in range(0, len(basis), 4 * lanes):
        values = _plus_products((zero, zero), real, 0, lanes, lanes, basis, row)
        values = _plus_products(values, imaginary, 0, lanes, lanes, basis, row + 2 * lanes)
        add_every(out, at + row // 2, samples, values[0])
        add_every(out, at + row // 2 + lanes, samples, values[1])


@kernel
def predict(
    data: Array,
    out: Array,
    first: int,
    windows: int,
    order: int,
    span: int,
    damping: float,
    bases: Pair,
    shares: Pair,
    room: tuple[Pair, ...],
) -> None:
    """Add to `out` the prediction of `data`, which has four traces or more, from trace `first` on.

    `out` has a multiple of four traces, which start a quarter of a window early and hold a whole number of sets of
    `windows`. `bases` has a transform and its inverse for each register of frequencies. `shares` weighs each trace's
    forward and backward prediction. `room` starts as zeros, and is for spectra, with half a `span` spare at each end,
    products, correlations, filters and predictions.
    """
    lines, products, sums, taps, spectra = room
    (count, samples), overlap, half = out.shape, bases[0].shape[1] // 8, span // 2
    rows, hop, zero = len(lines[0]) // windows, 3 * overlap, filled(load4(lines[0], 0), 0.0)
    flat, real, imaginary = out.reshape(-1), spectra[0].reshape(-1), spectra[1].reshape(-1)
    for start in range(0, samples - overlap, windows * hop):
        for group in range(len(bases[0])):
            inverse = bases[1][group]
            _transform(data, start - overlap, hop, windows, bases[0][group], half, lines)
            _correlate(lines, windows, first, count, order, span, sums, products)
            for x in range(0, count, 4):
                _levinson(sums, x, order, damping, taps)
                ahead, behind = 0.0 - load4(shares[0], first + x), load4(shares[1], first + x)
                for window in range(windows):
                    row = window * rows + half + first + x
                    forward = backward = zero, zero
                    for k in range(order):
                        tap = _get4(taps, 4 * k)
                        forward = _plus(forward, _get4(lines, row - k - 1), tap)
                        backward = _plus_conjugate(backward, _get4(lines, row + k + 1), tap)
                    mean = forward[0] * ahead - backward[0] * behind, forward[1] * ahead - backward[1] * behind
                    _put(spectra, 0, mean)
                    _add_inverse(real, imaginary, inverse, flat, x * samples + start + window * hop, samples)
