"""Prediction-error filters along time. Lags are in samples."""

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.progress import UNWATCHED, Monitor
from spikelet.numerics.parallel import for_blocks

_BLOCK = 128


def autocorrelations(data: Array, last: int, monitor: Monitor = UNWATCHED) -> Array:
    """Each trace's autocorrelation at lags 0 to `last`, scaled to start at 1. A dead trace's is zero."""
    from spikelet.numerics.kernels.prediction import autocorrelate

    out = np.empty((len(data), (last + 4) // 4 * 4))
    for_blocks(lambda block: autocorrelate(np.ascontiguousarray(data[block]), out[block]), len(data), _BLOCK, monitor)
    return out[:, : last + 1]


def shared(correlations: Array, traces: int) -> Array:
    """Each row summed with its neighbours, over `traces` in all. An even count takes half of the outermost two."""
    total = correlations.copy()
    for offset in range(1, min(traces // 2, len(total) - 1) + 1):
        weight = 0.5 if 2 * offset == traces else 1.0
        total[offset:] += weight * correlations[:-offset]
        total[:-offset] += weight * correlations[offset:]
    return total


def prediction_errors(
    data: Array, correlations: Array, gap: int, prewhitening: float, monitor: Monitor = UNWATCHED
) -> tuple[Array, Array]:
    """What is left of each trace after prediction from lag `gap` to the last in `correlations`, and the filters p."""
    from spikelet.numerics.kernels.prediction import levinson, subtract_prediction

    out, filters = np.empty(data.shape, np.float32), np.empty((len(data), correlations.shape[1] - gap))

    def work(block: slice) -> None:
        levinson(np.ascontiguousarray(correlations[block]), gap, prewhitening, filters[block])
        subtract_prediction(np.ascontiguousarray(data[block]), filters[block], gap, out[block])

    for_blocks(work, len(data), _BLOCK, monitor)
    return out, filters
