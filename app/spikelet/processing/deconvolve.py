"""The one call that scripts need."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from spikelet.core.arrays import Array
from spikelet.core.errors import SpikeletError
from spikelet.core.progress import Monitor
from spikelet.core.section import Section, check_finite
from spikelet.core.wavelet import Wavelet
from spikelet.methods.base import Method
from spikelet.numerics.filters import Band
from spikelet.processing.plan import prepare
from spikelet.processing.recipe import Recipe
from spikelet.processing.result import Result
from spikelet.processing.stacks import check_stacks

Wavelets = Wavelet | Sequence[Wavelet] | None

_CUBE_NOTE = (
    "These traces come from several lines of a cube, but were solved as one line, so the end of each leans on the "
    "start of the next. Read one line at a time, or use `spikelet apply`."
)


@overload
def deconvolve(
    section: Section, method: Method, wavelet: Wavelets = None, band: Band | None = None, **options: Any
) -> Result: ...
@overload
def deconvolve(
    section: Sequence[Section], method: Method, wavelet: Wavelets = None, band: Band | None = None, **options: Any
) -> list[Result]: ...
def deconvolve(  # type: ignore[misc]
    section: Section | Sequence[Section],
    method: Method,
    wavelet: Wavelets = None,
    band: Band | None = None,
    *,
    horizons: ArrayLike | None = None,
    progress: Callable[[float], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result | list[Result]:
    """Deconvolve a section, or a list of angle stacks, which gives a list of results.

    With no `wavelet`, a method that needs one uses `estimate_wavelet`. `band` is four corner frequencies in Hz for the
    output. `horizons` holds, for each horizon, a time in seconds for each trace, NaN where it has no pick. `progress`
    is called with the fraction done; once `cancelled` returns true, the work stops by raising `Cancelled`.
    """
    stacks = checked_stacks(section)
    times = checked_horizons(horizons, stacks[0])
    if not all(callback is None or callable(callback) for callback in (progress, cancelled)):
        raise SpikeletError(
            "`progress` and `cancelled` take functions. Pass one, like progress=print, or leave it out."
        )
    monitor = Monitor(progress, cancelled)
    plan = prepare(stacks, Recipe(method, tuple(as_list(wavelet)), band), monitor.part(0, 0.1), horizons=times)
    if plan.reach and _spans_lines(stacks[0]):
        plan = replace(plan, notes=(*plan.notes, _CUBE_NOTE))
    results = plan.run(stacks, monitor.part(0.1, 1), horizons=times)
    return results[0] if isinstance(section, Section) else results


def _spans_lines(section: Section) -> bool:
    """Whether the traces cover an area, having more places than any one path across the grid has."""
    headers = section.headers
    if headers is None or (inlines := headers.inlines) is None or (crosslines := headers.crosslines) is None:
        return False
    counts = len(np.unique(inlines)), len(np.unique(crosslines))
    return min(counts) > 1 and sum(counts) < len(inlines)


def as_list(items: Any) -> list[Any]:
    """None, one thing or several, as a list."""
    return [] if items is None else list(items) if isinstance(items, list | tuple) else [items]


def checked_stacks(section: Section | Sequence[Section]) -> list[Section]:
    stacks = as_list(section)
    check_stacks(stacks)
    for stack in stacks:
        check_finite(stack.data)
    return stacks


def checked_horizons(horizons: ArrayLike | None, section: Section) -> Array | None:
    """`horizons` as an array of (horizons, traces), refused unless some pick falls on the traces."""
    if horizons is None:
        return None
    start, end = section.times[[0, -1]]
    with suppress(TypeError, ValueError):
        times = np.atleast_2d(np.asarray(horizons, dtype=np.float64))
        picks = times[np.isfinite(times)]
        if times.shape[1:] == (len(section.data),) and (not len(picks) or ((picks >= start) & (picks <= end)).any()):
            return times
    raise SpikeletError(
        f"The horizons do not fit the section. Give each as {len(section.data)} times in seconds, from {start:g} to "
        f"{end:g}, one for each trace, with NaN where it has no pick."
    )
