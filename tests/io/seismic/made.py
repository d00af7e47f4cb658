"""Builds SEG-Y and SU files byte by byte, with none of the code under test."""

import math
import struct

import numpy as np

_TYPES = {2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1", 9: "i8", 10: "u4", 11: "u2", 12: "u8", 16: "u1"}


def noise(traces=6, samples=50, seed=0):
    """Whole numbers of both signs, which every signed format but the smallest holds exactly."""
    return np.random.default_rng(seed).normal(0, 300, (traces, samples)).round().astype(np.float32)


def ibm_word(value, shift=0):
    """`value` as an IBM float, with `shift` leading zero digits."""
    if not value:
        return 0
    exponent = math.floor(math.log2(abs(value)) / 4) + 1 + shift
    return (value < 0) << 31 | (exponent + 64) << 24 | int(abs(value) / 16.0**exponent * 2**24)


def encoded(trace, code, end):
    if code == 1:
        return struct.pack(f"{end}{len(trace)}I", *map(ibm_word, trace.tolist()))
    if code in (7, 15):
        return b"".join(int(one).to_bytes(3, "big" if end == ">" else "little", signed=code == 7) for one in trace)
    return trace.astype(end + _TYPES[code]).tobytes()


def cards(*lines, codec="cp037"):
    rows = [f"C{n + 1:2} {line}".ljust(80) for n, line in enumerate([*lines, *[""] * (40 - len(lines))])]
    return "".join(rows).encode(codec)


def made(
    data, *, code=5, end=">", binary=None, headers=None, text=None, extended=b"", extra=b"", su=False, stored=None
):
    """A file's bytes. `binary` and `headers` map (byte, struct letter) to a value, or to one for each trace."""
    count = data.shape[1]
    head = bytearray(text or cards("A test file")) + bytes(400)
    for (byte, kind), value in ({(3217, "H"): 2000, (3221, "H"): count, (3225, "h"): code} | (binary or {})).items():
        struct.pack_into(end + kind, head, byte - 1, value)
    parts = [] if su else [bytes(head), extended]
    words = {(21, "i"): np.arange(len(data)) + 101, (29, "h"): 1, (115, "H"): count, (117, "H"): 2000} | (headers or {})
    for n, trace in enumerate(data):
        header = bytearray(240)
        for (byte, kind), value in words.items():
            struct.pack_into(end + kind, header, byte - 1, value if np.isscalar(value) else value[n])
        parts += [bytes(header), extra, encoded(trace, code, end) if stored is None else stored[n].tobytes()]
    return b"".join(parts)


def grid(inlines, crosslines, at=(189, 193)):
    """The headers of a cube sorted by inline."""
    rows, columns = np.meshgrid(inlines, crosslines, indexing="ij")
    return {(at[0], "i"): rows.ravel(), (at[1], "i"): columns.ravel()}


def noted(thing, *words):
    return any(all(word in note for word in words) for note in thing.notes)
