"""The options that spell out a recipe: the method, its settings, wavelets, horizons and the output band."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from spikelet.cli.options import WrongCall, blaming_the_call, parse_band, parse_numbers, typed
from spikelet.cli.terminal import note
from spikelet.core.errors import SpikeletError
from spikelet.core.units import parse_angles, parse_time
from spikelet.core.wavelet import Wavelet
from spikelet.methods import METHODS, method_named
from spikelet.methods.base import Method
from spikelet.processing.recipe import Recipe
from spikelet.wavelets import analytic
from spikelet.wavelets.statistical import estimate_wavelet

if TYPE_CHECKING:
    from spikelet.survey.source import Survey

_STATISTICAL = "statistical"
# Each formula, and an example of what it takes.
_FORMULAS: dict[str, tuple[Callable[..., Wavelet], str]] = {
    "ricker": (lambda frequencies, dt: analytic.ricker(frequencies[0], dt), "30"),
    "ormsby": (analytic.ormsby, "5,10,50,70"),
    "butterworth": (analytic.butterworth, "8,60"),
    "klauder": (analytic.klauder, "8,80"),
}
_SPECS = ", ".join(f"{name}:{example}" for name, (_, example) in _FORMULAS.items()) + f", {_STATISTICAL} or a file"


def add_recipe_options(parser: argparse.ArgumentParser, required: bool) -> None:
    add = parser.add_argument
    names = [method.name for method in METHODS]
    add("--method", choices=names, type=str.lower, required=required, metavar="NAME", help=", ".join(names))
    add("--set", action="append", default=[], metavar="FIELD=VALUE", help="a setting; `spikelet methods` lists them")
    add("--wavelet", action="append", default=[], metavar="SPEC", help=f"{_SPECS}; once, or once for each stack")
    add("--wavelet-dt", type=typed(parse_time), metavar="TIME", help="the interval of a wavelet file that gives none")
    add("--wavelet-origin", type=int, metavar="INDEX", help="the sample of a wavelet file that is time zero, from 0")
    add("--horizon", action="append", default=[], type=Path, metavar="FILE", help="a horizon to steer along")
    add("--band", type=typed(parse_band), metavar="F1,F2,F3,F4", help="band-pass the output; corners in Hz")
    add("--angles", type=typed(parse_angles), metavar="RANGES", help="sum gathers into stacks, like 0-10,10-20")


def method_from(arguments: argparse.Namespace) -> Method:
    """The method with its settings. This checks all that can be checked before any file is opened."""
    kind, changes = method_named(arguments.method), {}
    with blaming_the_call():
        for setting in arguments.set:
            name, equals, text = setting.partition("=")
            if not equals:
                raise WrongCall(f"--set {setting} gives no value. Write it as FIELD=VALUE.")
            name = name.strip().replace("-", "_")
            changes[name] = kind.parameter(name).parsed(name, text)
        for spec in arguments.wavelet:
            _formula(spec)
        return kind().changed(changes)


def idle_options(method: Method, arguments: argparse.Namespace) -> list[str]:
    """A sentence for each option that was given but has no effect."""
    notes = [f"{method.label} takes no wavelet, so --wavelet has no effect."] * (
        bool(arguments.wavelet) and not method.needs_wavelet
    )
    if arguments.horizon and "horizons" not in method.values().values():
        notes.append("--horizon has no effect, since no setting steers along horizons.")
    for name, parameter in method.parameters().items():
        if parameter.only_when and not method.uses(name) and getattr(method, name) != getattr(type(method)(), name):
            other = parameter.only_when[0]
            notes.append(f"{name} has no effect while {other} is {getattr(method, other)}.")
    return notes


def recipe_from(arguments: argparse.Namespace, method: Method, survey: "Survey") -> Recipe:
    specs, stacks = arguments.wavelet if method.needs_wavelet else [], len(survey.names)
    if len(specs) not in (0, 1, stacks):
        raise WrongCall(f"There are {len(specs)} wavelets for {stacks} stacks. Give one in all, or one for each.")
    if len(specs) == 1 and specs[0].lower() == _STATISTICAL:
        specs = specs * stacks
    wavelets = tuple(_wavelet(spec, survey, stack, arguments) for stack, spec in enumerate(specs))
    return with_band_and_horizons(Recipe(method, wavelets), arguments)


def with_band_and_horizons(recipe: Recipe, arguments: argparse.Namespace) -> Recipe:
    """`recipe` with `--band` and `--horizon` in place of its own, where they were given."""
    if arguments.horizon:
        from spikelet.io.horizon_file import read_horizon

        recipe = replace(recipe, horizons=tuple(read_horizon(path) for path in arguments.horizon))
        note(*(sentence for horizon in recipe.horizons for sentence in horizon.notes))
    return replace(recipe, band=arguments.band or recipe.band)


def files_named(arguments: argparse.Namespace) -> list[Path]:
    """What these options may read, and no output may replace."""
    return [*map(Path, arguments.wavelet), *arguments.horizon]


def _formula(spec: str) -> tuple[Callable[..., Wavelet], tuple[float, ...]] | None:
    name, _, text = spec.lower().partition(":")
    if name not in _FORMULAS or Path(spec).is_file():
        return None
    make, example = _FORMULAS[name]
    if not text or text.count(",") != example.count(","):
        raise SpikeletError(f"{spec!r} has the wrong number of frequencies. Write it like {name}:{example}.")
    return make, parse_numbers(text)


def _wavelet(spec: str, survey: "Survey", stack: int, arguments: argparse.Namespace) -> Wavelet:
    dt = survey.files[0].dt
    if spec.lower() == _STATISTICAL:
        return estimate_wavelet(survey.sample()[stack])
    if formula := _formula(spec):
        return formula[0](formula[1], dt)
    if not Path(spec).exists():
        raise SpikeletError(f"There is no wavelet file called {spec}. Give {_SPECS}.")
    from spikelet.io.wavelet_file import read_wavelet

    wavelet = read_wavelet(spec, arguments.wavelet_dt or dt, origin=arguments.wavelet_origin)
    note(*wavelet.notes)
    return wavelet
