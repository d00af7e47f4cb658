from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from spikelet import Matched, Section, SpikeletError, deconvolve
from spikelet.core.headers import Headers
from spikelet.processing.gathers import angle_stacks
from spikelet.processing.stacks import check_stacks, shift_warnings, time_shift
from spikelet.synthetic.angles import angle_stack_line

DATA = np.ones((6, 20))


def with_headers(data, words, name="near.sgy", order="big", **fields):
    traces = np.zeros((len(data), 240), np.uint8)
    for byte, values in words.items():
        column = np.broadcast_to(values, len(data)).astype(">i4" if order == "big" else "<i4")
        traces[:, byte - 1 : byte + 3] = column[:, None].view(np.uint8)
    return Section(
        data, 0.004, headers=Headers(b"", b"", traces, np.arange(len(data)), order, path=Path(name), **fields)
    )


NEAR = with_headers(DATA, {21: np.arange(6) + 100})
FAR = with_headers(DATA, {21: np.arange(6) + 100, 37: 30}, "far.sgy")


@pytest.mark.parametrize(
    ("far", "cause"),
    [
        (FAR.take(slice(5)), "5 traces"),
        (replace(FAR, dt=0.002), "interval of 2 ms"),
        (replace(FAR, t0=0.1), "start time of 100 ms"),
        (FAR.with_data(DATA[:, :9]), "9 samples"),
        (FAR.take(np.array([0, 1, 3, 2, 4, 5])), "CDP 103 at trace 3"),
    ],
)
def test_stacks_that_differ_are_refused_by_name(far, cause):
    with pytest.raises(SpikeletError, match=rf"far\.sgy\) has .*{cause}.*near\.sgy"):
        check_stacks([NEAR, FAR, far])


def test_line_numbers_count_wherever_each_file_keeps_them():
    near = with_headers(DATA, {189: 7, 193: np.arange(6), 21: 1}, inline_byte=189, crossline_byte=193)
    same, other = (with_headers(DATA, {9: line, 21: np.arange(6)}, inline_byte=9, crossline_byte=21) for line in (7, 8))
    check_stacks([near, same, Section(DATA, 0.004)])
    with pytest.raises(SpikeletError, match="inline 8 at trace 1"):
        check_stacks([near, other])


def delayed(section, seconds):
    turn = np.exp(-2j * np.pi * np.fft.rfftfreq(1024, section.dt) * seconds)
    return section.with_data(np.fft.irfft(np.fft.rfft(section.data, 1024) * turn)[:, : section.data.shape[1]])


@pytest.mark.parametrize("shift", [-0.02, -0.003, 0, 0.006])
@pytest.mark.parametrize("polarity", [1, -1])
def test_a_time_shift_is_measured_between_samples_at_either_polarity(shift, polarity):
    near, _, far = (one.section for one in angle_stack_line(20, snr=3))
    assert time_shift(delayed(far.with_data(polarity * far.data), shift), near) == pytest.approx(shift, abs=6e-4)


def test_only_a_real_shift_is_warned_of():
    near, mid, far = (one.section for one in angle_stack_line(20))
    assert not shift_warnings([near, mid, far, angle_stack_line(20, seed=5)[0].section])
    (note,) = deconvolve([near, mid, delayed(far, 0.008)], Matched())[0].notes
    assert "stack 3 is 8 ms later" in note


@pytest.mark.parametrize("order", ["big", "little"])
@pytest.mark.parametrize("cdps", [np.repeat([5, 6], 4), 0, np.arange(8)])
def test_gathers_are_averaged_over_live_unmuted_samples(order, cdps):
    data = np.arange(1.0, 9)[:, None] * np.ones(3)
    data[1, 0], data[6:] = 0, 0
    gathers = with_headers(data, {21: cdps, 37: np.tile([0, 10, 20, 30], 2)}, order=order)
    near, far = angle_stacks(gathers, [(0, 10), (15, 40)])
    np.testing.assert_array_equal(near.data, [[1, 1.5, 1.5], [5.5, 5.5, 5.5]])
    np.testing.assert_array_equal(far.data, [[3.5, 3.5, 3.5], [0, 0, 0]])
    assert far.headers.word(37).tolist() == [28, 28]
    assert far.headers.word(33, 2).tolist() == [2, 0]
    assert gathers.headers.word(37).tolist() == [0, 10, 20, 30] * 2


@pytest.mark.parametrize("values", [0, 15, np.arange(6) * 250])
def test_stacks_and_offset_gathers_are_not_angle_gathers(values):
    section = with_headers(DATA, {37: values})
    with pytest.raises(SpikeletError, match="byte 37"):
        angle_stacks(section, [(0, 10)])


@pytest.mark.parametrize(
    ("ranges", "words"), [([(50, 60)], "from 0 to 25"), ([(9, 1)], "lowest"), ([], "lowest"), ([3], "lowest")]
)
def test_bad_ranges_are_refused(ranges, words):
    with pytest.raises(SpikeletError, match=words):
        angle_stacks(with_headers(DATA, {37: 5 * np.arange(6)}), ranges)
