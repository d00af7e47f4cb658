import numpy as np
import pytest
from numpy.testing import assert_allclose

from spikelet.core.errors import SpikeletError
from spikelet.core.section import Section
from spikelet.core.wavelet import Wavelet
from spikelet.io.seismic import write
from spikelet.io.wavelet_file import FORMS, IntervalNeeded, read_wavelet, write_wavelet
from spikelet.wavelets.analytic import ricker
from spikelet.wavelets.shaping import minimum_phase
from tests.io.seismic.made import noted

SAMPLES = [0.1, -0.5, 1.0, -0.25, 0.125, 0.0]
WAVELET = Wavelet(SAMPLES, 0.002, 2)


def rows(times, separator=" "):
    return "".join(f"{time}{separator}{value}\n" for time, value in zip(times, SAMPLES, strict=True))


@pytest.mark.parametrize(("dt", "origin"), [(0.004, 0), (0.002, 2), (0.00025, 5)])
@pytest.mark.parametrize(("form", "suffix"), [(form, suffix) for form in FORMS for suffix in FORMS[form][1]])
def test_every_form_keeps_the_interval_and_time_zero(tmp_path, form, suffix, dt, origin):
    write_wavelet(path := tmp_path / f"w{suffix}", Wavelet(SAMPLES, dt, origin), form if form == "column" else None)
    again = read_wavelet(path, dt=0.008)
    assert (again.dt, again.origin, again.notes) == (dt, origin, ())
    assert_allclose(again.samples, SAMPLES, rtol=1e-7)


@pytest.mark.parametrize(
    "text",
    [
        rows(range(-4, 8, 2)),
        rows(np.arange(-2, 4) / 500, ";").replace(".", ","),
        "amplitude,time (ms)\n" + "".join(f"{value},{2 * n - 4}\n" for n, value in enumerate(SAMPLES)),
        "WAVELET-NAME 30 Hz\nWAVELET-TFS -4.0\nSAMPLE-RATE 2.0\nWAVELET-DESC\n 12 13\nEOH\n"
        + rows(range(0, 12, 2))
        + "EOD",
        "Made in 2024\n5\n#STRATA_WPARAMS\n~SR 2\n~TZ 3\n~NS 6\n~PR 0\n" + "\n".join(map(str, SAMPLES)),
    ],
    ids=["ms", "s", "swapped", "petrel", "hampson-russell"],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_files_from_elsewhere(saved, text, encoding):
    assert read_wavelet(saved(text.encode(encoding), "w.txt")) == WAVELET


def test_a_guessed_unit_is_noted_and_can_be_overridden(saved):
    path = saved(rows(np.arange(-2, 4) / 100))
    assert noted(read_wavelet(path), "in s")
    assert read_wavelet(path, time_unit="ms").dt == 1e-5


def test_one_column_needs_an_interval_and_notes_its_time_zero(saved):
    for wavelet in (ricker(30, 0.002), minimum_phase(ricker(30, 0.002))):
        path = saved("\n".join(map(str, [*wavelet.samples, 0, 0, 0])))
        with pytest.raises(IntervalNeeded):
            read_wavelet(path)
        assert read_wavelet(path, 0.002).origin == wavelet.origin
        assert noted(read_wavelet(path, 0.002), "time zero")
        assert read_wavelet(path, 0.002, origin=7).origin == 7


def test_time_zero_between_samples_does_not_shift_the_wavelet(saved):
    times = np.arange(-63, 64, 2)
    square = (np.pi * 30 * times / 1000) ** 2
    wavelet = read_wavelet(saved("\n".join(map("{} {}".format, times, (1 - 2 * square) * np.exp(-square)))))
    assert_allclose(wavelet.samples[wavelet.origin - 25 : wavelet.origin + 26], ricker(30, 0.002).samples, atol=1e-6)


def test_a_centred_wavelet_whose_times_start_at_zero_is_warned_of(saved):
    samples = ricker(30, 0.002).samples
    assert noted(read_wavelet(saved("\n".join(f"{2 * n} {value}" for n, value in enumerate(samples)))), "peaks 50 ms")


def test_a_trace_with_no_delay(tmp_path):
    write(tmp_path / "w.sgy", Section(ricker(30, 0.002).samples, 0.002))
    assert read_wavelet(tmp_path / "w.sgy").origin == 25
    write(tmp_path / "w.sgy", Section(np.ones((2, 9)), 0.002))
    with pytest.raises(SpikeletError, match="2 traces"):
        read_wavelet(tmp_path / "w.sgy")


def test_a_public_su_wavelet(shared_data):
    wavelet = read_wavelet(shared_data / "field/wavelet_for_small_stack.su")
    assert (len(wavelet.samples), wavelet.dt, wavelet.origin) == (45, 0.002, 22)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (rows([0, 2, 4, 8, 10, 12]), "line 4: the times do not step evenly"),
        ("time\n0\n2\n", "no amplitudes"),
        ("0 0\n2 0\n", "all zeros"),
        ("0 1 2\n1 2 3\n", "3 columns"),
        ("0;1\n2;\n4;1\n", "line 2: a value is missing"),
        ("#STRATA_WPARAMS\n~SR 2\n~TZ 1\n~NS 3\n1\n2\n", "promises 3"),
        ("SAMPLE-RATE fast\nEOH\n0 1\n", "line 1: 'fast'"),
        ("SAMPLE-RATE 4\nEOH\n" + rows(range(0, 12, 2)), "heading says 4"),
    ],
)
def test_faults(saved, text, message):
    with pytest.raises(SpikeletError, match=message):
        read_wavelet(saved(text))
