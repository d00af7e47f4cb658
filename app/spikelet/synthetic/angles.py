"""Near, mid and far stacks of one earth."""

from dataclasses import replace

import numpy as np

from spikelet.core.arrays import Array
from spikelet.synthetic.layered import layered_line
from spikelet.synthetic.model import Synthetic, record
from spikelet.wavelets.analytic import ormsby

ANGLES = (0.0, 15.0, 30.0)
BANDS = ((5, 10, 50, 80), (5, 10, 30, 50), (5, 10, 20, 40))

_DT = 0.004
_WAVELET_LENGTH = 0.2
_SPIKE_CHANCE = 0.1
_SHEAR_RATIO = 0.5  # Vs / Vp


def aki_richards(p_contrast: Array, s_contrast: Array, density_contrast: Array, angle: float) -> Array:
    """Reflectivity at `angle` degrees, from ΔVp/Vp, ΔVs/Vs and Δρ/ρ."""
    shear = 4 * (_SHEAR_RATIO * np.sin(np.radians(angle))) ** 2
    return np.asarray(
        (1 - shear) * density_contrast / 2 + p_contrast / (2 * np.cos(np.radians(angle)) ** 2) - shear * s_contrast
    )


def angle_stack_line(
    traces: int = 120, samples: int = 400, snr: float | None = 20.0, seed: int = 0, continuous: bool = False
) -> list[Synthetic]:
    """One stack for each of `ANGLES`, at 4 ms, with a wavelet from `BANDS` and noise in that wavelet's band.

    Each trace has its own Gaussian spikes, at one sample in ten. If `continuous`, they form folded and faulted layers.
    """
    rng = np.random.default_rng(seed)
    horizons = None
    if continuous:
        earth = layered_line(traces, samples, None, seed, wavelet=ormsby(BANDS[0], _DT), steepness=0.7)
        normal, horizons = earth.truth.data, earth.horizons
    else:
        normal = 0.1 * rng.standard_normal((traces, samples)) * (rng.random((traces, samples)) < _SPIKE_CHANCE)
    # Density follows Gardner's fourth root of Vp, and Vs changes a quarter faster than Vp, as on the mudrock line.
    p_contrast = 1.6 * normal
    stacks = []
    for angle, band in zip(ANGLES, BANDS, strict=True):
        reflectivity = aki_richards(p_contrast, 1.25 * p_contrast, 0.25 * p_contrast, angle)
        made = record(reflectivity, ormsby(band, _DT, _WAVELET_LENGTH), snr, int(rng.integers(2**31)))
        stacks.append(replace(made, horizons=horizons))
    return stacks
