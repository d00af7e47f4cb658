import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from spikelet.core.errors import Cancelled, SpikeletError
from spikelet.core.progress import Monitor
from spikelet.io.seismic import AmbiguousFile, Overrides, binary_fields, decode_text, open_seismic, read, trace_fields
from tests.io.seismic.made import cards, ibm_word, made, noise, noted

DATA = noise()
NO_STAMPS = {(115, "H"): 0, (117, "H"): 0}


def test_a_clean_line_has_no_notes_and_no_grid(saved):
    file = open_seismic(saved(made(DATA)))
    line = file.read()
    assert_array_equal(line.data, DATA)
    assert (line.dt, line.t0, line.notes, file.geometry) == (0.002, 0, (), None)
    assert line.numbering[0] == "CDP"
    assert file.description == "SEG-Y, 4-byte IEEE float, big-endian"


@pytest.mark.parametrize("end", "><")
@pytest.mark.parametrize("code", [1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16])
def test_every_format_is_exact_in_either_order(saved, code, end):
    bits = {3: 16, 11: 16, 8: 8, 16: 8}.get(code, 24)
    low = 0 if code >= 10 else -(2 ** (bits - 1))
    data = np.random.default_rng(code).integers(low, low + 2**bits, (4, 30))
    data[0, :2] = low, low + 2**bits - 1
    assert_array_equal(read(saved(made(data, code=code, end=end))).data, data)


@pytest.mark.parametrize("end", "><")
@pytest.mark.parametrize(("traces", "samples"), [(6, 50), (1, 50), (3, 257), (2, 1028)])
@pytest.mark.parametrize("name", ["line.su", "line.dat"])
def test_su_is_known_in_either_order(saved, end, traces, samples, name):
    data = noise(traces, samples) / 7
    line = read(saved(made(data, end=end, su=True), name))
    assert_array_equal(line.data, data)
    assert line.dt == 0.002


def test_segy_misnamed_as_su(saved):
    assert_array_equal(read(saved(made(DATA), "line.su")).data, DATA)


@pytest.mark.parametrize(("binary", "trace", "dt"), [(0, 1000, 0.001), (500, 0, 0.0005), (40000, 40000, 0.04)])
def test_the_interval_in_one_header_or_above_32767(saved, binary, trace, dt):
    assert read(saved(made(DATA, binary={(3217, "H"): binary}, headers={(117, "H"): trace}))).dt == dt


@pytest.mark.parametrize(
    ("binary", "trace", "offered"),
    [(4000, 2000, [0.004, 0.002]), (0, 0, [0.004, 0.002, 0.001])],
    ids=["differ", "zero"],
)
def test_an_unknown_interval_is_asked_for(saved, binary, trace, offered):
    path = saved(made(DATA, binary={(3217, "H"): binary}, headers={(117, "H"): trace}))
    with pytest.raises(AmbiguousFile, match="dt") as caught:
        read(path, t0=0.5)
    readings = pickle.loads(pickle.dumps(caught.value)).readings
    assert [open_seismic(path, overrides).dt for _, overrides in readings] == offered
    assert all(overrides.t0 == 0.5 for _, overrides in readings)


@pytest.mark.parametrize("wrong", [0, 20, 160, 1500, 65535])  # 160 makes one trace of every two
@pytest.mark.parametrize("where", ["binary", "headers"])
def test_the_count_that_fits_wins(saved, where, wrong):
    line = read(saved(made(DATA, **{where: {(3221 if where == "binary" else 115, "H"): wrong}})))
    assert_array_equal(line.data, DATA)
    assert noted(line, f"{wrong} samples") == bool(wrong or where == "binary")


@pytest.mark.parametrize("su", [False, True])
@pytest.mark.parametrize("cut", [1, 200, 439])
def test_a_file_cut_short_gives_its_whole_traces(saved, cut, su):
    line = read(saved(made(DATA, su=su)[:-cut], "a.su" if su else "a.sgy"))
    assert_array_equal(line.data, DATA[:-1])
    assert noted(line, "cut short")


@pytest.mark.parametrize("tail", [b"\x1a", bytes(1000), b"x" * 3200, bytes(8000)], ids=len)
def test_spare_bytes_are_not_traces(saved, tail):
    line = read(saved(made(DATA) + tail))
    assert_array_equal(line.data, DATA)
    assert noted(line, f"{len(tail):,} bytes")


