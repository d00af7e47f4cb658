"""Reading seismic files, and estimating a wavelet."""

import tempfile
from pathlib import Path

import numpy as np
import segyio

from spikelet.io.seismic import read, write
from spikelet.synthetic.layered import layered_line
from spikelet.wavelets.statistical import estimate_wavelet
from tests.benchmarks.harness import Row, best_time


def _with_segyio(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:], file.attributes(segyio.su.cdp)[:]


def run():
    line = layered_line(2000, 1500).section
    yield Row("Statistical wavelet, 2000 × 1500", best_time(lambda: estimate_wavelet(line)) * 1000, "ms", at_most=30)
    with tempfile.TemporaryDirectory() as folder:
        ieee, ibm = Path(folder, "ieee.sgy"), Path(folder, "ibm.sgy")
        write(ieee, line)
        segyio.tools.from_array2D(str(ibm), np.array(line.data))
        for name, path in (("IEEE", ieee), ("IBM", ibm)):
            ours, theirs = best_time(lambda path=path: read(path)), best_time(lambda path=path: _with_segyio(path))
            detail = f"{ours * 1000:.0f} ms against {theirs * 1000:.0f} ms"
            yield Row(
                f"Time to check and read a 2000 × 1500 {name} line, over segyio's", ours / theirs, "×", detail=detail
            )
