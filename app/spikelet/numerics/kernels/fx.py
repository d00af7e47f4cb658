"""Prediction along a line, with one frequency in each SIMD lane. A complex value is a pair of rows."""

from typing import Any

from spikelet.core.arrays import Array
from spikelet.numerics.kernels.lanes import filled, inlined, kernel, load, load4, store


@inlined
def _get(array: Array, index: int) -> Any:
    return load(array, 2 * index), load(array, 2 * index + 1)


@inlined
def _put(array: Array, index: int, value: Any) -> None:
    store(array, 2 * index, value[0])
    store(array, 2 * index + 1, value[1])


@inlined
def _less(start: Any, a: Any, b: Any) -> Any:
    """start − a b"""
    return start[0] - a[0] * b[0] + a[1] * b[1], start[1] - a[0] * b[1] - a[1] * b[0]


@inlined
def _less_conjugate(start: Any, a: Any, b: Any) -> Any:
    """start − a b̄"""
    return start[0] - a[0] * b[0] - a[1] * b[1], start[1] + a[0] * b[1] - a[1] * b[0]


@inlined
def _design(system: Array, sums: Array, centre: int, order: int, stride: int, damping: float) -> None:
    """Leave in row `order` of `system` the filter that best predicts both ways around trace `centre`."""
    size = order + 1
    # Unknown i is the trace i + 1 back, and the last row is the trace to be predicted. `sums` holds negated products.
    for i in range(size):
        for j in range(min(i + 1, order)):
            near, far = (j + 1, i + 1) if i < order else (0, j + 1)
            ahead = _get(sums, (centre + order - near) * stride + far - near)
            behind = _get(sums, (centre + far) * stride + far - near)
            imaginary = ahead[1] + behind[1]
            _put(system, i * size + j, (0.0 - ahead[0] - behind[0], imaginary if i < order else 0.0 - imaginary))
    added = (load(system, 0) + load(system, 2 * (order - 1) * (size + 1))) * (0.5 * damping) + 1e-18
    for j in range(order):
        reciprocal = 1.0 / (max(load(system, 2 * j * (size + 1)), 0.0) + added)
        for i in range(order, j, -1):
            entry = _get(system, i * size + j)
            ratio = entry[0] * reciprocal, entry[1] * reciprocal
            for k in range(j + 1, min(i + 1, order)):
                _put(system, i * size + k, _less_conjugate(_get(system, i * size + k), ratio, _get(system, k * size + j)))
            _put(system, i * size + j, ratio)
    for j in range(order - 2, -1, -1):
        value = _get(system, order * size + j)
        for k in range(j + 1, order):
            value = _less(value, _get(system, order * size + k), _get(system, k * size + j))
        _put(system, order * size + j, value)


@kernel
def predict(
    spectra: Array, order: int, taper: Array, damping: float, line: Array, products: Array, sums: Array, system: Array
) -> None:
    """Replace `spectra`, which is (traces, frequencies × 2), with the mean of its forward and backward predictions.

    Each trace has its own filter, fitted to the runs of `order` + 1 traces around it, weighted by `taper`.
    The other arrays are scratch: `line` has two rows a trace, and `products` and `sums` a multiple of four.
    """
    traces, lanes = len(spectra), line.shape[1]
    stride, half = len(products) // (2 * traces), len(taper) // 2
    zero, zeros = filled(load(line, 0), 0.0), filled(load4(line, 0), 0.0)
    for start in range(0, spectra.shape[1], 2 * lanes):
        count = min(lanes, (spectra.shape[1] - start) // 2)
        for x in range(traces):
            values, real, imaginary = spectra[x, start:], line[2 * x], line[2 * x + 1]
            for lane in range(count):
                real[lane], imaginary[lane] = values[2 * lane], values[2 * lane + 1]
        for x in range(traces):
            for lag in range(min(order, x) + 1):
                _put(products, x * stride + lag, _less_conjugate((zero, zero), _get(line, x), _get(line, x - lag)))
        for x in range(half, traces - half):
            for part in range(0, 2 * stride, 4):
                summed = zeros
                for k in range(len(taper)):
                    summed += load4(products, 2 * (x - half + k) * stride + part) * load(taper, k)
                store(sums, 2 * x * stride + part, summed)
        designed = -1
        for x in range(traces):
            # Near an end, the window stops sliding, so that it holds no trace that does not exist.
            centre = min(max(x - order // 2, half), traces - 1 - order - half)
            if centre != designed:
                _design(system, sums, centre, order, stride, damping)
                designed = centre
            forward, backward = x >= order, x + order < traces
            value = zero, zero
            for lag in range(1, order + 1):
                coefficient = _get(system, order * (order + 1) + lag - 1)
                if forward:
                    value = _less(value, _get(line, x - lag), coefficient)
                if backward:
                    value = _less_conjugate(value, _get(line, x + lag), coefficient)
            share = -0.5 if forward and backward else -1.0
            _put(products, x * stride, (value[0] * share, value[1] * share))
        for x in range(traces):
            values, real, imaginary = spectra[x, start:], products[2 * x * stride], products[2 * x * stride + 1]
            for lane in range(count):
                values[2 * lane], values[2 * lane + 1] = real[lane], imaginary[lane]
