"""One file for each method, and the list of them."""

import importlib
from importlib.util import find_spec

from spikelet.core.errors import SpikeletError
from spikelet.methods.base import Method

_FILES = {
    "spatial": "Spatial", "wiener": "Wiener", "least_squares": "LeastSquares", "matched": "Matched",
    "predictive": "Predictive", "l1": "L1", "cauchy": "Cauchy", "ard": "ARD", "blind": "Blind",
}  # fmt: skip

METHODS: tuple[type[Method], ...] = tuple(
    getattr(importlib.import_module(f"{__name__}.{file}"), name)
    for file, name in _FILES.items()
    if find_spec(f"{__name__}.{file}")
)


def method_named(name: str) -> type[Method]:
    for method in METHODS:
        if method.name == name:
            return method
    raise SpikeletError(f"There is no method called {name!r}. Choose from {', '.join(one.name for one in METHODS)}.")
