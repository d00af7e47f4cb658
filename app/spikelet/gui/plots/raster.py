"""Turns the part of a picture that is in view into pixels, as variable density or as wiggles.

Spans are in array indices: trace i covers i - 0.5 to i + 0.5. Images come out shaped (rows, columns).
"""

import math

import numpy as np

from spikelet.core.arrays import Array
from spikelet.gui.plots.colour_maps import LEVELS
from spikelet.gui.state.picture import Picture, decoded

Span = tuple[float, float]

_WIGGLE_PIXELS = 9  # the least room for one wiggle
_EXCURSION = 1.0  # trace spacings at the clip level
_LARGEST_SWING = 1.6  # in clip levels


def density(picture: Picture, level: float, traces: Span, samples: Span, width: int, height: int) -> Array:
    """Colour indices from 0 at -`level` (or at zero, if the picture is unsigned) to `LEVELS` - 1 at `level`."""
    across, down = _Resampling(traces, width, len(picture.codes)), _Resampling(samples, height, picture.codes.shape[1])
    codes = down.peaks(across.peaks(picture.codes[across.used, down.used], 0), 1)
    values = across.smooth(down.smooth(decoded(codes), 1, cubic=True), 0, cubic=False)
    values /= level
    if picture.signed:
        values += 1
    values *= LEVELS / (2 if picture.signed else 1)
    indices = np.clip(values, 0, LEVELS - 1, out=values).astype(np.uint8)
    if picture.dead.any():
        # A few dead traces must not vanish between pixels, but many must not hide the live ones.
        few = picture.dead.mean() * across.step < 0.2 and across.step > 1
        indices[across.peaks(picture.dead[across.used], 0) if few else picture.dead[across.nearest]] = LEVELS
    return np.ascontiguousarray(indices.T)


def wiggles(
    picture: Picture, level: float, traces: Span, samples: Span, width: int, height: int, pen: float, fill: float
) -> Array:
    """Ink from 0 to 255: lines `pen` pixels wide, and positive lobes filled at strength `fill`."""
    per_trace = width / (traces[1] - traces[0])
    step = math.ceil(_WIGGLE_PIXELS * pen / per_trace)
    first = max(0, math.floor(traces[0] / step - 1) * step)
    shown = np.arange(first, min(len(picture.codes), traces[1] + 2 * step), step).astype(np.intp)
    shown = shown[~picture.dead[shown]]
    down = _Resampling(samples, height, picture.codes.shape[1])
    values = down.smooth(decoded(down.peaks(picture.codes[shown, down.used], 1)), 1, cubic=True)
    baseline = ((shown - traces[0]) * per_trace).astype(np.float32)[:, None]
    x = baseline + np.clip(values / level, -_LARGEST_SWING, _LARGEST_SWING) * (_EXCURSION * step * per_trace)

    # In each row the line runs between the midpoints to the rows above and below.
    between = np.pad((x[:, 1:] + x[:, :-1]) / 2, ((0, 0), (1, 1)), "edge") if height > 1 else np.tile(x, 2)
    left = np.minimum(np.minimum(between[:, 1:], between[:, :-1]), x) - pen * 0.4
    right = np.maximum(np.maximum(between[:, 1:], between[:, :-1]), x) + pen * 0.4
    # Ink starts and stops at fractions of a pixel; a running sum along each row then gives the coverage.
    edges = np.stack([np.minimum(baseline, left), left, right]).clip(0, width)
    ink = np.array([fill, 1 - fill, -1], np.float32)[:, None, None] * 255
    whole = edges.astype(np.intp)
    later = ink * (edges - whole.astype(np.float32))
    whole += np.arange(height) * (width + 2)
    changes = np.zeros(height * (width + 2), np.float32)
    np.add.at(changes, whole.ravel(), (ink - later).ravel())
    np.add.at(changes[1:], whole.ravel(), later.ravel())
    coverage = np.cumsum(changes.reshape(height, -1), axis=1, out=changes.reshape(height, -1))[:, :width]
    return coverage.clip(0, 255).astype(np.uint8)


class _Resampling:
    """From `count` samples along one axis to `pixels` over `span`: by `peaks` if fewer, by `smooth` if more."""

    def __init__(self, span: Span, pixels: int, count: int) -> None:
        self.step = (span[1] - span[0]) / pixels
        # Pixels are laid from index 0, not from the edge of the view, so that the picture does not shimmer in a pan.
        edges = (round((span[0] + 0.5) / self.step) + np.arange(pixels + 1)) * self.step
        start = min(max(0, int(edges[0]) - 2), count - 1)
        self.used = slice(start, min(count, max(start + 1, int(edges[-1]) + 3)))
        self.nearest = (edges[:-1] + self.step / 2).astype(np.intp).clip(0, count - 1)
        self._edges = edges - start

    def peaks(self, codes: Array, axis: int) -> Array:
        if self.step <= 1:
            return codes
        edges = np.rint(self._edges).astype(np.intp)
        first, last = edges[:-1], np.maximum(edges[1:] - 1, edges[:-1])
        peaks = codes.take(first, axis, mode="clip")
        for offset in range(1, math.ceil(self.step)):
            np.maximum(peaks, codes.take(np.minimum(first + offset, last), axis, mode="clip"), out=peaks)
        return peaks

    def smooth(self, values: Array, axis: int, cubic: bool) -> Array:
        if self.step > 1:
            return values
        places = self._edges[:-1] + self.step / 2 - 0.5
        below = np.floor(places).astype(np.intp)
        t = np.expand_dims((places - below).astype(np.float32), 1 - axis)
        u = 1 - t
        weights: dict[int, Array] = {0: u, 1: t}
        if cubic:  # Catmull-Rom
            weights = {
                -1: -t * u * u / 2,
                0: u + t * u * (1 - 1.5 * t),
                1: t + t * u * (1 - 1.5 * u),
                2: -t * t * u / 2,
            }
        total = np.zeros((len(places), values.shape[1]) if axis == 0 else (len(values), len(places)), np.float32)
        for offset, weight in weights.items():
            part = values.take(below + offset, axis, mode="clip")
            part *= weight
            total += part
        return total