@pytest.mark.parametrize("headers", [{}, NO_STAMPS], ids=["stamped", "bare"])
@pytest.mark.parametrize("codec", ["ascii", "cp037"])
@pytest.mark.parametrize(("declared", "present"), [(2, 2), (-1, 2), (1, 0), (-1, 0), (0, 1), (12336, 0)])
def test_extended_text_headers(saved, declared, present, codec, headers):
    blocks = ["((Processing)) more words".ljust(3200), "((SEG: EndText))".ljust(3200)][:present]
    extended, data = "".join(blocks).encode(codec), noise(20)
    line = read(saved(made(data, binary={(3505, "h"): declared}, extended=extended, headers=headers)))
    assert_array_equal(line.data, data)
    assert line.headers.extended_text == extended
    assert noted(line, "promises") == (declared not in (present, -1))


@pytest.mark.parametrize("kind", "hi")
def test_revision_2_extra_trace_headers(saved, kind):
    binary = {(3501, "B"): 2, (3507, kind): 1}
    assert_array_equal(read(saved(made(DATA, binary=binary, extra=b"SEG00001".rjust(240, b"\0")))).data, DATA)


def test_revision_2_long_fields_and_trailer(saved):
    binary = {(3501, "B"): 2, (3221, "H"): 0, (3269, "i"): 50, (3217, "H"): 0, (3273, "d"): 62.5, (3529, "i"): 1}
    line = read(saved(made(DATA, binary=binary, headers=NO_STAMPS) + b"trailer".ljust(3200)))
    assert_array_equal(line.data, DATA)
    assert line.dt == 62.5e-6


@pytest.mark.parametrize("revision", [0, 1, 2])
def test_junk_in_the_revision_2_fields(saved, revision):
    junk = {(byte, "i"): 0x30303030 for byte in (*range(3261, 3301, 4), *range(3507, 3533, 4))}
    line = read(saved(made(DATA, binary=junk | {(3501, "B"): revision})))
    assert_array_equal(line.data, DATA)
    assert line.dt == 0.002


@pytest.mark.parametrize("scale", [1e-9, 1e-3, 0.3, 1, 2, 5, 100, 3e4])
def test_ieee_and_ibm_are_told_apart_whatever_the_label(saved, scale):
    data = np.random.default_rng(1).normal(0, scale, (20, 200)).astype(np.float32)
    path = saved(made(data, binary={(3225, "h"): 1}))
    assert_array_equal(read(path).data, data)
    assert noted(read(path), "labelled IBM")
    assert not np.allclose(read(path, sample_format="ibm").data, data, atol=0)
    assert read(saved(made(data, code=1))).notes == read(saved(made(data))).notes == ()
    assert_allclose(read(saved(made(data, code=1, binary={(3225, "h"): 5}))).data, data, rtol=1e-6)


@pytest.mark.parametrize("share", [0.01, 0.09, 0.25, 1])
def test_unnormalised_ibm_is_exact(saved, share):
    data = noise(20, 100)
    shifts = np.random.default_rng(2).random(data.shape) < share
    words = np.vectorize(ibm_word, otypes=[np.uint32])(data.astype(float), shifts.astype(int)).astype(">u4")
    assert_array_equal(read(saved(made(data, code=1, stored=words))).data, data)


@pytest.mark.parametrize(("label", "true"), [(0, 5), (99, 3), (1, 3), (3, 5)])
def test_a_wrong_format_code_offers_those_that_fit(saved, label, true):
    path = saved(made(DATA, code=true, binary={(3225, "h"): label}))
    with pytest.raises(AmbiguousFile, match="sample_format") as caught:
        read(path)
    assert any(np.array_equal(open_seismic(path, one).read().data, DATA) for _, one in caught.value.readings)
    assert_array_equal(read(path, sample_format=true).data, DATA)


@pytest.mark.parametrize(
    ("delay", "scalar", "t0"), [(-100, 0, -0.1), (10005, -10, 1.0005), (12, 100, 1.2), (40, 1, 0.04), (40, 12336, 0.04)]
)
def test_only_a_lawful_scalar_scales_the_delay(saved, delay, scalar, t0):
    line = read(saved(made(DATA, headers={(109, "h"): delay, (215, "h"): scalar})))
    assert line.t0 == t0
    assert noted(line, "scalar") == (scalar == 12336)


