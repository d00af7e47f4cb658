"""Writes sections as IEEE floats, under the headers that they came with."""

from collections.abc import Iterable

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.errors import SpikeletError
from spikelet.core.headers import CDP_BYTE, Headers
from spikelet.core.progress import UNWATCHED, Monitor
from spikelet.core.section import Section
from spikelet.io.atomic import PathLike, checked_path, refuse_as_output, replacing
from spikelet.io.seismic import fields
from spikelet.io.seismic.fields import HEADER_SIZE, Field
from spikelet.io.seismic.samples import IEEE, ByteOrder, stored_type
from spikelet.io.seismic.text_header import new_text, with_history

_BLOCK_SAMPLES = 1 << 20
_OTHER_TIMES = [Field(byte, 2) for byte in range(95, 115, 2) if byte != fields.DELAY.byte]  # under the time scalar


def write(path: PathLike, section: Section, monitor: Monitor = UNWATCHED) -> None:
    """Write `section` as SEG-Y, or as SU if `path` ends in .su. The file appears whole or not at all.

    Headers are copied, with the format, count, interval and delay corrected, and `section.history` is added to the
    text header. The file that the section was read from is never overwritten.
    """
    if not isinstance(section, Section):
        raise SpikeletError("Only a Section can be written. Pass result.section, or Section(array, dt).")
    su = checked_path(path).suffix.lower() == ".su"
    headers = section.headers or _new_headers(len(section.data))
    refuse_as_output(path, headers.path)
    section = Section(section.data, section.dt, section.t0, (), headers, section.history)
    step = max(1, _BLOCK_SAMPLES // section.data.shape[1])
    with replacing(path) as temporary, temporary.open("wb") as file:
        file.write(file_header_bytes(section, su))
        for first in range(0, len(section.data), step):
            monitor.report(first / len(section.data))
            file.write(trace_bytes(section.take(slice(first, first + step)), su))


def file_header_bytes(section: Section, su: bool = False) -> bytes:
    """All that comes before the first trace: the text, binary and extended text headers. SU has none."""
    interval, exact = _interval(section, su)
    if su:
        return b""
    headers = section.headers or _new_headers(0)
    text, displaced = with_history(headers.text or new_text(), section.history)
    extended = displaced + headers.extended_text
    old = headers.binary or bytes(fields.BINARY_SIZE)
    binary = np.frombuffer(old, np.uint8).copy()
    if headers.byte_order == "little":
        binary = binary[_swap(fields.BINARY_SIZE, fields.binary_layout(old))]
    changes: dict[Field, float] = {
        fields.INTERVAL: interval,
        fields.SAMPLE_COUNT: _sample_count(section),
        fields.FORMAT: IEEE.code,
        fields.EXTENDED_TEXTS: len(extended) // fields.TEXT_SIZE,
    }
    revision = fields.revision(old)
    if revision == 2 or not exact:
        if revision < 2:
            binary[60:100] = binary[306:332] = 0  # unassigned until revision 2, and often junk
        changes |= dict.fromkeys((fields.EXTRA_HEADERS, fields.TRACES_IN_FILE, fields.FIRST_TRACE, fields.TRAILERS), 0)
        changes |= {fields.LONG_SAMPLE_COUNT: 0, fields.EXACT_INTERVAL: 0 if exact else section.dt * 1e6}
        changes |= {fields.ORDER_MARK: 0x01020304, fields.REVISION: 2, fields.MINOR_REVISION: 0}
    else:
        changes |= {fields.REVISION: 1, fields.MINOR_REVISION: 0}  # the first to allow IEEE floats
    for field, value in (changes | {fields.FIXED_LENGTH: 1}).items():
        field.view(binary, "big")[...] = value
    return text + binary.tobytes() + extended


def trace_bytes(section: Section, su: bool = False) -> bytes:
    """The traces as they stand in the file, each 240 + 4 × samples bytes. SEG-Y is always big-endian."""
    headers = section.headers or _new_headers(len(section.data))
    order: ByteOrder = headers.byte_order if su and not headers.binary else "big"
    count = _sample_count(section)
    out = np.empty((len(section.data), HEADER_SIZE + 4 * count), np.uint8)
    out[:, :HEADER_SIZE] = headers.traces if order == headers.byte_order else _swapped_traces(headers)
    out[:, HEADER_SIZE:].view(stored_type("f", 4, order))[...] = section.data
    fields.TRACE_SAMPLE_COUNT.view(out, order)[...] = count
    fields.TRACE_INTERVAL.view(out, order)[...] = _interval(section, su)[0]
    kinds = fields.TRACE_KIND.view(out, order)
    flagged = np.flatnonzero(kinds == fields.DEAD)
    kinds[flagged[section.data[flagged].any(axis=1)]] = 1
    _set_delay(out, order, section)
    return out.tobytes()


def _new_headers(count: int) -> Headers:
    traces = np.zeros((count, HEADER_SIZE), np.uint8)
    for byte in (1, 5, CDP_BYTE):
        Field(byte, 4).view(traces, "big")[...] = np.arange(1, count + 1)
    fields.TRACE_KIND.view(traces, "big")[...] = 1
    return Headers(b"", b"", traces, np.arange(count))


def _sample_count(section: Section) -> int:
    if (count := section.data.shape[1]) > fields.MOST_SAMPLES:
        raise SpikeletError(f"A file holds {fields.MOST_SAMPLES:,} samples a trace, not {count:,}. Cut the section.")
    return int(count)


def _interval(section: Section, su: bool) -> tuple[int, bool]:
    """What goes in the two-byte interval fields, and whether that is the whole truth."""
    microseconds = round(section.dt * 1e6)
    exact = microseconds <= 65_535 and abs(microseconds - section.dt * 1e6) < 1e-6 * microseconds
    if su and not exact:
        raise SpikeletError(
            f"SU cannot hold an interval of {section.dt * 1000:g} ms, only whole µs up to 65,535. Write SEG-Y."
        )
    return (microseconds if microseconds <= 65_535 else 0), exact


def _set_delay(traces: Array, order: ByteOrder, section: Section) -> None:
    """Make each header give the section's start time, leaving alone those that already do."""
    scalars = fields.TIME_SCALAR.view(traces, order)
    wrong = np.abs(fields.delays(traces, order) - section.t0) > 1e-9
    if section.t0:
        wrong |= ~np.isin(scalars, (0, -1, *fields.TIME_SCALARS))
    if not wrong.any():
        return
    factors = fields.time_factors(np.array(fields.TIME_SCALARS))
    stored = np.clip(np.rint(section.t0 * 1000 / factors), -32768, 32767)
    errors = np.round(np.abs(stored * factors / 1000 - section.t0), 9)
    best = int(errors.argmin())
    if errors[best] > 0.25 * section.dt:
        raise SpikeletError(f"A trace header cannot hold a start time of {section.t0:g} s. Round it to a millisecond.")
    fields.DELAY.view(traces, order)[wrong] = stored[best]
    if section.t0:
        ratios = fields.time_factors(scalars) / factors[best]
        rescaled = wrong & ((ratios != 1) | ~np.isin(scalars, (0, 1, -1, fields.TIME_SCALARS[best])))
        for field in _OTHER_TIMES:
            times = field.view(traces, order)
            times[rescaled] = np.clip(np.rint(times[rescaled] * ratios[rescaled]), -32768, 32767)
        scalars[rescaled] = fields.TIME_SCALARS[best]


def _swapped_traces(headers: Headers) -> Array:
    """The trace headers in the other byte order. Line numbers stay whole, even across the standard's fields."""
    numbers = [Field(byte, 4) for byte in (headers.inline_byte, headers.crossline_byte) if byte is not None]
    standard = [field for field in fields.trace_layout() if field.byte < 233]  # the last eight bytes may be a name
    return headers.traces[:, _swap(HEADER_SIZE, [*standard, *numbers])]


def _swap(size: int, layout: Iterable[Field]) -> Array:
    """The order of a header's bytes that reverses each field."""
    order = np.arange(size)
    for field in layout:
        start = (field.byte - 1) % fields.TEXT_SIZE
        order[start : start + field.size] = np.arange(start, start + field.size)[::-1]
    return order
