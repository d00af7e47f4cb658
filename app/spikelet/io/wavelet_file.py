"""Wavelets as text columns, in the Petrel and Hampson-Russell layouts, and as one seismic trace."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.errors import SpikeletError
from spikelet.core.headers import Headers
from spikelet.core.section import Section, checked_interval
from spikelet.core.wavelet import Wavelet
from spikelet.io.atomic import PathLike, checked_path, replacing
from spikelet.io.seismic import AmbiguousFile, Overrides, open_seismic, write
from spikelet.io.table import SECONDS, Table, checked_choice, parse_table, time_unit_in, words
from spikelet.io.text import is_text_file, read_lines
from spikelet.wavelets.shaping import envelope, shifted

FORMS = {
    "columns": ("Time and amplitude", (".txt", ".csv", ".dat")),
    "column": ("Amplitudes alone", (".txt",)),
    "petrel": ("Petrel", (".wlt",)),
    "hampson-russell": ("Hampson-Russell", (".hrs",)),
    "segy": ("SEG-Y", (".sgy", ".segy")),
    "su": ("Seismic Unix", (".su",)),
}
"""Each form's label and suffixes. A suffix stands for the first form that lists it."""

# In the last eight bytes of a trace header, this says that a delay of zero is meant: the wavelet is causal.
_TIMED = b"WAVELET0"
_TIME = words("time|times|t|twt|lag")


class IntervalNeeded(SpikeletError):
    """The file holds amplitudes but no sample interval. Ask for one, and read it again."""


def read_wavelet(
    path: PathLike, dt: float | None = None, *, origin: int | None = None, time_unit: str | None = None
) -> Wavelet:
    """Read a wavelet in any form that `write_wavelet` writes. Its `notes` say what was assumed.

    `dt`, in seconds, is used only if the file gives no interval. `origin` overrides the index of time zero, and
    `time_unit` ("s" or "ms") the unit of a column of times.
    """
    checked_choice(time_unit, list(SECONDS), "time unit")
    dt = None if dt is None else checked_interval(dt)
    samples, interval, start, notes = _from_text(path, time_unit) if is_text_file(path) else _from_trace(path, dt)
    name = Path(path).name
    if not samples.any():
        raise SpikeletError(f"The wavelet in {name} is all zeros. Export it again.")
    if interval is None:
        if dt is None:
            raise IntervalNeeded(f"{name} has amplitudes but no sample interval. Give the interval (dt).")
        interval = dt
        notes.append(f"{name} gives no sample interval; {dt * 1000:g} ms was used.")
    if not 0 < interval < 1:
        raise SpikeletError(f"{name} gives a sample interval of {interval:g} s. Correct it, or give the time unit.")
    if origin is not None:
        return Wavelet(samples, interval, origin, tuple(notes))
    if start is None:
        origin, where = _likely_origin(samples)
        notes.append(f"{name} does not mark time zero. It was put at {where}; give the origin if that is wrong.")
        return Wavelet(samples, interval, origin, tuple(notes))
    steps = start / interval
    if abs(steps - round(steps)) < 0.01:
        steps = round(steps)
    else:
        notes.append("Time zero falls between two samples, so the wavelet was interpolated onto it.")
    if steps >= 0 and (peak := envelope(samples).argmax()) > 0.4 * len(samples):
        notes.append(
            f"The wavelet peaks {(steps + peak) * interval * 1000:g} ms after its time zero, so results will come that "
            "much earlier. Give the origin if time zero is really at the peak."
        )
    return replace(shifted(Wavelet(samples, interval, 0), steps * interval), notes=tuple(notes))


# The samples, their interval and the time of the first (None where the file does not say), and notes.
_Found = tuple[Array, float | None, float | None, list[str]]


