"""Autoregressive noise, whose inverse covariance is banded. Covariances are shaped (lags, lanes)."""

import numpy as np

from spikelet.core.arrays import Array

WHITE_FLOOR = 0.01  # of the peak of the noise's spectrum


def autocorrelation(values: Array, lags: int) -> Array:
    """The first `lags` lags, from zero."""
    return np.pad(np.correlate(values, values, "full")[len(values) - 1 :], (0, lags))[:lags]


def wavelet_covariance(values: Array, lags: int) -> Array:
    """The covariance of noise of power 1 that has the spectrum of a wavelet of peak power 1, over a white floor."""
    covariance = autocorrelation(values, lags)
    covariance[0] += WHITE_FLOOR
    return np.asarray(covariance / covariance[0])


def whitening_filters(covariance: Array) -> Array:
    """Levinson's prediction-error filters of every order, scaled to leave power 1, as (orders, taps, lanes).

    The last tap meets the sample predicted. Sample t takes order t, or the highest, and these rows F have FᵀF = S⁻¹.
    """
    count = len(covariance)
    filters = np.zeros((count, *covariance.shape))
    current, error = np.zeros(covariance.shape), covariance[0].astype(np.float64)
    current[0] = 1
    for order in range(count):
        if order:
            reflection = np.clip(-np.sum(current[:order] * covariance[order:0:-1], axis=0) / error, -0.9999, 0.9999)
            current[: order + 1] = current[: order + 1] + reflection * current[order::-1]
            error = error * (1 - reflection**2)
        filters[order] = current[::-1] / np.sqrt(error)
    return filters
