"""One file for each method, and the list of them."""

from spikelet.core.errors import SpikeletError
from spikelet.methods.ard import ARD
from spikelet.methods.base import Method
from spikelet.methods.blind import Blind
from spikelet.methods.cauchy import Cauchy
from spikelet.methods.l1 import L1
from spikelet.methods.least_squares import LeastSquares
from spikelet.methods.matched import Matched
from spikelet.methods.predictive import Predictive
from spikelet.methods.spatial import Spatial
from spikelet.methods.wiener import Wiener

METHODS: tuple[type[Method], ...] = (Spatial, Wiener, LeastSquares, Matched, Predictive, L1, Cauchy, ARD, Blind)


def method_named(name: str) -> type[Method]:
    for method in METHODS:
        if method.name == name:
            return method
    raise SpikeletError(f"There is no method called {name!r}. Choose from {', '.join(one.name for one in METHODS)}.")
