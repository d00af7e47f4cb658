"""Seismic deconvolution. These names are the public interface; all else is private."""

from spikelet.core.errors import Cancelled, SpikeletError
from spikelet.core.section import Section
from spikelet.core.wavelet import Wavelet
from spikelet.methods.matched import Matched
from spikelet.processing.deconvolve import deconvolve
from spikelet.processing.result import Result
from spikelet.wavelets.analytic import ricker
from spikelet.wavelets.statistical import estimate_wavelet

__all__ = [
    "Cancelled",
    "Matched",
    "Result",
    "Section",
    "SpikeletError",
    "Wavelet",
    "deconvolve",
    "estimate_wavelet",
    "ricker",
]
