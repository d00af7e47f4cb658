"""Picks the top and base of a wedge, and judges which thicknesses are resolved. Times are in samples."""

from dataclasses import dataclass

import numpy as np

from spikelet.core.arrays import Array

_SEARCH = 0.016  # seconds either side of a true event in which its pick is sought
_TOLERANCE = 0.004  # seconds: the most that a pick may be off, however thick the bed
_OVER_NOISE = 2.0
_CLEAR_OF_BED = 0.05  # seconds from the bed beyond which a trace is taken to hold only noise


@dataclass(frozen=True, eq=False)
class Resolution:
    """What one section shows of a wedge. The arrays have a value for each true thickness."""

    thickness: Array  # seconds
    apparent: Array  # seconds: the median time between the picks
    amplitude: Array  # of the top's pick, against that on the thickest bed
    resolved_share: Array  # of the noise draws
    false_events: float  # for each trace

    @property
    def thinnest(self) -> float | None:
        """The thickness from which every bed is resolved in most draws, or None if even the thickest is not."""
        failed = np.flatnonzero(self.resolved_share <= 0.5)
        first = failed[-1] + 1 if len(failed) else 0
        return float(self.thickness[first]) if first < len(self.thickness) else None


def measure_resolution(data: Array, dt: float, top: int, beds: Array, contrasts: tuple[float, float]) -> Resolution:
    """Judge traces whose bed starts at sample `top` and is `beds` samples thick. Equal beds are noise draws."""
    data = data.astype(np.float64)
    samples, base = np.arange(data.shape[1]), top + beds[:, None]
    search, middle = max(2, round(_SEARCH / dt)), top + beds[:, None] / 2
    upper = (np.abs(samples - top) <= search) & (samples <= middle)
    lower = (np.abs(samples - base) <= search) & (samples >= middle)
    top_time, top_size = _pick(data * np.sign(contrasts[0]), upper)
    base_time, base_size = _pick(data * np.sign(contrasts[1]), lower)

    quiet = (samples < top - _CLEAR_OF_BED / dt) | (samples > base + _CLEAR_OF_BED / dt)
    noise = np.sqrt(np.mean(data[quiet] ** 2)) if quiet.any() else 0.0
    # An event stands out if it beats the noise, and is at least a third of the size that its contrast calls for.
    unit = np.abs(data).max(axis=1) / max(map(abs, contrasts))
    tolerance = np.maximum(0.5, np.minimum(beds / 6, _TOLERANCE / dt))
    resolved = beds > 0
    for time, size, true, contrast in (
        (top_time, top_size, top, contrasts[0]),
        (base_time, base_size, top + beds, contrasts[1]),
    ):
        resolved &= (np.abs(time - true) <= tolerance) & (
            size > np.maximum(_OVER_NOISE * noise, unit * abs(contrast) / 3)
        )

    thickest = beds >= 0.75 * beds.max()
    weaker = min(np.median(top_size[thickest]), np.median(base_size[thickest]))
    size = np.abs(data)
    events = (size >= np.roll(size, 1, axis=1)) & (size > np.roll(size, -1, axis=1)) & (size > max(weaker, 0) / 2)
    near = np.minimum(np.abs(samples - top), np.abs(samples - base)) <= max(1, _TOLERANCE / dt)
    # The strongest event beside a thin bed is that bed, however it is displaced.
    for time in (top_time, base_time):
        near |= np.abs(samples - time[:, None]) < 1

    groups = [beds == bed for bed in np.unique(beds)]
    amplitude = np.array([top_size[group].mean() for group in groups])
    return Resolution(
        thickness=np.unique(beds) * dt,
        apparent=np.array([_median(base_time[group] - top_time[group]) for group in groups]) * dt,
        amplitude=amplitude / (np.mean(top_size[thickest]) or 1),
        resolved_share=np.array([resolved[group].mean() for group in groups]),
        false_events=float(np.sum(events & ~near) / len(data)),
    )


def _pick(data: Array, allowed: Array) -> tuple[Array, Array]:
    """The time and size of each trace's highest allowed sample. The time is NaN unless that sample is a peak."""
    rows = np.arange(len(data))
    index = np.where(allowed, data, -np.inf).argmax(axis=1).clip(1, data.shape[1] - 2)
    before, peak, after = (data[rows, index + step] for step in (-1, 0, 1))
    bend = before - 2 * peak + after
    is_peak = (peak >= before) & (peak >= after) & (bend < 0) & (peak > 0)
    return np.where(is_peak, index + 0.5 * (before - after) / np.where(is_peak, bend, -1), np.nan), peak


def _median(values: Array) -> float:
    found = values[np.isfinite(values)]
    return float(np.median(found)) if 2 * len(found) > len(values) else np.nan
