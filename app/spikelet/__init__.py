"""Seismic deconvolution. These names are the public interface; all else is private."""

from spikelet.analysis.sweep import Curve, sweep
from spikelet.core.errors import Cancelled, SpikeletError
from spikelet.core.section import Section
from spikelet.core.wavelet import Wavelet
from spikelet.io.seismic import read, write
from spikelet.io.wavelet_file import read_wavelet, write_wavelet
from spikelet.methods.ard import ARD
from spikelet.methods.blind import Blind
from spikelet.methods.cauchy import Cauchy
from spikelet.methods.l1 import L1
from spikelet.methods.least_squares import LeastSquares
from spikelet.methods.matched import Matched
from spikelet.methods.predictive import Predictive
from spikelet.methods.spatial import Spatial
from spikelet.methods.wiener import Wiener
from spikelet.processing.deconvolve import deconvolve
from spikelet.processing.gathers import angle_stacks
from spikelet.processing.result import Result
from spikelet.wavelets.analytic import butterworth, klauder, ormsby, ricker
from spikelet.wavelets.statistical import estimate_wavelet

__all__ = [
    "ARD",
    "L1",
    "Blind",
    "Cancelled",
    "Cauchy",
    "Curve",
    "LeastSquares",
    "Matched",
    "Predictive",
    "Result",
    "Section",
    "Spatial",
    "SpikeletError",
    "Wavelet",
    "Wiener",
    "angle_stacks",
    "butterworth",
    "deconvolve",
    "estimate_wavelet",
    "klauder",
    "ormsby",
    "read",
    "read_wavelet",
    "ricker",
    "sweep",
    "write",
    "write_wavelet",
]
