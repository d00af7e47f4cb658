"""The tridiagonal solve along a line, for many frequencies side by side."""

import numpy as np
from numba import njit

from spikelet.core.arrays import Array


@njit(nogil=True, cache=True, error_model="numpy")
def smooth_columns(rows: Array, live: Array, stiffness: Array, start: int, stop: int) -> None:
    """Replace each column d of float32 `rows`, from `start` to `stop`, by the r that solves (a·M + CᵀC) r = a·d.

    Each pivot is carried as its excess over 1, which takes no subtraction and so holds in float32 however small a is.
    """
    count, width = len(rows), stop - start
    a, excess, before = stiffness[start:stop], np.zeros(width, np.float32), np.zeros(width, np.float32)
    carries = np.empty((count, width), np.float32)
    for x in range(count):
        row, carry = rows[x, start:stop], carries[x]
        weight, onward = np.float32(live[x]), np.float32(x < count - 1)
        for f in range(width):
            pivot = excess[f] + weight * a[f]
            carry[f] = np.float32(1) / (pivot + onward)
            excess[f] = pivot * carry[f]
        for f in range(width):
            before[f] = row[f] = (a[f] * row[f] + before[f]) * carry[f]
    for x in range(count - 2, -1, -1):
        row, carry = rows[x, start:stop], carries[x]
        for f in range(width):
            before[f] = row[f] = row[f] + carry[f] * before[f]
