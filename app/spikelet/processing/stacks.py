"""Angle stacks: summing them from gathers, and checking that they belong together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import fft

from spikelet.core.arrays import Array
from spikelet.core.errors import SpikeletError
from spikelet.core.headers import CDP_BYTE, OFFSET_BYTE, Headers
from spikelet.core.section import Section

_COORDINATE_SCALAR_BYTE, _CDP_X_BYTE, _CDP_Y_BYTE = 71, 181, 185
_KIND_BYTE, _FOLD_BYTE = 29, 33
_SEISMIC, _DEAD = 1, 2
_STEEPEST_ANGLE = 90

_SHIFT_TRACES = 32
_LONGEST_SHIFT = 0.06  # seconds
_LEAST_LIKENESS = 0.3  # the correlation below which two stacks say nothing of a shift
_FINE = 8  # steps in a sample


def _name(stack: Section, number: int) -> str:
    """Like "stack 2 (mid.sgy)", with `number` counted from 1."""
    path = stack.headers and stack.headers.path
    return f"stack {number} ({path.name})" if path else f"stack {number}"


def check_stacks(stacks: Sequence[Section]) -> None:
    """Refuse stacks that differ in geometry or time axis."""
    if not stacks or not all(isinstance(stack, Section) for stack in stacks):
        raise SpikeletError("The input is not a Section or a list of them. Wrap an array in Section(array, dt).")
    for number, stack in enumerate(stacks[1:], 2):
        if difference := _difference(stack, stacks[0]):
            what, its, first = difference
            raise SpikeletError(
                f"The stacks differ in {what}: {_name(stack, number)} has {its}, but {_name(stacks[0], 1)} "
                f"has {first}. Export them with the same traces and the same time axis."
            )


def _difference(stack: Section, first: Section) -> tuple[str, str, str] | None:
    """The first way in which two stacks differ, and what each has."""
    (traces, samples), (first_traces, first_samples) = stack.data.shape, first.data.shape
    if traces != first_traces:
        return "geometry", f"{traces} traces", str(first_traces)
    if abs(stack.dt - first.dt) > 1e-6 * first.dt:
        return "time axis", f"a sample interval of {stack.dt * 1000:g} ms", f"{first.dt * 1000:g} ms"
    if samples != first_samples:
        return "time axis", f"{samples} samples", str(first_samples)
    if abs(stack.t0 - first.t0) > 1e-3 * first.dt:
        return "time axis", f"a start time of {stack.t0 * 1000:g} ms", f"{first.t0 * 1000:g} ms"
    if stack.headers is None or first.headers is None:
        return None
    its, others = _places(stack.headers), _places(first.headers)
    # Line numbers settle it. CDP numbers and coordinates, which exports renumber and round, count only without them.
    for names in (("inline", "crossline"), ("CDP",), ("X", "Y")):
        if shared := [name for name in names if name in its and name in others]:
            for name in shared:
                if len(wrong := np.flatnonzero(np.abs(its[name] - others[name]) >= 1)):
                    at = wrong[0]
                    return "geometry", f"{name} {its[name][at]:.10g} at trace {at + 1}", f"{others[name][at]:.10g}"
            break
    return None


def _places(headers: Headers) -> dict[str, Array]:
    """Each way in which the headers say where a trace is."""
    scalar = headers.word(_COORDINATE_SCALAR_BYTE, 2)
    factor = np.maximum(np.abs(scalar), 1.0) ** np.sign(scalar)
    places = {
        "inline": headers.inlines,
        "crossline": headers.crosslines,
        "CDP": headers.word(CDP_BYTE),
        "X": headers.word(_CDP_X_BYTE) * factor,
        "Y": headers.word(_CDP_Y_BYTE) * factor,
    }
    return {name: values for name, values in places.items() if values is not None and values.any()}


def time_shift(stack: Section, reference: Section) -> float | None:
    """The seconds by which `stack` is later than `reference`, or None if the two are too unlike to tell."""
    live = np.flatnonzero(stack.live & reference.live)
    if not len(live):
        return None
    chosen = live[np.linspace(0, len(live) - 1, min(len(live), _SHIFT_TRACES)).astype(np.intp)]
    pair = np.array([stack.data[chosen], reference.data[chosen]], np.float64)
    pair /= np.linalg.norm(pair, axis=2, keepdims=True)
    reach = min(max(1, round(_LONGEST_SHIFT / stack.dt)), pair.shape[2] // 2)
    size = fft.next_fast_len(pair.shape[2] + reach, real=True)
    late, early = fft.rfft(pair, size)
    lags = np.arange(-reach * _FINE, reach * _FINE + 1)
    correlation = _FINE * fft.irfft(np.mean(late * early.conj(), axis=0), _FINE * size)[lags]
    # By size, so that a polarity that turns with angle is not taken for a shift of half a period.
    best = np.abs(correlation).argmax()
    return float(lags[best] * stack.dt / _FINE) if abs(correlation[best]) >= _LEAST_LIKENESS else None


def shift_warnings(stacks: Sequence[Section]) -> tuple[str, ...]:
    """A sentence for each stack that is half a sample or more out of step with the first."""
    warnings = []
    for number, stack in enumerate(stacks[1:], 2):
        if (shift := time_shift(stack, stacks[0])) is not None and abs(shift) >= 0.49 * stack.dt:
            warnings.append(
                f"There is a time shift between the stacks: {_name(stack, number)} is {abs(shift) * 1000:.3g} ms "
                f"{'later' if shift > 0 else 'earlier'} than {_name(stacks[0], 1)}. Solved jointly, a shift turns "
                "spikes into dipoles, so align the stacks first."
            )
    return tuple(warnings)


def angles_in(section: Section) -> Array | None:
    """Each trace's angle in degrees, from byte 37, or None if the section is not one or more angle gathers."""
    if section.headers is None:
        return None
    angles = section.headers.word(OFFSET_BYTE)
    if not angles.any() or np.abs(angles).max() > _STEEPEST_ANGLE:
        return None
    return angles if 2 * len(_gather_starts(section.headers)) <= len(angles) and np.ptp(angles) else None


