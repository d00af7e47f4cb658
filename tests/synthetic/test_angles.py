import numpy as np
import pytest

from spikelet.analysis.metrics import lateral_coherence
from spikelet.numerics.filters import convolve
from spikelet.synthetic.angles import aki_richards, angle_stack_line


def test_aki_richards_agrees_with_shueys_three_terms():
    p, s, density, angle = 0.1, 0.15, 0.04, np.radians(25)
    gradient = p / 2 - (density + 2 * s) / 2
    shuey = (p + density) / 2 + gradient * np.sin(angle) ** 2 + p / 2 * (np.tan(angle) ** 2 - np.sin(angle) ** 2)
    assert aki_richards(p, s, density, 25) == pytest.approx(shuey)


def test_stacks_share_their_spikes_but_not_their_noise():
    near, _, far = angle_stack_line(50, snr=4)
    np.testing.assert_array_equal(near.truth.data != 0, far.truth.data != 0)
    assert np.mean(near.truth.data != 0) == pytest.approx(0.1, abs=0.01)
    noises = [one.section.data - convolve(one.truth.data, one.wavelet) for one in (near, far)]
    assert far.section.data.var() / noises[1].var() == pytest.approx(5, rel=0.05)
    assert abs(np.corrcoef(noises[0].ravel(), noises[1].ravel())[0, 1]) < 0.05


def test_layers_continue_only_when_asked():
    assert lateral_coherence(angle_stack_line(60, continuous=True)[0].section.data) > 0.85
    assert abs(lateral_coherence(angle_stack_line(60)[0].section.data)) < 0.05
