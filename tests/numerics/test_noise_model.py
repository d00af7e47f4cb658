import numpy as np
import pytest

from spikelet import ricker
from spikelet.numerics.banded import Taps
from spikelet.numerics.noise_model import autocorrelation, floored_covariance, white_share, whitening_filters
from spikelet.synthetic.noise import unit_noise
from tests.sparse_cases import autoregressive_covariance

WAVELET = ricker(25, 0.004)


def test_the_filters_invert_the_covariance_from_the_first_sample_on():
    lags = floored_covariance(autocorrelation(Taps.of(WAVELET).values, 7))
    filters, matrix = whitening_filters(lags[:, None])[:, :, 0], np.zeros((30, 36))
    for row in range(30):
        matrix[row, row : row + 7] = filters[min(row, 6)]
    np.testing.assert_allclose(
        matrix[:, 6:].T @ matrix[:, 6:], np.linalg.inv(autoregressive_covariance(lags, 30)), atol=1e-8
    )


@pytest.mark.parametrize("share", [0, 0.05, 0.5])
def test_white_noise_is_measured_outside_the_wavelets_band(share):
    data = np.sqrt(1 - share) * unit_noise((30, 500), 0, WAVELET) + np.sqrt(share) * unit_noise((30, 500), 1)
    assert white_share(data, WAVELET.samples) == pytest.approx(share, rel=0.1, abs=1e-3)
