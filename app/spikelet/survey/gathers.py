"""Which traces of a pre-stack file make up each gather."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.errors import SpikeletError
from spikelet.core.headers import CDP_BYTE, OFFSET_BYTE
from spikelet.core.progress import Monitor
from spikelet.core.section import Section
from spikelet.io.seismic import SeismicFile

Angles = tuple[tuple[float, float], ...]

_READ_SAMPLES = 1 << 20


@dataclass(frozen=True, eq=False)
class Gathers:
    """Gathers are numbered from 0, in the order in which they begin in the file."""

    members: Array  # positions in the file, gather after gather
    folds: Array  # the number of traces in each

    @cached_property
    def _starts(self) -> Array:
        return np.cumsum(self.folds) - self.folds

    def numbers(self, firsts: Array) -> Array:
        """The gathers that begin at those positions; -1 stays -1."""
        return np.where(firsts < 0, -1, np.searchsorted(self.members[self._starts], firsts))

    def positions(self, numbers: Array) -> Array:
        """The traces of those gathers, gather after gather."""
        folds = self.folds[numbers]
        shifts = self._starts[numbers] - (np.cumsum(folds) - folds)
        return np.asarray(self.members[np.arange(folds.sum()) + np.repeat(shifts, folds)])


def find_gathers(file: SeismicFile, angles: Angles, monitor: Monitor) -> Gathers:
    """Traces of one bin make a gather or, with no line numbers, traces of one CDP."""
    if (geometry := file.geometry) is not None:
        keys = np.arange(file.trace_count) if geometry.bins is None else geometry.bins
    else:
        keys, step = np.empty(file.trace_count, np.int32), max(1, _READ_SAMPLES // file.sample_count)
        for first in range(0, file.trace_count, step):
            monitor.report(first / file.trace_count)
            if headers := file.read(slice(first, first + step)).headers:
                keys[first : first + step] = headers.word(CDP_BYTE)
    _, firsts, which, folds = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    if folds.max() == 1:
        raise SpikeletError(
            f"{file.path.name} has one trace at each place, so it holds no gathers to sum. Leave out the angle ranges."
        )
    gathers = Gathers(np.argsort(firsts[which], kind="stable"), folds[np.argsort(firsts)])
    fullest = np.argsort(-gathers.folds, kind="stable")[:16]
    if headers := file.read(gathers.positions(fullest)).headers:
        found = headers.word(OFFSET_BYTE)
        for (low, high), inside in zip(angles, _within(found, angles), strict=True):
            if not inside.any():
                raise SpikeletError(
                    f"No trace of {file.path.name} lies from {low:g} to {high:g} degrees. Its angles (byte "
                    f"{OFFSET_BYTE}) run from {found.min()} to {found.max()}. Choose ranges within them."
                )
    return gathers


def checked_angles(angles: Sequence[tuple[float, float]]) -> Angles:
    try:
        ranges = tuple((float(low), float(high)) for low, high in angles)
        if ranges and all(low <= high for low, high in ranges):
            return ranges
    except (TypeError, ValueError):
        pass
    raise SpikeletError(f"The angle ranges are {angles!r}. Give pairs of a low and a high angle, in degrees.")


def _within(found: Array, angles: Angles) -> list[Array]:
    """An angle at which one range ends and another begins belongs to the one that begins there."""
    return [
        (found >= low) & (found < high if any(low < start == high for start, _ in angles) else found <= high)
        for low, high in angles
    ]


def summed(gathers: Section, folds: Array, angles: Angles) -> list[Section]:
    """For each range, the mean of each gather's unmuted samples, under the header of the gather's first trace."""
    assert gathers.headers is not None
    starts, stacks = np.cumsum(folds) - folds, []
    for inside in _within(gathers.headers.word(OFFSET_BYTE), angles):
        data = gathers.data * inside[:, None]
        counts = np.add.reduceat(data != 0, starts, dtype=np.float32)
        stacks.append(gathers.take(starts).with_data(np.add.reduceat(data, starts) / np.maximum(counts, 1)))
    return stacks