def test_differing_delays_share_one_axis(saved):
    path = saved(made(DATA, headers={(109, "h"): [110, 100, 120, 100, 100, 100]}))
    file = open_seismic(path)
    assert (file.t0, file.sample_count) == (0.1, 60)
    assert_array_equal(file.read().data[:3], [np.pad(DATA[0], 5), np.pad(DATA[1], (0, 10)), np.pad(DATA[2], (10, 0))])
    assert_array_equal(file.read(slice(2, 3)).data[0], file.read().data[2])
    assert noted(file, "one time axis")
    assert_array_equal(read(path, t0=0).data, DATA)


def test_a_delay_between_samples_is_interpolated(saved):
    def pulse(times):
        return np.exp(-(((times - 0.05) / 0.008) ** 2))

    data = pulse(np.array([[0], [0.001]]) + 0.002 * np.arange(50))
    line = read(saved(made(data, headers={(109, "h"): [0, 1]})))
    assert_allclose(line.data, [pulse(line.times)] * 2, atol=1e-5)


def test_delays_too_far_apart_are_asked_about(saved):
    with pytest.raises(AmbiguousFile, match="t0"):
        read(saved(made(DATA, headers={(109, "h"): [0, 0, 30000, 0, 0, 0]})))


@pytest.mark.parametrize("codec", ["cp037", "cp1252", "utf-8"])
def test_text_headers_are_readable(codec):
    raw = "C 1 Société\0Générale".ljust(80).encode(codec) + cards("", "LINE 7", codec=codec)[80:]
    assert decode_text(raw[:3200]).split("\n")[:2] == ["C 1 Société Générale", "C 2 LINE 7"]


def test_a_text_header_of_short_lines():
    assert decode_text(b"one\r\ntwo\r\nthree".ljust(3200, b"\0")).split() == ["one", "two", "three"]


def test_bad_samples_and_dead_traces_are_zeroed_and_counted(saved):
    data, expected = DATA.copy(), DATA.copy()
    data[0, :3] = np.nan, np.inf, -np.inf
    expected[0, :3] = expected[4] = 0
    line = read(saved(made(data, headers={(29, "h"): [1, 1, 1, 1, 2, 1]})))
    assert_array_equal(line.data, expected)
    assert noted(line, "3 NaN")
    assert noted(line, "1 of the 6", "dead")


def test_flags_that_kill_every_trace_are_ignored(saved):
    line = read(saved(made(DATA, headers={(29, "h"): 2})))
    assert_array_equal(line.data, DATA)
    assert noted(line, "ignored")


@pytest.mark.parametrize(
    ("word", "content"),
    [
        ("depth", made(DATA, text=cards("FINAL PSDM STACK"))),
        ("depth", made(DATA, text=cards("SAMPLE INTERVAL: 5 M"))),
        ("depth", made(DATA, headers={(29, "h"): 25})),
        ("envelope", made(np.abs(DATA))),
        ("pre-stack", made(DATA, headers={(21, "i"): [1, 1, 1, 2, 2, 2], (37, "i"): [100, 200, 300] * 2})),
        (None, made(DATA, text=cards("PSDM STRETCHED TO TIME", "WATER DEPTH 80 M", "SAMPLE INTERVAL 2 MS"))),
    ],
    ids=range(6),
)
def test_other_kinds_of_data_open_with_a_note(saved, word, content):
    line = read(saved(content))
    assert noted(line, word) if word else not line.notes


def varying():
    return made(DATA[:3]) + made(noise(4, 70), su=True)


@pytest.mark.parametrize(
    ("cause", "content"),
    [
        ("is empty", b""),
        ("not SEG-Y", b"hello"),
        ("text file", b"1300 1500 2084.9\n" * 900),
        ("not SEG-Y", np.random.default_rng(0).bytes(50_000)),
        ("not SEG-Y", bytes(50_000)),
        ("compressed", b"\x1f\x8b" + np.random.default_rng(0).bytes(9000)),
        ("no traces", made(DATA)[:3600]),
        ("cut short", made(DATA)[:3900]),
        ("65,535 samples", made(DATA, binary={(3221, "H"): 65535}, headers={(115, "H"): 65535})),
        ("number of samples", made(DATA, binary={(3221, "H"): 0}, headers={(115, "H"): 0})),
        ("differ in length", varying()),
        ("format 4", made(DATA, binary={(3225, "h"): 4})),
    ],
    ids=range(12),
)
def test_what_cannot_be_read_says_why(saved, cause, content):
    with pytest.raises(SpikeletError, match=cause):
        read(saved(content))


