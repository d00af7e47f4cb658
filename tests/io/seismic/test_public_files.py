import numpy as np
import pytest
import segyio
from numpy.testing import assert_array_equal

from spikelet.core.errors import SpikeletError
from spikelet.io.seismic import read, write

REFUSED = {
    "interval-neg-bin-neg-trace.sgy": "different sample intervals",
    "interval-neg-bin-pos-trace.sgy": "different sample intervals",
    "interval-pos-bin-neg-trace.sgy": "different sample intervals",
    "small.su": "no sample interval",
    "small-lsb.su": "no sample interval",
    "text.sgy": "no traces",
}
TWINS = {  # files that segyio refuses, and others with the same samples
    "rotated-small-rev2.sgy": "small.sgy",
    "stanzas-unknown-count.sgy": "stanzas-known-count.sgy",
    "trace-header-extension1.sgy": "stanzas-known-count.sgy",
}
WRAPS = {8: 8, 16: 8, 11: 16, 15: 24, 10: 32, 12: 64}


def as_segyio_reads(path):
    opener = segyio.su.open if path.suffix == ".su" else segyio.open
    with opener(path, ignore_geometry=True, endian="little" if "lsb" in path.name else "big") as file:
        return file.trace.raw[:] * (file.attributes(29)[:] != 2)[:, None]


def expected(path):
    if path.name.startswith("Format"):
        code = int(path.name[6:-7])
        values = as_segyio_reads(path.with_name("f3.sgy")).astype(object)
        if code in WRAPS:
            offset = 128 * (code == 8)
            values = (values + offset) % 2 ** WRAPS[code] - offset
        return values.astype(float)
    if path.parent.name == "obspy":
        return np.load(path.with_name(path.name.replace(".su", ".sgy") + ".npy"))
    return as_segyio_reads(path.with_name(TWINS.get(path.name, path.name)))


def test_every_file_reads_right_or_is_refused_with_its_cause(shared_data, tmp_path):
    folders = ("field", "format/segyio", "format/obspy", "format/cubes")
    paths = [path for folder in folders for path in (shared_data / folder).iterdir() if path.suffix != ".npy"]
    assert len(paths) > 50
    for path in paths:
        if path.name in REFUSED:
            with pytest.raises(SpikeletError, match=REFUSED[path.name]):
                read(path)
            continue
        line = read(path, sample_format="ibm" if path.name.startswith("00001034") else None)
        assert_array_equal(line.data, np.float32(expected(path)).reshape(line.data.shape), path.name)
        write(tmp_path / "out.sgy", line)
        assert_array_equal(as_segyio_reads(tmp_path / "out.sgy").reshape(line.data.shape), line.data, path.name)


def test_real_ieee_labelled_ibm(shared_data):
    path = shared_data / "format/obspy/00001034.sgy_first_trace"
    assert_array_equal(read(path).data[0], np.fromfile(path, "<f4", offset=3840))


@pytest.mark.parametrize("name", ["small.su", "small-lsb.su"])
def test_su_without_an_interval_reads_once_given_one(shared_data, name):
    path = shared_data / "format/segyio" / name
    assert_array_equal(read(path, dt=0.004).data, as_segyio_reads(path))


@pytest.mark.parametrize("name", ["penobscot_xl1155.sgy", "31_81_PR.sgy", "f3_il362.sgy"])
def test_field_lines_are_clean_and_keep_their_trace_headers(shared_data, tmp_path, name):
    line = read(shared_data / "field" / name)
    write(tmp_path / name, line)
    assert line.notes == ()
    assert_array_equal(read(tmp_path / name).headers.traces, line.headers.traces)
