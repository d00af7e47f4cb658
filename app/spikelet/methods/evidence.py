"""What the Auto of each sparse method rests on."""

from dataclasses import dataclass

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.settings import Parameter
from spikelet.core.wavelet import Wavelet
from spikelet.numerics.coherence import SignalNoise, signal_and_noise
from spikelet.numerics.inverse import best_damping
from spikelet.numerics.level import smooth_level, spread_sample, trace_power

# Migration makes noise coherent, and no wavelet is exact, so a very high S/N is not taken at its word.
HIGHEST_SNR = 40.0
_DAMPINGS = (3e-3, 10.0)
_RUNS, _RUN = 16, 64  # runs of neighbouring traces that stand for a long line


@dataclass(frozen=True)
class Evidence:
    """The noise in a stack once its amplitudes are evened out with time, from the coherence of neighbouring traces."""

    snr: float
    noise_in_band: float  # over the signal, both weighted by the wavelet's spectrum
    damping: float  # the best for a Wiener filter, which also feels the noise outside that band
    sparseness: float  # 1 for ordinary layering, and up to 3 where a few events stand alone

    @classmethod
    def of(cls, data: Array, dt: float, wavelet: Wavelet) -> "Evidence":
        level = smooth_level(data, dt)
        spectra = levelled_spectra(data, dt, level)
        weights = np.interp(spectra.frequencies, np.fft.rfftfreq(4096, dt), np.abs(wavelet.spectrum(4096)) ** 2)
        noise, signal = float(weights @ spectra.noise), float(weights @ spectra.signal)
        damping, sparseness = best_damping(spectra, wavelet, _DAMPINGS), _sparseness(data, level, spectra.snr)
        return cls(spectra.snr, noise / max(signal, 1e-3 * noise), damping, sparseness)

    def note(self, what: str, value: float) -> str:
        return (
            f"Auto set the {what} to {value:g} to suit the S/N of {self.snr:.3g}, or {1 / self.noise_in_band:.3g} in "
            f"the wavelet's band, that the coherence of neighbouring traces shows.{self.caveat}"
        )

    @property
    def caveat(self) -> str:
        shared = " Noise that traces share counts as signal, so Auto held back." if self.snr > HIGHEST_SNR else ""
        return shared + (" It allowed for the events being few." if self.sparseness > 1.2 else "")


def _sparseness(data: Array, level: Array, snr: float) -> float:
    """From how far the signal's mean size falls short of a Gaussian's of the same power: a tenth is ordinary."""
    traces = spread_sample(data) / level
    sizes = np.abs(traces / np.sqrt(trace_power(traces))[:, None])[traces != 0]
    shortfall = (1 - sizes.mean() * np.sqrt(np.pi / 2)) * (1 + 1 / max(snr, 1)) ** 2
    return float(np.clip(10 * shortfall, 1, 3))


def levelled_spectra(data: Array, dt: float, level: Array) -> SignalNoise:
    """The signal and the noise in a stack, once its `level` with time is divided out."""
    if len(live := np.flatnonzero(data.any(axis=1))) > _RUNS * _RUN:
        starts = np.linspace(0, len(live) - _RUN, _RUNS).astype(np.intp)
        data = data[live[starts[:, None] + np.arange(_RUN)].ravel()]
    return signal_and_noise(data / level.astype(np.float32), dt)


def on_slider(value: float, parameter: Parameter) -> float:
    """`value` within the slider's span, to three figures."""
    return float(f"{np.clip(value, *parameter.span):.3g}")
