"""The one pass over every trace header of a file."""

from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.progress import Monitor
from spikelet.io.seismic import fields
from spikelet.io.seismic.layout import Layout, raw_traces

# The file is read, not mapped: mapped pages count as memory in use, and a file that shrinks would kill the process.
_READ_BYTES = 1 << 20
_BATCH = 4096  # headers examined at a time


@dataclass(frozen=True, eq=False)
class Index:
    numbers: Array  # int32 (words, traces): the words that were asked for
    dead: int  # traces flagged dead
    earliest: float  # the least and the greatest delay, in seconds
    latest: float
    unlawful_scalars: bool  # some delay has a time scalar that the standard does not allow


def header_run(file: BinaryIO, layout: Layout, first: int, end: int) -> Array:
    """The standard headers of the traces from `first` up to `end`."""
    headers = np.empty((end - first, fields.HEADER_SIZE), np.uint8)
    step = max(1, _READ_BYTES // layout.trace_size)
    for at in range(first, end, step):
        raw = raw_traces(file, layout, np.arange(at, min(at + step, end)))
        headers[at - first : at - first + step] = raw[:, : fields.HEADER_SIZE]
    return headers


def header_sample(file: BinaryIO, layout: Layout) -> Array:
    """Runs of headers from the start, the middle and the end of the file, or all of them if they are few."""
    count = layout.traces
    if count <= 3 * _BATCH:
        return header_run(file, layout, 0, count)
    return np.vstack([header_run(file, layout, at, at + _BATCH) for at in (0, (count - _BATCH) // 2, count - _BATCH)])


def build_index(file: BinaryIO, layout: Layout, word_bytes: tuple[int, ...], monitor: Monitor) -> Index:
    numbers = np.empty((len(word_bytes), layout.traces), np.int32)
    dead, unlawful = 0, False
    live_delays: list[float] = []
    all_delays: list[float] = []
    for first in range(0, layout.traces, _BATCH):
        monitor.report(first / layout.traces)
        headers = header_run(file, layout, first, min(first + _BATCH, layout.traces))
        for row, byte in zip(numbers, word_bytes, strict=True):
            row[first : first + _BATCH] = fields.Field(byte, 4).view(headers, layout.order)
        flagged = fields.TRACE_KIND.view(headers, layout.order) == fields.DEAD
        dead += int(flagged.sum())
        sound = layout.credible(headers)
        headers, flagged = headers[sound], flagged[sound]
        delays = fields.delays(headers, layout.order)
        # Padding traces often have no delay filled in, and must not stretch the time axis.
        live = delays[~flagged & headers.any(axis=1)]
        live_delays += [live.min(), live.max()] if len(live) else []
        all_delays += [delays.min(), delays.max()] if len(delays) else []
        scalars = fields.TIME_SCALAR.view(headers, layout.order)[delays != 0]
        unlawful |= not np.isin(scalars, (0, -1, *fields.TIME_SCALARS)).all()
    monitor.report(1.0)
    extremes = live_delays or all_delays or [0.0]
    return Index(numbers, dead, float(min(extremes)), float(max(extremes)), unlawful)
