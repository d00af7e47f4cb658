"""A bed that thins to nothing."""

import numpy as np

from spikelet.core.arrays import Array


def wedge_reflectivity(
    thicknesses: Array, samples: int, top: int, contrasts: tuple[float, float] = (1.0, -1.0)
) -> Array:
    """A trace for each thickness in samples: the first contrast at sample `top`, and the second that far below."""
    reflectivity = np.zeros((len(thicknesses), samples), np.float32)
    reflectivity[:, top] = contrasts[0]
    reflectivity[np.arange(len(thicknesses)), top + np.asarray(thicknesses, np.intp)] += contrasts[1]
    return reflectivity
