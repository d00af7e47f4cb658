"""Generated SEG-Y cubes, written one inline at a time so that they can be larger than memory."""

import numpy as np

from spikelet import Section
from spikelet.core.headers import CDP_BYTE, Headers
from spikelet.io.seismic import file_header_bytes, trace_bytes
from spikelet.synthetic.layered import layered_line
from spikelet.synthetic.noise import unit_noise

FIRST_INLINE, FIRST_CROSSLINE = 100, 500
INLINE_BYTE, CROSSLINE_BYTE = 189, 193


def with_headers(data, dt, words):
    """A section whose trace headers hold `words`: for each byte number, one value or one for each trace."""
    traces = np.zeros((len(data), 240), np.uint8)
    for byte, values in words.items():
        traces[:, byte - 1 : byte + 3].view(">i4")[:, 0] = values
    return Section(data, dt, headers=Headers(b"", b"", traces, np.arange(len(data))))


def write_cube(path, inlines, crosslines, samples=1500, seed=0):
    """A layered earth that drifts from inline to inline, with noise: (240 + 4 × samples) bytes a trace.

    700 × 500 × 1500 is a little over 2 GB.
    """
    drift = 64
    model = layered_line(crosslines + drift, samples, None, seed)
    clean, dt = model.section.data, model.section.dt
    noise = unit_noise((crosslines + 4096, samples), seed, model.wavelet) * clean.std() / np.float32(5**0.5)
    rng, along = np.random.default_rng(seed), np.arange(crosslines)
    with open(path, "wb") as file:
        for row in range(inlines):
            first = abs(row // 2 % (2 * drift) - drift)
            data = clean[first : first + crosslines] + noise[rng.permutation(len(noise))[:crosslines]]
            words = {INLINE_BYTE: FIRST_INLINE + row, CROSSLINE_BYTE: FIRST_CROSSLINE + along}
            line = with_headers(data, dt, words | {CDP_BYTE: 1 + row * crosslines + along})
            if not row:
                file.write(file_header_bytes(line))
            file.write(trace_bytes(line))
    return path
