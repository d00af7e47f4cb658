"""Picked times, and where they fall on a section."""

from dataclasses import dataclass

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.headers import CDP_BYTE
from spikelet.core.section import Section


@dataclass(frozen=True, eq=False)
class Horizon:
    """`times` in seconds at `keys`: rows of (inline, crossline), or of (cdp,) alone."""

    name: str
    keys: Array
    times: Array
    notes: tuple[str, ...] = ()  # what was assumed in reading it from a file

    def on(self, section: Section) -> Array:
        """The time at each trace of `section`, NaN where the horizon has no pick.

        Gaps between picks along a line are bridged linearly, since horizons are often picked on a coarser grid.
        """
        headers = section.headers
        if self.keys.shape[1] == 1:
            return _bridged(_cdps(section), self.keys[:, 0], self.times)
        times = np.full(len(section.data), np.nan)
        if headers is None or (inlines := headers.inlines) is None or (crosslines := headers.crosslines) is None:
            return times
        numbers = np.column_stack([inlines, crosslines])
        # Inlines first and crosslines for what is left, so that a trace gets one time however the survey is cut.
        for across, along in ((0, 1), (1, 0)):
            for line in np.unique(numbers[np.isnan(times), across]):
                traces, picks = (numbers[:, across] == line) & np.isnan(times), self.keys[:, across] == line
                times[traces] = _bridged(numbers[traces, along], self.keys[picks, along], self.times[picks])
        return times

    def datum(self, section: Section) -> Array:
        """As `on`, with the horizon's median time where it has no pick, so that a window can hang from it."""
        return np.nan_to_num(self.on(section), nan=float(np.median(self.times)))


def _cdps(section: Section) -> Array:
    """The CDP numbers or what stands in for them. A count runs from the start of the file, so that blocks agree."""
    (name, numbers), headers = section.numbering, section.headers
    if headers is None:
        return numbers
    if (cdps := headers.word(CDP_BYTE)).any():
        return cdps
    return headers.positions + 1 if name == "Trace" else numbers


def _bridged(wanted: Array, picked: Array, times: Array) -> Array:
    if not len(picked):
        return np.full(len(wanted), np.nan)
    order = np.argsort(picked)
    return np.interp(wanted, picked[order], times[order], left=np.nan, right=np.nan)
