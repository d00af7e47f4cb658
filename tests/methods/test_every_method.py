"""What holds for every method, on every path through its solver. A new method inherits all of it."""

import dataclasses
from functools import cache

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from spikelet import Cancelled, Section, SpikeletError, Wavelet, deconvolve, ricker
from spikelet.core.settings import AUTO
from spikelet.methods import METHODS
from spikelet.numerics.filters import convolve
from spikelet.processing.plan import prepare
from spikelet.processing.recipe import Recipe
from spikelet.synthetic.layered import layered_line
from tests.benchmarks.harness import peak_bytes

DT = 0.004
WAVELET = ricker(25, DT)
VARIANTS = [
    pytest.param(variant, id=f"{method.name}-{number}")
    for method in METHODS
    for number, variant in enumerate(method.variants())
]

every_variant = pytest.mark.parametrize("method", VARIANTS)
every_method = pytest.mark.parametrize("kind", METHODS, ids=lambda kind: kind.name)
few = settings(max_examples=3)
seeds = st.integers(0, 10_000)


@cache
def line(seed=0, traces=40, samples=200):
    return layered_line(traces, samples, 10, seed, wavelet=WAVELET, steepness=0.5).section.data


def level_horizon(data):
    return np.full((1, len(data)), DT * data.shape[1] / 2)


def solved(data, method, wavelet=WAVELET, **options):
    return deconvolve(Section(data, DT), method, wavelet, horizons=level_horizon(data), **options)


def spikes(events, wavelet=WAVELET, samples=300, seed=0):
    """Twelve traces that hold the same {sample: amplitude} events, and a little noise."""
    truth = np.zeros((12, samples), np.float32)
    truth[:, list(events)] = list(events.values())
    data = convolve(truth, wavelet)
    return data + 1e-3 * np.abs(data).max() * np.random.default_rng(seed).standard_normal(data.shape)


def rms(data):
    return np.sqrt(np.mean(np.square(data, dtype=float)))


@every_variant
@few
@given(seed=seeds, scale=st.sampled_from([1e-6, 1e6]))
@example(seed=1, scale=1e6)
def test_scaling_the_data_scales_the_result_and_nothing_else(method, seed, scale):
    plain, scaled = solved(line(seed), method), solved(line(seed) * scale, method)
    assert rms(scaled.data / scale - plain.data) < 2e-3 * rms(plain.data)
    for name, value in plain.method.values().items():
        assert getattr(scaled.method, name) == (pytest.approx(value, rel=1e-2) if isinstance(value, float) else value)
    if plain.std is not None:
        assert rms(scaled.std / scale - plain.std) < 2e-3 * rms(plain.std)


@every_variant
def test_the_wavelets_amplitude_only_scales_the_result(method):
    plain = solved(line(), method).data
    loud = solved(line(), method, Wavelet(WAVELET.samples * 1e3, DT, WAVELET.origin)).data
    assert rms(loud * (1e3 if method.needs_wavelet else 1) - plain) < 2e-3 * rms(plain)


@every_variant
@settings(max_examples=5)
@given(
    at=st.integers(90, 210),
    sign=st.sampled_from([-1, 1]),
    before=st.integers(0, 20),
    after=st.integers(0, 21),
    origin=st.floats(0, 1),
)
def test_a_spike_comes_back_at_its_own_sample_with_its_own_sign(method, at, sign, before, after, origin):
    samples = np.pad(WAVELET.samples, (before, after))
    # A method that is given no wavelet cannot know of an origin away from the peak.
    index = round(origin * (len(samples) - 1)) if method.needs_wavelet else WAVELET.origin + before
    wavelet = Wavelet(samples, DT, index)
    if method.lags:  # prediction from earlier samples presumes a minimum-phase wavelet
        wavelet = Wavelet(0.8 ** np.arange(9 + after) * np.cos(0.7 * np.arange(9 + after)), DT, 0)
    trace = solved(spikes({at: sign}, wavelet), method, wavelet).data[6]
    assert np.abs(trace).argmax() == at
    assert np.sign(trace[at]) == sign


@every_variant
@pytest.mark.parametrize("at", [3, 296])
def test_nothing_wraps_around_in_time(method, at):
    result = np.abs(solved(spikes({at: 1}), method).data.mean(axis=0))
    assert (result[-30:] if at < 150 else result[:30]).max() < 0.02 * result.max()


@every_variant
@few
@given(seed=seeds)
def test_the_top_mute_stays_zero(method, seed):
    muted = np.arange(200) < np.random.default_rng(seed).integers(10, 60, (40, 1))
    result = solved(line(seed) * ~muted, method)
    assert not result.data[muted].any()
    assert result.data[:, 60:].any(axis=1).all()


