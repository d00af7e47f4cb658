"""Stretches of a mask."""

import numpy as np

from spikelet.core.arrays import Array


def true_runs(mask: Array) -> list[slice]:
    """Each unbroken stretch of true values."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return [slice(int(start), int(stop)) for start, stop in edges.reshape(-1, 2)]
