"""The sample formats of SEG-Y, decoded exactly."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from spikelet.core.arrays import Array

ByteOrder: TypeAlias = Literal["big", "little"]


@dataclass(frozen=True)
class SampleFormat:
    code: int
    name: str  # as `sample_format` takes it
    label: str
    size: int  # bytes
    kind: str  # NumPy's letter


FORMATS = {
    one.code: one
    for one in (
        SampleFormat(1, "ibm", "4-byte IBM float", 4, "u"),
        SampleFormat(2, "int32", "4-byte integer", 4, "i"),
        SampleFormat(3, "int16", "2-byte integer", 2, "i"),
        SampleFormat(5, "ieee", "4-byte IEEE float", 4, "f"),
        SampleFormat(6, "float64", "8-byte IEEE float", 8, "f"),
        SampleFormat(7, "int24", "3-byte integer", 3, "i"),
        SampleFormat(8, "int8", "1-byte integer", 1, "i"),
        SampleFormat(9, "int64", "8-byte integer", 8, "i"),
        SampleFormat(10, "uint32", "4-byte unsigned integer", 4, "u"),
        SampleFormat(11, "uint16", "2-byte unsigned integer", 2, "u"),
        SampleFormat(12, "uint64", "8-byte unsigned integer", 8, "u"),
        SampleFormat(15, "uint24", "3-byte unsigned integer", 3, "u"),
        SampleFormat(16, "uint8", "1-byte unsigned integer", 1, "u"),
    )
}
IBM, IEEE = FORMATS[1], FORMATS[5]

# What one unit of an IBM fraction is worth, for each value of the sign-and-exponent byte.
_IBM_UNITS = np.outer([1.0, -1.0], 16.0 ** (np.arange(128) - 70)).ravel()


def stored_type(kind: str, size: int, order: ByteOrder) -> np.dtype:
    return np.dtype(f"{'>' if order == 'big' else '<'}{kind}{size}")


def decoded(raw: Array, form: SampleFormat, order: ByteOrder) -> Array:
    """The numbers in `raw`, which is uint8 with a row for each trace, in a type that holds them exactly."""
    if form.size == 3:
        triples = raw.reshape(len(raw), -1, 3)
        high, middle, low = np.moveaxis(triples if order == "big" else triples[..., ::-1], -1, 0)
        return high.view(f"{form.kind}1").astype(np.int32) << 16 | middle.astype(np.int32) << 8 | low
    words = raw.view(stored_type(form.kind, form.size, order))
    return _from_ibm(words.astype(np.uint32)) if form == IBM else words


def _from_ibm(words: Array) -> Array:
    return (words & 0xFFFFFF).view(np.int32) * _IBM_UNITS.take(words >> 24)


def true_float_format(raw: Array, labelled: SampleFormat, order: ByteOrder) -> tuple[SampleFormat, tuple[str, ...]]:
    """Whether samples labelled IBM or IEEE are that or the other, and a note if there is any doubt.

    IBM writers leave the first hexadecimal digit of a fraction non-zero. In IEEE words it is zero one time in twelve.
    """
    if labelled not in (IBM, IEEE):
        return labelled, ()
    words = raw.view(stored_type("u", 4, order)).astype(np.uint32).ravel()
    words = words[(words & 0xFFFFFF != 0) & np.isfinite(words.view(np.float32))]
    if len(words) < 40:
        return labelled, ()
    share = float(np.mean(words & 0xF00000 == 0))
    if labelled == IEEE:
        if share or len(np.unique(words >> 16)) < 500 or not 0.2 < np.mean(words >> 31) < 0.8:
            return IEEE, ()
        return IBM, (
            "The samples are labelled IEEE, but their bits are those of IBM floats, and were read as such. "
            "To follow the label, set the sample format to ieee.",
        )
    if 0.02 < share < 0.3 and _likelier_ieee(words, share):
        return IEEE, (
            f"The samples are labelled IBM, but were read as IEEE floats: {share:.0%} of them would be unnormalised "
            "as IBM. To follow the label, set the sample format to ibm.",
        )
    if share > 0.02:
        return IBM, (
            f"{share:.0%} of the IBM floats are unnormalised. They were read as IBM; if the amplitudes look "
            "distorted, set the sample format to ieee.",
        )
    return IBM, ()


def _likelier_ieee(words: Array, unnormalised: float) -> bool:
    """Compares the likelihood of the words under each reading, taking amplitudes to be log-normal."""

    def likelihood(values: Array, fractions: Array) -> float:
        # A word's probability is the density at its value times the relative step to the next word, 1 / fraction.
        spread = np.std(np.log(np.abs(values.astype(np.float64))))
        return float(-np.log(spread + 1e-12) - np.mean(np.log(fractions)))

    choice = unnormalised * np.log(unnormalised) + (1 - unnormalised) * np.log1p(-unnormalised)
    as_ieee = likelihood(words.view(np.float32), words & 0x7FFFFF | 0x800000)
    return bool(as_ieee > likelihood(_from_ibm(words), words & 0xFFFFFF) + choice)
