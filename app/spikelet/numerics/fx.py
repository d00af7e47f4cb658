"""Canales' f-x prediction, which keeps what is locally linear across traces."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from spikelet.core.arrays import Array
from spikelet.core.progress import UNWATCHED, Monitor
from spikelet.numerics.parallel import core_count, for_blocks

DAMPING = 0.05  # of the power at each frequency
LONGEST_GAP = 4  # dead traces that are bridged; a longer gap ends the line

_BLOCK, _STRETCH = 256, 384  # traces and samples whose spectra fit in a core's cache


@dataclass(frozen=True)
class FxFilter:
    """Filters of `order` traces, each fitted over about `traces` traces and `samples` samples.

    The window slides with the trace, so that the result does not depend on where a block of the line starts.
    """

    order: int
    traces: int
    samples: int

    @property
    def span(self) -> int:
        """The traces that one filter is fitted to, away from the ends of the line. It is odd."""
        return max(self.traces, 4 * self.order) | 1

    def __call__(self, data: Array, live: Array, monitor: Monitor = UNWATCHED) -> Array:
        """The prediction of float32 (traces, samples) `data`, whose values should be of order 1."""
        bridged, runs = _bridged(data, live)
        out = np.empty_like(data)
        rounds = -(-len(data) // (_BLOCK * core_count()))
        size = max(self.span, -(-len(data) // (rounds * core_count())))
        blocks = [(first, start, end) for first, end in runs for start in range(first, end, size)]

        def work(job: slice) -> None:
            first, start, end = blocks[job.start]
            stop, margin = min(start + size, end), self.span // 2
            low, high = max(first, min(start - margin, end - self.span)), min(end, stop + margin)
            self._predict(bridged[low:high], slice(start - low, stop - low), out[start:stop])

        for_blocks(work, len(blocks), 1, monitor)
        out[~live] = 0
        return out

    def _predict(self, data: Array, kept: slice, out: Array) -> None:
        from spikelet.numerics.kernels.fx import predict
        from spikelet.numerics.kernels.lanes import lane_zeros

        traces, samples = data.shape
        if (order := min(self.order, traces // 3)) == 0:
            out[:] = data[kept]
            return
        positions = np.arange(traces + 3)
        shares = np.array([positions >= order, positions < traces - order], np.float32)
        shares /= shares.sum(axis=0)
        sizes = traces + self.span + 3, (order + 1) * (len(out) + 3 | 1), 4 * order, len(out) + 3
        room = tuple(tuple(np.split(lane_zeros(2 * rows, np.float32), 2)) for rows in sizes)

        # Windows overlap by a quarter, under tapers whose squares add up to 1.
        overlap = fft.next_fast_len(max(8, min(self.samples, 2 * samples) // 4), real=True)
        hop = 3 * overlap
        ramp = np.sin((np.arange(overlap, dtype=np.float32) + 0.5) * np.float32(np.pi / (2 * overlap)))
        taper = np.concatenate([ramp, np.ones(2 * overlap, np.float32), ramp[::-1]])
        stretch, carried = hop * max(1, _STRETCH // hop), np.zeros((len(out), overlap), np.float32)
        for start in range(-overlap, samples, stretch):
            length = min(stretch, -(-(samples - start) // hop) * hop)
            first, piece = max(start, 0), data[:, max(start, 0) : start + length + overlap]
            if missing := length + overlap - piece.shape[1]:
                piece = np.pad(piece, ((0, 0), (first - start, missing - (first - start))))
            spectra = fft.rfft(sliding_window_view(piece, len(taper), axis=1)[:, ::hop] * taper)
            predicted = np.empty_like(spectra[kept])
            predict(spectra.reshape(traces, -1), predicted, kept.start, order, self.span, DAMPING, tuple(shares), room)
            windows = fft.irfft(predicted, len(taper), overwrite_x=True)
            windows *= taper
            windows[:, 0, :overlap] += carried
            windows[:, 1:, :overlap] += windows[:, :-1, hop:]
            carried = windows[:, -1, hop:]
            joined = windows[:, :, :hop].reshape(len(out), -1)
            out[:, first : start + length] = joined[:, first - start : samples - start]


def _bridged(data: Array, live: Array) -> tuple[Array, list[tuple[int, int]]]:
    """`data` with short gaps filled in linearly, and the start and end of each run between long gaps."""
    positions = np.flatnonzero(live)
    if not len(positions):
        return data, []
    gaps = np.diff(positions) - 1
    short = np.flatnonzero((gaps > 0) & (gaps <= LONGEST_GAP))
    if len(short):
        data = data.copy()
    for left, right in zip(positions[short], positions[short + 1], strict=True):
        shares = np.arange(1, right - left, dtype=np.float32)[:, None] / np.float32(right - left)
        data[left + 1 : right] = data[left] + shares * (data[right] - data[left])
    return data, [(run[0], run[-1] + 1) for run in np.split(positions, np.flatnonzero(gaps > LONGEST_GAP) + 1)]
