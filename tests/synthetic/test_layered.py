import numpy as np
import pytest

from spikelet.numerics.filters import convolve
from spikelet.synthetic.layered import layered_cube, layered_line
from spikelet.synthetic.multiples import multiples_line
from spikelet.synthetic.sources import mixed_phase_wavelet, ricker_with_bubble, sparse_line


def test_the_section_is_the_truth_convolved_plus_noise_at_the_snr():
    made = layered_line(100, 300, snr=4)
    clean = convolve(made.truth.data, made.wavelet)
    assert np.sum(clean**2) / np.sum((made.section.data - clean) ** 2) == pytest.approx(4, rel=1e-3)


def test_the_seed_decides_everything():
    first, again, other = (layered_line(30, 100, seed=seed).section.data for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, again)
    assert not np.allclose(first, other)


def test_horizons_lie_on_strong_reflectors_and_are_faulted():
    made = layered_line()
    picks = made.horizons / made.section.dt
    along = np.take_along_axis(made.truth.data, np.rint(picks).astype(int).T, axis=1)
    assert (np.median(np.abs(along), axis=0) > 0.1).all()
    assert (np.diff(picks[1:]).max(axis=1) > 10).all()


def test_steepness_scales_the_dips():
    gentle, steep = (np.abs(np.diff(layered_line(steepness=one).horizons[1])) for one in (1, 3))
    assert np.median(steep) / np.median(gentle) == pytest.approx(3, rel=0.3)


def test_a_cube_starts_with_the_line_and_changes_slowly_across():
    cube = layered_cube(6, 50, 200).truth.data.reshape(6, 50, 200)
    np.testing.assert_array_equal(cube[0], layered_line(50, 200).truth.data)
    assert 0.7 < np.corrcoef(cube[2].ravel(), cube[3].ravel())[0, 1] < 1


def test_the_backus_filter_undoes_the_multiples():
    made = multiples_line(4, 500, period=0.1, seabed=0.5)
    backus = np.zeros(101)
    backus[::50] = 1, 2 * 0.5, 0.5**2
    found = [np.convolve(trace, backus)[:500] for trace in made.section.data]
    np.testing.assert_allclose(found, convolve(made.truth.data, made.wavelet), atol=1e-5)


def test_the_bubble_follows_the_pulse_by_its_period():
    wavelet = ricker_with_bubble(period=0.14, strength=0.3)
    late = wavelet.samples * (wavelet.times > 0.06)
    assert (wavelet.times[late.argmax()], late.max()) == pytest.approx((0.14, 0.3), abs=1e-3)


def test_the_mixed_phase_wavelet_has_zeros_on_both_sides_and_no_symmetry():
    wavelet = mixed_phase_wavelet()
    sizes = np.abs(np.roots(wavelet.samples))
    assert sizes.min() < 0.95 < 1.05 < sizes.max()
    assert np.convolve(wavelet.samples, wavelet.samples).max() < 0.85 * np.sum(wavelet.samples**2)


def test_a_sparse_line_decays_as_asked():
    even, faded = (sparse_line(decay=decay).truth.data[:, 280:320] for decay in (0, 40))
    assert np.linalg.norm(faded) / np.linalg.norm(even) == pytest.approx(0.1, rel=0.2)
