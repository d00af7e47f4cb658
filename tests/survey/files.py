"""Small surveys on disk."""

import numpy as np

import spikelet as sl
from spikelet.core.headers import CDP_BYTE, OFFSET_BYTE
from spikelet.io.seismic import write
from tests.benchmarks.cube import CROSSLINE_BYTE, FIRST_CROSSLINE, FIRST_INLINE, INLINE_BYTE, with_headers

DT = 0.002


def write_line(path, data, first_cdp=1):
    write(path, with_headers(data, DT, {CDP_BYTE: first_cdp + np.arange(len(data))}))
    return path


def write_grid(path, data, lines, order=slice(None), angles=(0,)):
    """`data` as a cube of `lines`, with a trace for each of `angles` in each bin. `order` picks the traces."""
    bins = np.arange(len(data)) // len(angles)
    rows, columns = np.divmod(bins, len(data) // len(angles) // lines)
    words = {INLINE_BYTE: FIRST_INLINE + rows, CROSSLINE_BYTE: FIRST_CROSSLINE + 2 * columns}
    write(path, with_headers(data, DT, words | {OFFSET_BYTE: np.resize(angles, len(data))}).take(order))
    return path


def samples_of(path):
    return sl.read(path).data


def misfit(data, reference):
    return np.linalg.norm(data - reference) / np.linalg.norm(reference)
