"""The raw headers that travel with a section, so that an export can copy them."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from spikelet.core.arrays import Array

CDP_BYTE = 21
OFFSET_BYTE = 37


@dataclass(frozen=True, eq=False)
class Headers:
    """Header bytes as they stood in the file. Byte numbers start at 1, as in the SEG-Y standard."""

    text: bytes  # 3200 bytes; empty for SU
    binary: bytes  # 400 bytes; empty for SU
    traces: Array  # uint8, (traces, 240)
    positions: Array  # the index of each trace in its file
    byte_order: Literal["big", "little"] = "big"
    extended_text: bytes = b""
    inline_byte: int | None = None  # None where the file has no line numbers
    crossline_byte: int | None = None
    path: Path | None = None

    def word(self, byte: int, size: int = 4) -> Array:
        """The signed integer of `size` bytes that starts at `byte`, for every trace."""
        words = np.ascontiguousarray(self.traces[:, byte - 1 : byte - 1 + size])
        return words.view(self._integer(size))[:, 0].astype(np.int64)

    def with_word(self, byte: int, size: int, values: Array | int) -> "Headers":
        """A copy with that integer set, to one value or to one for each trace."""
        traces = self.traces.copy()
        traces[:, byte - 1 : byte - 1 + size] = np.asarray(values, self._integer(size)).reshape(-1, 1).view(np.uint8)
        return replace(self, traces=traces)

    def _integer(self, size: int) -> str:
        return f"{'>' if self.byte_order == 'big' else '<'}i{size}"

    @property
    def inlines(self) -> Array | None:
        return None if self.inline_byte is None else self.word(self.inline_byte)

    @property
    def crosslines(self) -> Array | None:
        return None if self.crossline_byte is None else self.word(self.crossline_byte)

    def take(self, traces: slice | Array) -> "Headers":
        return replace(self, traces=self.traces[traces], positions=self.positions[traces])