def _from_trace(path: PathLike, dt: float | None) -> _Found:
    try:
        file = open_seismic(path)
    except AmbiguousFile as error:
        if not any(overrides.dt for _, overrides in error.readings):
            raise
        if dt is None:
            raise IntervalNeeded(str(error)) from None
        file = open_seismic(path, Overrides(dt=dt))
    if file.trace_count != 1:
        raise SpikeletError(
            f"{file.path.name} has {file.trace_count:,} traces, and a wavelet is one. Export that trace alone, or "
            "estimate a wavelet from them."
        )
    trace = file.read()
    timed = trace.t0 < 0 or (trace.headers is not None and trace.headers.traces[0, -8:].tobytes() == _TIMED)
    notes = [
        *trace.notes,
        *([] if file.overrides.dt is None else [f"The interval was taken as {file.dt * 1000:g} ms."]),
    ]
    return trace.data[0], trace.dt, trace.t0 if timed or trace.t0 else None, notes


def _from_text(path: PathLike, time_unit: str | None) -> _Found:
    lines, name = read_lines(path), Path(path).name
    bare = [line.strip(' \t;,"').upper() for line in lines]
    start = next((n + 1 for n, line in enumerate(bare) if line in ("EOH", "#STRATA_WPARAMS")), 0)
    table = parse_table(lines, name, start=start)
    named = [table.column(_TIME), table.column(words("amp|amplitudes?"))]
    if len(table.names) == 1 and named[0] is not None:
        raise table.fault(0, "it has times but no amplitudes. Export the wavelet again.")
    if len(table.names) > 2 and len(kept := [n for n in named if n is not None]) == 2:
        table = replace(table, values=table.values[:, kept], names=tuple(table.names[n] for n in kept))
    if len(missing := np.flatnonzero(np.isnan(table.values).any(axis=1))):
        raise table.fault(missing[0], "a value is missing. Fill it in.")
    if table.values.shape[1] > 2:
        raise table.fault(0, f"it has {table.values.shape[1]} columns. Give amplitudes alone, or times and amplitudes.")
    heading = lines[: table.line_numbers[0] - 1]
    rate, first = _keyword(heading, "SAMPLE-RATE|~SR", name), _keyword(heading, "WAVELET-TFS", name)
    count, zero = _keyword(heading, "~NS", name), _keyword(heading, "~TZ", name)
    notes = list(table.notes)
    if count is not None and count != len(table.values):
        raise SpikeletError(f"{name} promises {count:g} samples but has {len(table.values)}. Export it again.")
    if rotation := _keyword(heading, "~PR", name):
        notes.append(f"{name} records a phase rotation of {rotation:g}°. Its samples were taken as they stand.")
    if "EOH" in bare and "EOD" not in bare:
        notes.append(f"{name} does not end with EOD, so it may be cut short.")

    interval, begins, samples = None if rate is None else rate / 1000, None, table.values[:, 0]
    if table.values.shape[1] == 2:
        column, times, samples = _time_column(table)
        step = (times[-1] - times[0]) / (len(times) - 1) if len(times) > 1 else None
        unit = time_unit or time_unit_in(table.names[column])
        if unit is None:
            unit = "ms" if (step or 1) >= 0.05 else "s"
            notes += [f"The times in {name} were taken to be in {unit}; give the unit if not."] * (rate is None)
        begins = times[0] * SECONDS[unit]
        if step is not None:
            if interval is not None and abs(step * SECONDS[unit] - interval) > 0.02 * interval:
                raise table.fault(1, f"the times step by {step:g} {unit}, but the heading says {rate:g} ms. Mend one.")
            interval = interval or float(f"{step * SECONDS[unit]:.12g}")
    if first is not None:
        begins = first / 1000
    elif zero is not None and interval is not None:
        begins = (1 - zero) * interval
    return samples, interval, begins, notes


def _keyword(heading: list[str], keyword: str, name: str) -> float | None:
    for number, line in enumerate(heading, 1):
        if found := re.match(rf'[\s#"]*(?:{keyword})(?![a-z])[\s:=;,"]*([^\s;"]*)', line, re.IGNORECASE):
            try:
                if np.isfinite(value := float(found[1].rstrip(",").replace(",", "."))):
                    return value
            except ValueError:
                pass
            raise SpikeletError(f"{name}, line {number}: {found[1][:40]!r} is not a number. Correct it.")
    return None