def _gather_starts(headers: Headers) -> Array:
    """The first trace of each gather: where the angles start over or repeat."""
    steps = np.diff(headers.word(OFFSET_BYTE))
    breaks = steps * (1 if np.sign(steps).sum() >= 0 else -1) <= 0
    places = _places(headers)
    # A place that changes on most traces is a mere count of them, and says nothing of the gathers.
    moves = [np.diff(places[name]) != 0 for name in ("inline", "crossline", "CDP") if name in places]
    moves = [moved for moved in moves if 0 < moved.sum() <= len(steps) / 2]
    return np.flatnonzero(np.concatenate([[True], np.any(moves, axis=0) if moves else breaks]))


def angle_stacks(gather: Section, ranges: Sequence[tuple[float, float]]) -> list[Section]:
    """For each (lowest, highest) range of angles, both included, a stack with one trace for each gather.

    Each sample is the mean of the traces that are live and unmuted there. A stack keeps each gather's first header,
    with its mean angle in byte 37 and its fold in byte 33.
    """
    angles, headers = angles_in(gather), gather.headers
    if angles is None or headers is None:
        raise SpikeletError(
            "These traces are not angle gathers: byte 37 of their headers does not run through angles of up to "
            f"{_STEEPEST_ANGLE}°. Open gathers with the angle in that byte, or open the stacks as separate files."
        )
    starts = _gather_starts(headers)
    stacks = []
    for low, high in _checked_ranges(ranges):
        chosen = (angles >= low) & (angles <= high) & gather.live
        if not chosen.any():
            raise SpikeletError(
                f"No live trace has an angle from {low:g}° to {high:g}°. "
                f"Choose a range within {angles.min()}° to {angles.max()}°."
            )
        folds = np.add.reduceat(chosen, starts)
        parts = (gather.data[traces] for traces in np.split(np.flatnonzero(chosen), np.cumsum(folds)[:-1]))
        data = np.array([part.sum(axis=0) / np.maximum(np.count_nonzero(part, axis=0), 1) for part in parts])
        kept = _with_word(headers.take(starts), OFFSET_BYTE, 4, np.full(len(starts), round(angles[chosen].mean())))
        kept = _with_word(_with_word(kept, _FOLD_BYTE, 2, folds), _KIND_BYTE, 2, np.where(folds, _SEISMIC, _DEAD))
        history = (*gather.history, f"stack of angles {low:g} to {high:g}")
        stacks.append(Section(data, gather.dt, gather.t0, headers=kept, history=history))
    return stacks


def _checked_ranges(ranges: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    try:
        pairs = [(float(low), float(high)) for low, high in ranges]
        if pairs and np.isfinite(pairs).all() and all(low <= high for low, high in pairs):
            return pairs
    except (TypeError, ValueError):
        pass
    raise SpikeletError(f"The angle ranges are {ranges!r}. Give each as its lowest and highest angle, like (0, 12).")


def _with_word(headers: Headers, byte: int, size: int, values: Array) -> Headers:
    traces = headers.traces.copy()
    kind = f"{'>' if headers.byte_order == 'big' else '<'}i{size}"
    traces[:, byte - 1 : byte - 1 + size] = values.astype(kind)[:, None].view(np.uint8)
    return replace(headers, traces=traces)
