"""Which traces stand for a survey when wavelets, Auto values and gains are fitted."""

import math

import numpy as np

from spikelet.core.arrays import Array

SAMPLE_TRACES = 1536
_RUN = 128  # neighbours in a row: lateral estimates need them, and see few joins between runs
_GOLDEN = (math.sqrt(5) - 1) / 2


def spread_runs(grid: Array, traces: int) -> list[Array]:
    """Runs of neighbours along the rows of `grid`, about `traces` in all, spread evenly over it. None overlap."""
    counts = np.count_nonzero(grid >= 0, axis=1)
    ends = np.cumsum(counts)
    if ends[-1] <= traces:
        return [row[row >= 0] for row in grid[counts > 0]]
    runs = math.ceil(traces / min(_RUN, np.median(counts[counts > 0])))
    rows = np.searchsorted(ends, (np.arange(runs) + 0.5) * ends[-1] / runs, side="right")
    chosen: list[Array] = []
    for row, share in zip(*np.unique(rows, return_counts=True), strict=True):
        for stretch in np.array_split(grid[row][grid[row] >= 0], min(share, counts[row])):
            # Steps of the golden ratio never line up, so the runs cover both directions of a cube.
            start = round(max(0, len(stretch) - _RUN) * ((0.5 + len(chosen) * _GOLDEN) % 1))
            chosen.append(stretch[start : start + _RUN])
    return chosen