def _time_column(table: Table) -> tuple[int, Array, Array]:
    """Which column holds evenly stepped times, then the times rising, and the amplitudes."""
    values = table.values
    misses = np.abs(values - np.linspace(values[0], values[-1], len(values)))
    even = (misses <= 0.26 * np.abs(values[-1] - values[0]) / len(values)).all(axis=0) & (values[0] != values[-1])
    column = table.column(_TIME)
    if column is None:
        column = int(even[1] and not even[0])
    if not even[column] and len(values) > 1:
        steps = np.diff(values[:, column])
        odd = int(np.abs(steps - np.median(steps)).argmax()) + 1
        raise table.fault(odd, "the times do not step evenly. Give one row for each sample, in order.")
    values = values[np.argsort(values[:, column])]
    return column, values[:, column], values[:, 1 - column]


def _likely_origin(samples: Array) -> tuple[int, str]:
    """Time zero for samples that come with none, and where that is in words."""
    unit = samples / np.abs(samples).max()
    energy = unit**2 / np.sum(unit**2)
    peak = int(energy.argmax())
    reach = min(peak, len(unit) - 1 - peak)
    around = unit[peak - reach : peak + reach + 1]
    if reach and around @ around[::-1] > 0.98 * (unit @ unit):
        return peak, f"the peak (sample {peak + 1}), about which the wavelet is symmetric"
    if energy @ np.arange(len(unit)) < 0.33 * len(unit):
        return 0, "the first sample, since the energy comes early"
    return len(unit) // 2, f"the middle (sample {len(unit) // 2 + 1})"


def write_wavelet(path: PathLike, wavelet: Wavelet, form: str | None = None) -> None:
    """Write a wavelet with its interval and time zero.

    `form` is "columns" (seconds and amplitudes), "column", "petrel", "hampson-russell", "segy" or "su". By default
    the suffix decides: .wlt, .hrs, .sgy, .segy and .su name the last four, and any other gives two columns.
    """
    if not isinstance(wavelet, Wavelet):
        raise SpikeletError("Only a Wavelet can be written as one. Wrap its samples in Wavelet(samples, dt, origin).")
    checked_choice(form, list(FORMS), "form of a wavelet file")
    path = checked_path(path)
    suffix = path.suffix.lower()
    form = form or next((name for name, (_, suffixes) in FORMS.items() if suffix in suffixes), "columns")
    if form in ("segy", "su"):
        if (form == "su") != (suffix == ".su"):
            raise SpikeletError(f"{path.name} is misnamed for {FORMS[form][0]}. End it in {FORMS[form][1][0]}.")
        header = np.frombuffer(_TIMED.rjust(240, b"\0"), np.uint8)[None]
        headers = Headers(b"", b"", header, np.arange(1))
        history = (f"wavelet with time zero at sample {wavelet.origin + 1}",)
        write(path, Section(wavelet.samples, wavelet.dt, wavelet.times[0], (), headers, history))
        return
    with replacing(path) as temporary:
        temporary.write_text("\n".join(_as_lines(wavelet, form, path)) + "\n", encoding="utf-8")


def _as_lines(wavelet: Wavelet, form: str, path: Path) -> list[str]:
    amplitudes = [repr(value) for value in wavelet.samples.tolist()]
    rate = wavelet.dt * 1000
    timing = [f"WAVELET-TFS   {wavelet.times[0] * 1000:.12g}", f"SAMPLE-RATE   {rate:.12g}"]
    if form == "petrel":
        rows = [f"{n * rate:.12g} {value}" for n, value in enumerate(amplitudes)]
        return [f"WAVELET-NAME  {' '.join(path.stem.split())}", *timing, "EOH", *rows, "EOD"]
    if form == "hampson-russell":
        keywords = [f"~SR {rate:.12g}", f"~TZ {wavelet.origin + 1}", f"~NS {len(amplitudes)}", "~PR 0"]
        return ["Wavelet written by Spikelet", "#STRATA_WPARAMS", *keywords, *amplitudes]
    if form == "column":
        return [*(f"# {line} ms" for line in timing), *amplitudes]
    heading, separator = ("time_s,amplitude", ",") if path.suffix.lower() == ".csv" else ("# time_s amplitude", " ")
    return [heading, *(f"{time:.12g}{separator}{value}" for time, value in zip(wavelet.times, amplitudes, strict=True))]
