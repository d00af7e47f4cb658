import numpy as np
import pytest

from spikelet import Section, SpikeletError, deconvolve, ricker
from spikelet.io.seismic import read
from spikelet.methods.ard import ARD
from spikelet.processing.gathers import angle_stacks
from spikelet.synthetic.angles import angle_stack_line
from spikelet.synthetic.noise import with_noise
from tests.cases import convolution_matrix
from tests.sparse_cases import autoregressive_covariance, correlation, dense_ard, plan_for, stack_scores


def solved(made, method, sections=None):
    return deconvolve(sections or [one.section for one in made], method, [one.wavelet for one in made])


@pytest.mark.parametrize("noise", ["measured", "wavelet", "white"])
@pytest.mark.parametrize("joint", [True, False])
@pytest.mark.parametrize("snr", [(20, 5, 2), (300, 5, 2)])
def test_mean_and_deviation_agree_with_dense_em(noise, joint, snr):
    made = angle_stack_line(3, 161)
    plan = plan_for(made, ARD(snr, 12, joint, noise))
    results, levels = plan.run([one.section for one in made]), plan.calibrations[0]["level"]
    stacks = []
    for one, result, level, ratio in zip(made, results, levels, snr, strict=True):
        trace, lags = one.section.data[2] / level, result.extras["noise_covariance"][2]
        power = np.mean(trace**2) / (1 + ratio)
        covariance = autoregressive_covariance(power * lags / lags[0], 161)
        stacks.append(
            (trace, convolution_matrix(one.wavelet, 161), covariance, power * ratio / np.sum(one.wavelet.samples**2))
        )
    for group in [[0, 1, 2]] if joint else [[0], [1], [2]]:
        means, deviations = dense_ard(*zip(*(stacks[j] for j in group), strict=True), 12)
        for j, mean, std in zip(group, means * levels[group], deviations * levels[group], strict=True):
            np.testing.assert_allclose(results[j].data[2], mean, atol=3e-3 * np.abs(mean).max())
            np.testing.assert_allclose(results[j].std[2], std, atol=3e-3 * std.max())


@pytest.mark.parametrize("seed", range(3))
def test_joint_beats_independent_in_the_papers_test(seed):
    made = angle_stack_line(16, seed=seed)
    joint, independent = (stack_scores(made, ARD(20, joint=joint))[0] for joint in (True, False))
    assert joint > max(0.95, independent + 0.02)


@pytest.mark.parametrize("snr", [20, 5])
@pytest.mark.parametrize("joint", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_the_80_percent_band_covers_about_that_many_detected_spikes(seed, joint, snr):
    assert 0.72 < stack_scores(angle_stack_line(32, snr=snr, seed=seed), ARD(snr, joint=joint))[1] < 0.88


@pytest.mark.parametrize("peak", [12, 55])
def test_learned_noise_follows_a_colour_that_is_not_the_wavelets(peak):
    clean = angle_stack_line(16, 600, None)[0]
    data = with_noise(clean.section.data, 5, 1, ricker(peak, 0.004))
    noise = data - clean.section.data
    true = np.array([np.mean(noise[:, lag:] * noise[:, : 600 - lag]) for lag in range(17)])
    learned, assumed = (
        deconvolve(Section(data, 0.004), ARD(5, noise=kind), clean.wavelet) for kind in ("learned", "wavelet")
    )
    found, fixed = (one.extras["noise_covariance"].mean(axis=0) for one in (learned, assumed))
    assert correlation(found, true) > 0.93
    assert found[0] == pytest.approx(true[0], rel=0.1)
    assert np.linalg.norm(found - true) < 0.7 * np.linalg.norm(fixed - true)
    assert correlation(learned.data, clean.truth.data) > correlation(assumed.data, clean.truth.data) + 0.02


@pytest.mark.parametrize("peak", [12, 55])
def test_measured_noise_follows_its_colour(peak):
    clean = angle_stack_line(60, 300, None, continuous=True)[0]
    data = with_noise(clean.section.data, 3, 1, ricker(peak, 0.004))
    noise = data - clean.section.data
    true = [np.mean(noise[:, lag:] * noise[:, : 300 - lag]) for lag in range(17)]
    found = (
        deconvolve(Section(data, 0.004), ARD(noise="measured"), clean.wavelet).extras["noise_covariance"].mean(axis=0)
    )
    assert correlation(found, true) > 0.97


def test_with_too_few_traces_the_noise_is_the_wavelets():
    result = solved(angle_stack_line(2, 80), ARD(noise="measured"))[0]
    assert result.method.noise == "wavelet"
    assert "too few" in result.notes[0]


@pytest.mark.parametrize("method", [ARD(), ARD("auto"), ARD(noise="learned")], ids=ARD.describe)
def test_noise_bursts_outside_the_band_do_not_become_spikes(shared_data, method):
    line = read(shared_data / "field" / "f3_il362.sgy").take(slice(300, 450))
    top, below = np.split(deconvolve(line, method).data, [63], axis=1)
    assert np.abs(top).max() < 0.6 * np.abs(below).max()
    assert correlation(top[1:], top[:-1]) > 0.5


def test_white_noise_does_not_upset_the_wavelet_model():
    clean = angle_stack_line(8, 400, None)[0]
    noisy = Section(with_noise(clean.section.data, 5, 1), 0.004)
    assert correlation(deconvolve(noisy, ARD(5, noise="wavelet"), clean.wavelet).data, clean.truth.data) > 0.87


def test_a_dead_or_muted_stack_takes_no_spikes_from_the_others():
    made = angle_stack_line(4)
    far = made[2].section.data.copy()
    far[0], far[1, :200] = 0, 0
    near, _, holed = solved(made, ARD(20, 15), [made[0].section, made[1].section, Section(far, 0.004)])
    pair = solved(made[:2], ARD(20, 15))[0]
    assert not holed.data[0].any()
    np.testing.assert_allclose(near.data[0], pair.data[0], atol=1e-4)
    assert correlation(near.data[1, :180], pair.data[1, :180]) > 0.995


def test_auto_measures_each_stack():
    made = [angle_stack_line(60, 300, snr, continuous=True)[j] for j, snr in enumerate((10, 4, 1))]
    result = solved(made, ARD("auto", 2))[0]
    assert result.method.snr == pytest.approx((10, 4, 1), rel=0.3)
    assert "neighbouring traces" in result.notes[0]


def test_the_wrong_number_of_ratios_is_refused():
    with pytest.raises(SpikeletError, match="2 values for 3 stacks"):
        solved(angle_stack_line(2, 80), ARD((5, 2)))


def test_volve_stacks_agree_better_when_solved_jointly(shared_data):
    stacks = angle_stacks(read(shared_data / "field" / "volve_15_9_19A_gather.sgy"), [(3, 14), (15, 26), (27, 38)])
    joint, alone = (deconvolve(stacks, ARD(joint=joint)) for joint in (True, False))
    assert correlation(joint[0].data, joint[2].data) > correlation(alone[0].data, alone[2].data) + 0.1
    assert all(correlation(one.fit, one.input.data) > 0.9 for one in joint)
