"""Recipes as JSON, exact to the bit.

The `..._from_json` functions expect well-formed input; call them inside `versioned.interpreting`.
"""

import math
import operator
from dataclasses import replace
from pathlib import Path

import numpy as np

from spikelet.core.errors import SpikeletError
from spikelet.core.horizon import Horizon
from spikelet.core.wavelet import Wavelet
from spikelet.io.fingerprint import fingerprint
from spikelet.io.versioned import Json, interpreting, load_json, save_json
from spikelet.methods import method_named
from spikelet.methods.base import Method
from spikelet.numerics.filters import checked_band
from spikelet.processing.recipe import Recipe

_KIND = "recipe"
_VERSION = 1
_ENTRIES = ("method", "wavelets", "band", "horizons", "datum", "killed")
_KEY_NAMES = {1: ("cdp",), 2: ("inline", "crossline")}


def save_recipe(path: Path, recipe: Recipe, source: Path | None = None) -> None:
    """Write `recipe`. `source` is the seismic file that it was tuned on, to which its killed traces belong."""
    tuned_on = None if source is None else {"name": Path(source).name, "fingerprint": fingerprint(source)}
    save_json(path, _KIND, _VERSION, {"source": tuned_on, **recipe_to_json(recipe)})


def load_recipe(path: Path, source: Path | None = None) -> tuple[Recipe, tuple[str, ...]]:
    """The recipe as it applies to the seismic file `source`, and notes on what was left out.

    Killed traces are kept only if `source` is the file that they were picked on, or a copy of it.
    """
    body = load_json(path, _KIND, _VERSION)
    with interpreting(path, _KIND):
        del body["version"]
        tuned_on = body.pop("source", None) or {}
        recipe = recipe_from_json(body)
        name, picked_on = tuned_on.get("name", "data that the recipe does not name"), tuned_on.get("fingerprint")
    if not recipe.killed or picked_on == (None if source is None else fingerprint(source)):
        return recipe, ()
    note = (
        f"The recipe's killed traces ({len(recipe.killed)}) were picked on {name}. "
        "These are other data, so no trace is killed."
    )
    return replace(recipe, killed=frozenset()), (note,)


def recipe_to_json(recipe: Recipe) -> Json:
    return {
        "method": method_to_json(recipe.method),
        "wavelets": [wavelet_to_json(wavelet) for wavelet in recipe.wavelets],
        "band": None if recipe.band is None else list(checked_band(recipe.band)),
        "horizons": [horizon_to_json(horizon) for horizon in recipe.horizons],
        "datum": None if recipe.datum is None else horizon_to_json(recipe.datum),
        "killed": sorted(map(int, recipe.killed)),
    }


def recipe_from_json(body: Json) -> Recipe:
    _refuse_unknown(body, _ENTRIES, "A recipe")
    band, datum = body.get("band"), body.get("datum")
    return Recipe(
        method_from_json(body["method"]),
        tuple(map(wavelet_from_json, body.get("wavelets", ()))),
        None if band is None else checked_band(band),
        tuple(map(horizon_from_json, body.get("horizons", ()))),
        None if datum is None else horizon_from_json(datum),
        frozenset(map(operator.index, body.get("killed", ()))),
    )


def method_to_json(method: Method) -> Json:
    settings = {name: list(value) if isinstance(value, tuple) else value for name, value in method.values().items()}
    return {"name": method.name, "settings": settings}


def method_from_json(body: Json) -> Method:
    """A setting that is not mentioned takes its default."""
    _refuse_unknown(body, ("name", "settings"), "A method")
    return method_named(body["name"])().changed(body.get("settings", {}))


def wavelet_to_json(wavelet: Wavelet) -> Json:
    return {
        "dt": wavelet.dt,
        "origin": wavelet.origin,
        "estimated": wavelet.estimated,
        "samples": wavelet.samples.tolist(),
    }


def wavelet_from_json(body: Json) -> Wavelet:
    return Wavelet(body["samples"], body["dt"], body["origin"], estimated=bool(body.get("estimated")))


def horizon_to_json(horizon: Horizon) -> Json:
    keys = dict(zip(_KEY_NAMES[horizon.keys.shape[1]], horizon.keys.T.tolist(), strict=True))
    times = [time if math.isfinite(time) else None for time in horizon.times.tolist()]
    return {"name": horizon.name, **keys, "times": times}


def horizon_from_json(body: Json) -> Horizon:
    keys = np.column_stack([body[name] for name in _KEY_NAMES[1 if "cdp" in body else 2]])
    times = np.array(body["times"], dtype=np.float64)
    if keys.dtype.kind not in "if" or times.shape != keys.shape[:1]:
        raise ValueError(f"horizon {body['name']!r} needs one time for each numbered trace")
    return Horizon(str(body["name"]), keys, times)


def _refuse_unknown(body: Json, known: tuple[str, ...], what: str) -> None:
    """A misspelt entry would otherwise fall back on its default in silence."""
    if unknown := sorted(body.keys() - known):
        raise SpikeletError(f"{what} has no entry called {unknown[0]!r}. Its entries are {', '.join(known)}.")
