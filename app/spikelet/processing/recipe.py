"""Everything, besides the data, that decides a result."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spikelet.core.horizon import Horizon
from spikelet.core.section import Section
from spikelet.core.wavelet import Wavelet
from spikelet.methods.base import Method
from spikelet.numerics.filters import Band


@dataclass(frozen=True)
class Recipe:
    method: Method
    wavelets: tuple[Wavelet, ...] = ()  # one for all stacks, or one for each; with none, they are estimated
    band: Band | None = None  # band-passes the output
    horizons: tuple[Horizon, ...] = ()  # for steering
    datum: Horizon | None = None  # design windows are measured from it
    killed: frozenset[int] = frozenset()  # traces to treat as dead, by their position in the file


def trace_positions(section: Section) -> np.ndarray:
    """Each trace's position in its file, or in the section if it has no file."""
    return np.arange(len(section.data)) if section.headers is None else section.headers.positions


def without_killed(stacks: Sequence[Section], killed: frozenset[int]) -> list[Section]:
    """The stacks with the killed traces zeroed."""
    if not killed:
        return list(stacks)
    return [one.with_data(one.data * ~np.isin(trace_positions(one), list(killed))[:, None]) for one in stacks]
