"""Which traces of a pre-stack file make up each gather."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.errors import SpikeletError
from spikelet.core.headers import CDP_BYTE, OFFSET_BYTE
from spikelet.core.progress import Monitor
from spikelet.core.section import Section
from spikelet.io.seismic import SeismicFile
from spikelet.io.seismic.fields import Field
from spikelet.processing.stacks import angles_in

Angles = tuple[tuple[float, float], ...]

_READ_SAMPLES = 1 << 20
_LOOKED_AT = 4096  # traces whose angles are checked against the ranges
_ANGLE, _FOLD = Field(OFFSET_BYTE, 4), Field(33, 2)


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
    """The traces of one bin make a gather or, with no line numbers, those of one CDP, in any order."""
    geometry = file.geometry
    if geometry is None:
        keys = _keys_from_headers(file, monitor)
    else:
        keys = np.arange(file.trace_count) if geometry.bins is None else geometry.bins
    _, firsts, which, folds = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    gathers = Gathers(np.argsort(firsts[which], kind="stable"), folds[np.argsort(firsts)])
    fullest = gathers.positions(np.argsort(-gathers.folds, kind="stable")[:16])
    found = angles_in(file.read(fullest[:_LOOKED_AT]))
    if found is None or folds.max() == 1:
        raise SpikeletError(
            f"{file.path.name} holds no angle gathers: byte {OFFSET_BYTE} does not run through angles in degrees at "
            "each place. Leave out the angle ranges, or export gathers with the angle in that byte."
        )
    for low, high in angles:
        if not ((found >= low) & (found <= high)).any():
            raise SpikeletError(
                f"No trace of {file.path.name} lies from {low:g} to {high:g} degrees. Its angles run from "
                f"{found.min()} to {found.max()}. Choose ranges within them."
            )
    return gathers


def _keys_from_headers(file: SeismicFile, monitor: Monitor) -> Array:
    """CDP numbers. Where those are all alike or merely count the traces, a gather ends as the angles start over."""
    words, step = np.empty((2, file.trace_count), np.int32), max(1, _READ_SAMPLES // file.sample_count)
    for first in range(0, file.trace_count, step):
        monitor.report(first / file.trace_count)
        if headers := file.read(slice(first, first + step)).headers:
            words[:, first : first + step] = headers.word(CDP_BYTE), headers.word(OFFSET_BYTE)
    if 1 < len(np.unique(words[0])) < file.trace_count:
        return np.array(words[0])
    steps = np.sign(np.diff(words[1]))
    return np.cumsum(np.append(False, steps != (1 if steps.sum() >= 0 else -1)))


def checked_angles(angles: Sequence[tuple[float, float]]) -> Angles:
    try:
        ranges = tuple((float(low), float(high)) for low, high in angles)
        if ranges and all(-180 <= low <= high <= 180 for low, high in ranges):
            return ranges
    except (TypeError, ValueError):
        pass
    raise SpikeletError(f"The angle ranges are {angles!r}. Give pairs of a low and a high angle, in degrees.")


def summed(gathers: Section, folds: Array, angles: Angles) -> list[Section]:
    """The samples of `angle_stacks` for any block of a survey: its gathers are known, and it may be wholly dead.

    Each trace has its gather's first header, with the range's middle angle and the number of live traces summed.
    """
    assert gathers.headers is not None
    found, starts, stacks = gathers.headers.word(OFFSET_BYTE), np.cumsum(folds) - folds, []
    for low, high in angles:
        chosen = (found >= low) & (found <= high) & gathers.live
        counts = np.add.reduceat(chosen, starts)
        stack = replace(gathers.take(starts), history=(*gathers.history, f"stack of angles {low:g} to {high:g}"))
        for trace, members in zip(stack.data, np.split(np.flatnonzero(chosen), np.cumsum(counts)[:-1]), strict=True):
            part = gathers.data[members]
            trace[:] = part.sum(axis=0) / np.maximum(np.count_nonzero(part, axis=0), 1)
        if headers := stack.headers:
            for field, values in ((_ANGLE, round((low + high) / 2)), (_FOLD, counts)):
                field.view(headers.traces, headers.byte_order)[...] = values
        stacks.append(stack)
    return stacks
