import numpy as np

from spikelet.numerics.level import smooth_level

DT = 0.004
DECAY = 5 * np.exp(-np.arange(1200) * DT)


def decaying_noise():
    return np.random.default_rng(0).standard_normal((40, len(DECAY))) * DECAY


def test_the_level_follows_a_decay():
    np.testing.assert_allclose(smooth_level(decaying_noise(), DT)[100:-100], DECAY[100:-100], rtol=0.08)


def test_mutes_dead_traces_and_one_wild_trace_do_not_move_it():
    data = decaying_noise()
    data[::2, :400], data[5], data[7] = 0, 0, 1e6 * data[7]
    np.testing.assert_allclose(smooth_level(data, DT)[100:-100], DECAY[100:-100], rtol=0.15)


def test_it_falls_gently_beside_a_lone_event():
    data = 1e-6 * np.random.default_rng(0).standard_normal((4, 1000))
    data[:, 300] = 1
    assert np.abs(np.diff(20 * np.log10(smooth_level(data, DT)))).max() / DT < 27
