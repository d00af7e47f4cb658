"""The current wavelet, method and settings, tried on a bed that thins to nothing."""

import math
from dataclasses import dataclass

import numpy as np

from spikelet.analysis.resolution import Resolution, measure_resolution
from spikelet.core.arrays import Array
from spikelet.core.progress import UNWATCHED, Monitor
from spikelet.core.settings import Kind, Settings, setting
from spikelet.core.wavelet import Wavelet
from spikelet.methods.base import Method
from spikelet.numerics.filters import Band
from spikelet.processing.plan import prepare
from spikelet.processing.recipe import Recipe
from spikelet.synthetic.model import record
from spikelet.synthetic.wedge import wedge_reflectivity

_TRACES = 48  # in one wedge, about
_WEDGES = 3  # laid tip to tip and base to base, each with its own noise
_MARGIN = 0.12  # seconds above and below the bed


@dataclass(frozen=True)
class WedgeModel(Settings):
    snr: float = setting(
        5.0,
        "S/N",
        "Signal power over noise power. Less is a harder test.",
        span=(0.2, 1000),
        limits=(1e-6, 1e12),
        log=True,
    )
    thickest: float = setting(
        0.048,
        "Thickest bed",
        "In two-way time. More shows the events well apart; less spreads out the thin end.",
        kind=Kind.TIME,
        span=(0.016, 0.16),
        limits=(0.004, 0.5),
    )
    pair: str = setting(
        "odd",
        "Pair",
        "Odd: top and base have opposite signs, as a sand in shale does. Even: the same sign, as a staircase does.",
        kind=Kind.CHOICE,
        choices=("odd", "even"),
    )
    base: float = setting(
        1.0,
        "Base contrast",
        "The size of the base's reflection against the top's. The further from 1, the more one hides the other.",
        unit="×",
        span=(0.2, 5),
        limits=(0.01, 100),
        log=True,
    )
    noise: str = setting(
        "band-limited",
        "Noise",
        "Band-limited noise has the wavelet's spectrum, as most field noise does. White noise has all frequencies.",
        kind=Kind.CHOICE,
        choices=("band-limited", "white"),
    )
    seed: int = setting(
        1, "Seed", "Another number draws other noise.", kind=Kind.INTEGER, span=(0, 50), limits=(0, 2**31 - 1)
    )
    velocity: float = setting(
        2500.0,
        "Velocity",
        "Of the bed. It only turns time into metres: more makes the same time thicker.",
        unit="m/s",
        span=(1500, 6000),
        limits=(100, 10000),
    )

    @property
    def contrasts(self) -> tuple[float, float]:
        return 1.0, -self.base if self.pair == "odd" else self.base

    def metres(self, two_way_time: float) -> float:
        return self.velocity * two_way_time / 2


@dataclass(frozen=True, eq=False)
class WedgeTrial:
    """`truth`, `input` and `result` are the first of the wedges, thinnest trace first. The figures rest on them all."""

    model: WedgeModel
    method: Method
    dt: float
    top: int  # the sample at which the bed starts
    truth: Array
    input: Array
    result: Array
    before: Resolution
    after: Resolution
    tuning: float  # seconds


def try_on_wedge(
    model: WedgeModel, method: Method, wavelet: Wavelet, band: Band | None = None, monitor: Monitor = UNWATCHED
) -> WedgeTrial:
    """Record a wedge with `wavelet`, deconvolve it, and measure both sections.

    A method that follows horizons is given the top alone, since the base is what is being sought.
    """
    dt = wavelet.dt
    thickest = max(2, round(model.thickest / dt))
    one = np.repeat(np.arange(thickest + 1), math.ceil(_TRACES / (thickest + 1)))
    beds = np.concatenate([one[:: -1 if number % 2 else 1] for number in range(_WEDGES)])
    top = max(8, round(_MARGIN / dt))
    truth = wedge_reflectivity(beds, 2 * top + thickest + 1, top, model.contrasts)
    section = record(truth, wavelet, model.snr, model.seed, model.noise == "band-limited").section

    horizons = np.full((1, len(beds)), top * dt)
    plan = prepare([section], Recipe(method.with_window(None), (wavelet,), band), monitor.quiet(), horizons=horizons)
    result = plan.run([section], monitor, horizons=horizons)[0]
    before, after = (measure_resolution(data, dt, top, beds, model.contrasts) for data in (section.data, result.data))
    first = slice(len(one))
    tuning = tuning_thickness(wavelet, model.contrasts)
    return WedgeTrial(
        model, result.method, dt, top, truth[first], section.data[first], result.data[first], before, after, tuning
    )


def tuning_thickness(wavelet: Wavelet, contrasts: tuple[float, float] = (1.0, -1.0)) -> float:
    """The two-way time at which a noise-free bed is brightest or, for an even pair, dimmest."""
    fine = wavelet.resampled(wavelet.dt / 16)
    longest = min(len(fine.samples) // 2, round(0.1 / fine.dt))
    padded = np.pad(fine.samples, longest)
    peaks = np.array(
        [np.abs(contrasts[0] * padded + contrasts[1] * np.roll(padded, lag)).max() for lag in range(longest + 1)]
    )
    return float((peaks.argmax() if contrasts[0] * contrasts[1] < 0 else peaks.argmin()) * fine.dt)