@every_variant
@few
@given(seed=seeds, dead=st.sets(st.integers(0, 39), min_size=1, max_size=4))
def test_dead_traces_stay_dead_or_are_filled_and_spoil_no_neighbour(method, seed, dead):
    live = ~np.isin(np.arange(40), list(dead))
    whole = solved(line(seed), method)
    holed = solved(line(seed) * live[:, None], whole.method).data
    if method.fills_dead:
        assert rms(holed[~live] - whole.data[~live]) < 0.7 * rms(whole.data[~live])
    else:
        assert not holed[~live].any()
    for trace in np.flatnonzero(live):
        assert rms(holed[trace] - whole.data[trace]) < 0.35 * rms(whole.data[trace])


@every_variant
def test_a_wholly_dead_block_comes_back_dead(method):
    plan = prepare([Section(line(), DT)], Recipe(method, (WAVELET,)), horizons=level_horizon(line()))
    dead = np.zeros((9, 200))
    (result,) = plan.run([Section(dead, DT)], horizons=level_horizon(dead))
    assert result.data.shape == dead.shape
    assert not result.data.any()


@every_variant
@settings(max_examples=2)
@given(seed=seeds, start=st.integers(70, 110), count=st.integers(1, 50))
@example(seed=1, start=97, count=37)
def test_a_block_with_its_reach_agrees_with_a_whole_solve(method, seed, start, count):
    section = Section(line(seed, 240, 120), DT)
    horizons = level_horizon(section.data)
    plan = prepare([section], Recipe(method, (WAVELET,)), horizons=horizons)
    whole = plan.run([section], horizons=horizons)[0].data[start : start + count]
    padded = slice(max(0, start - plan.reach), start + count + plan.reach)
    block = plan.run([section.take(padded)], horizons=horizons[:, padded])[0].data[start - padded.start :][:count]
    if plan.reach == 0:
        np.testing.assert_array_equal(block, whole)
    else:
        assert rms(block - whole) <= 0.01 * rms(whole)


@every_variant
def test_weak_deep_events_survive(method):
    decay = 10 ** np.linspace(0, -1.5, 1000)
    data = line(0, 16, 1000)
    even, decayed = solved(data, method).data, solved(data * decay, method).data / decay
    deep, shallow = slice(750, 950), slice(100, 300)
    assert rms(decayed[:, deep]) / rms(decayed[:, shallow]) > 0.5 * rms(even[:, deep]) / rms(even[:, shallow])


@every_variant
def test_memory_is_linear_in_traces_and_samples(method):
    def peak(traces, samples):
        data = line(0, traces, samples)
        return peak_bytes(lambda: solved(data, method))

    solved(line(), method)
    base = peak(16, 400)
    assert peak(64, 400) < 6 * base
    assert peak(16, 3200) < 12 * base


@every_variant
def test_the_input_is_untouched_and_the_result_repeats(method):
    data = line().copy()
    first, second = solved(data, method), solved(data, method)
    np.testing.assert_array_equal(data, line())
    np.testing.assert_array_equal(first.data, second.data)
    assert (first.data.dtype, first.data.shape) == (np.float32, data.shape)
    assert not np.shares_memory(first.data, data)
    assert (first.std is not None) == method.gives_std


@every_variant
@pytest.mark.parametrize("shape", [(1, 200), (2, 200), (12, 9), (1, 1)], ids=str)
def test_a_tiny_section_is_solved_or_refused_in_words(method, shape):
    data = line()[: shape[0], 100 - shape[1] // 2 :][:, : shape[1]]
    try:
        assert np.isfinite(solved(data, method).data).all()
    except SpikeletError:
        assert shape[1] < 200 or AUTO in method.values().values()


@every_variant
def test_progress_rises_to_one(method):
    fractions = []
    solved(line(), method, progress=fractions.append)
    assert fractions[0] >= 0
    assert (np.diff(fractions) > -1e-9).all()
    assert fractions[-1] == pytest.approx(1)


@every_variant
@pytest.mark.parametrize("after", [0.0, 0.1])
def test_cancelling_stops_the_work(method, after):
    fractions = [0.0]
    with pytest.raises(Cancelled):
        solved(line(0, 300, 120), method, progress=fractions.append, cancelled=lambda: fractions[-1] >= after)
    assert fractions[-1] < 1


@every_method
def test_auto_leaves_numbers_that_repeat_the_result_and_says_why(kind):
    method = kind().with_auto()
    result = solved(line(), method)
    assert AUTO not in result.method.values().values()
    assert result.notes or AUTO not in method.values().values()
    np.testing.assert_array_equal(solved(line(), result.method).data, result.data)


@every_method
def test_every_setting_describes_itself(kind):
    assert set(kind.parameters()) == {field.name for field in dataclasses.fields(kind)}
    assert kind.main in kind.parameters() or not kind.parameters()
    for name, parameter in kind.parameters().items():
        assert parameter.label
        assert parameter.help.endswith(".")
        if parameter.kind.numeric:
            assert parameter.limits[0] <= parameter.span[0] < parameter.span[1] <= parameter.limits[1]
            assert getattr(kind(), name) == AUTO or parameter.span[0] <= getattr(kind(), name) <= parameter.span[1]
