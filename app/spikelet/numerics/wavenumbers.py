"""What coupling between traces does, judged in frequency and wavenumber, where it is a plain gain."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from spikelet.core.arrays import Array
from spikelet.core.wavelet import Wavelet
from spikelet.numerics.filters import padded_size
from spikelet.numerics.inverse import relative_power, wanted_share

_BANDS = 96  # neighbouring frequencies are pooled into about this many


def difference_power(count: int) -> Array:
    """μ: the eigenvalues of CᵀC for `count` traces, in the order of the cosine transform."""
    return np.asarray(2 - 2 * np.cos(np.pi * np.arange(count) / count))


def live_runs(live: Array, length: int, most: int) -> Array:
    """The positions of up to `most` runs of `length` successive live traces, spread along the line: (runs, length)."""
    at = np.flatnonzero(live)
    length = min(length, len(at))
    starts = np.linspace(0, len(at) - length, 2 * min(most, -(-len(at) // length)) + 1)[1::2]
    if most * length >= len(at):
        starts = np.linspace(0, len(at) - length, len(starts))
    return at[starts.astype(np.intp)[:, None] + np.arange(length)]


@dataclass(frozen=True, eq=False)
class LateralSpectrum:
    energy: Array  # of the data, (wavenumbers, bands)
    power: Array  # |W|² / P in each band
    mu: Array  # (wavenumbers, 1)

    @classmethod
    def of(cls, runs: Array, wavelet: Wavelet) -> Self:
        """From (runs, traces, samples) of neighbouring traces."""
        size = padded_size(runs.shape[2], len(wavelet.samples))
        pooled = max(1, size // (2 * _BANDS))
        count = (size // 2 + 1) // pooled * pooled
        spectra = fft.rfft(_without_joins(runs / (np.abs(runs).max() or 1)), size)[..., :count]
        modes = fft.dct(spectra.view(spectra.real.dtype), axis=1, norm="ortho")
        energy = np.square(modes).sum(axis=0).reshape(runs.shape[1], -1, 2 * pooled).sum(axis=2, dtype=np.float64)
        power = relative_power(wavelet, size)[:count].reshape(-1, pooled).mean(axis=1)
        return cls(energy + 1e-30, power, difference_power(runs.shape[1])[:, None])

    def cross_validation(self, gamma: float, damping: float) -> float:
        """The geometric mean, over the wavelet's band, of the share of a trace's power that the others do not predict.

        This is generalised cross-validation with each frequency judged by itself, since pooling them fails when the
        noise shares the wavelet's band.
        """
        band = self.power > 0.01 * self.power.max()
        energy, penalty = self.energy[:, band], gamma * self.mu + damping
        rest = penalty / (self.power[band] + penalty)
        shares = (energy * rest**2).sum(axis=0) / rest.mean(axis=0) ** 2 / energy.sum(axis=0)
        return float(np.exp(np.log(shares).mean()))

    def cross_validated_gamma(self, damping: float, span: tuple[float, float]) -> float:
        return _least(lambda gamma: self.cross_validation(gamma, damping), span)

    def least_error_gamma(self, damping: float, span: tuple[float, float]) -> float:
        """The gamma with the least expected error in the reflectivity, given the noise and the dips.

        Noise is the level of the upper half of the wavenumbers, unless steep dips lift that well above the quietest
        quarter. The reflectivity is taken to be white, with the same spread of dips at every frequency as where the
        wavelet is strong.
        """
        count = len(self.mu)
        quietest = np.min([quarter.mean(axis=0) for quarter in np.array_split(self.energy, 4)], axis=0)
        noise = np.minimum(self.energy[count // 2 :].mean(axis=0), 1.5 * quietest)
        edges, frequencies = np.arange(count + 1.0), np.arange(len(self.power)) + 0.5
        below = np.vstack([np.zeros_like(noise), np.cumsum(self.energy - noise, axis=0)])
        dips = np.geomspace(0.01 / frequencies[-1], count / frequencies[0], 200)
        strong = np.flatnonzero(self.power > 0.1 * self.power.max())
        gentler = sum(np.interp(dips * frequencies[band], edges, below[:, band]) for band in strong)
        reflectivity = np.diff(np.interp(edges[:, None] / frequencies, dips, gentler, left=0), axis=0)
        reflectivity /= self.power[strong].sum()
        aim = wanted_share(self.power)

        def score(gamma: float) -> float:
            gain = 1 / (self.power + damping + gamma * self.mu)
            return float(np.sum((self.power * gain - aim) ** 2 * reflectivity + noise * self.power * gain**2))

        return _least(score, span)

    def reach(self, gamma: float, damping: float, tolerance: float) -> int:
        """How many traces it takes for the error of cutting the line, on both sides, to fade to `tolerance`.

        A cut drops the step g in the result across it. That leaves an error of g·ρⁿ⁺¹ / (1 − ρ) at n traces from it,
        where ρ + 1/ρ = 2 + (|W|²/P + damping) / gamma.
        """
        half = (self.power + damping) / (2 * max(gamma, 1e-9))
        rho = 1 / (1 + half + np.sqrt(half * (2 + half)))
        result = self.energy * self.power / (self.power + damping + gamma * self.mu) ** 2
        errors = 2 * (result * self.mu).sum(axis=0) * (rho / (1 - rho)) ** 2
        distances = np.unique(np.geomspace(1, 1e5, 160).astype(int))
        faded = rho ** (2 * distances[:, None]) @ errors <= tolerance**2 * result.sum()
        return int(distances[faded.argmax() if faded.any() else -1])


def _least(score: Callable[[float], float], span: tuple[float, float]) -> float:
    coarse = np.geomspace(*span, 11)
    best = int(np.argmin([score(value) for value in coarse]))
    return float(min(np.geomspace(coarse[max(best - 1, 0)], coarse[min(best + 1, 10)], 13), key=score))


def _without_joins(runs: Array) -> Array:
    """Takes out each step at which the whole trace changes at once, as where two runs of a survey meet."""
    if runs.shape[1] < 8:
        return runs
    energy = np.einsum("rxt,rxt->rx", runs, runs)
    both = energy[:, 1:] + energy[:, :-1]
    change = 1 - 2 * np.einsum("rxt,rxt->rx", runs[:, 1:], runs[:, :-1]) / np.maximum(both, 1e-30)
    for run, trace in np.argwhere(change > max(0.5, 3 * float(np.median(change)))):
        runs[run, trace + 1 :] -= runs[run, trace + 1] - runs[run, trace]
    return runs