def test_the_limits(saved, monkeypatch):
    head = made(DATA, binary={(3501, "B"): 2, (3221, "H"): 0, (3269, "i"): 70_000})[:3600]
    with pytest.raises(SpikeletError, match="limit is 65,535"):
        read(saved(head + bytes(240 + 4 * 70_000)))
    monkeypatch.setattr("spikelet.io.seismic.layout.MOST_TRACES", 5)
    with pytest.raises(SpikeletError, match="limit is 5"):
        read(saved(made(DATA)))


def test_missing_files_and_folders(tmp_path):
    for path, cause in ((tmp_path / "none.sgy", "does not exist"), (tmp_path, "folder"), (None, "not a file name")):
        with pytest.raises(SpikeletError, match=cause):
            read(path)


@pytest.mark.parametrize(
    "bad", [{"dt": 4}, {"t0": "0"}, {"sample_format": "cray"}, {"byte_order": "pdp"}, {"inline_byte": 238}], ids=str
)
def test_bad_overrides_are_refused(bad):
    with pytest.raises(SpikeletError):
        Overrides(**bad)


def test_an_open_file_can_be_shared_and_notices_a_change(saved):
    path = saved(made(DATA))
    file = pickle.loads(pickle.dumps(open_seismic(path)))
    orders = [np.random.default_rng(seed).integers(0, 6, 9) for seed in range(20)]
    with ThreadPoolExecutor(4) as pool:
        for order, line in zip(orders, pool.map(file.read, orders), strict=True):
            assert_array_equal(line.data, DATA[order])
            assert_array_equal(line.headers.positions, order)
    with pytest.raises(SpikeletError, match="no such traces"):
        file.read(np.array([6]))
    saved(made(DATA[:4]))
    with pytest.raises(SpikeletError, match="changed"):
        file.read()


def test_indexing_reports_progress_and_can_be_cancelled(saved):
    path, seen = saved(made(noise(9000, 2))), []
    open_seismic(path, monitor=Monitor(seen.append))
    assert seen == sorted(seen)
    assert len(seen) > 2
    with pytest.raises(Cancelled):
        open_seismic(path, monitor=Monitor(cancelled=lambda: True))


@pytest.mark.parametrize("end", "><")
def test_header_fields_have_names_and_values(saved, end):
    headers = read(saved(made(DATA, end=end))).headers
    assert (21, 4, "CDP", 103) in trace_fields(headers, 2)
    assert (3217, 2, "Interval", 2000) in binary_fields(headers)
    assert sum(entry.size for entry in trace_fields(headers, 0)) == 240


@pytest.mark.parametrize("stamps", [None, NO_STAMPS])
def test_absent_text_headers_cost_no_traces_even_if_whole_traces_would_fill_them(saved, stamps):
    data = noise(12, 100)  # five traces are 3200 bytes
    line = read(saved(made(data, binary={(3505, "h"): 1}, headers=stamps)))
    assert_array_equal(line.data, data)
    assert noted(line, "promises 1")


def test_junk_after_traces_that_give_only_their_interval_is_no_trace(saved):
    content = made(DATA, binary={(3217, "H"): 0}, headers={(115, "H"): 0}) + np.random.default_rng(0).bytes(600)
    assert_array_equal(read(saved(content)).data, DATA)


def test_the_header_of_a_cut_trace_vouches_for_the_trace_before_it(saved):
    assert_array_equal(read(saved(made(DATA[:2], su=True)[:-30], "cut.su")).data, DATA[:1])


def test_a_lone_padded_trace_is_found_behind_its_extra_header(saved):
    content = made(DATA[:1], binary={(3501, "B"): 2, (3507, "i"): 1}, extra=bytes(240)) + bytes(100)
    assert_array_equal(read(saved(content)).data, DATA[:1])


def test_mislabelled_samples_are_found_among_many_dead_traces(saved):
    data = np.full((400, 50), -0.0, np.float32)
    data[1:5] = DATA[:4] / 7
    file = open_seismic(saved(made(data, binary={(3225, "h"): 1})))
    assert_array_equal(file.read().data, data)
    assert file.dead.tolist() == [0, *range(5, 400)]


def test_doubtful_times_are_noted(saved):
    assert noted(read(saved(made(DATA, binary={(3217, "H"): 4}, headers={(117, "H"): 4}))), "unusually short")
    assert noted(read(saved(made(DATA, headers={(109, "h"): 100, (215, "h"): 1000}))), "scaled", "revision 0")


def test_a_wrong_byte_order_is_blamed_on_the_override(saved):
    with pytest.raises(SpikeletError, match="not little-endian"):
        read(saved(made(DATA)), byte_order="little")
