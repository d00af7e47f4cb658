"""The settings in words, for the foot of a figure and for the report."""

from spikelet.core.settings import Kind, Settings
from spikelet.core.version import program_version
from spikelet.gui.jobs.solving import Outcome
from spikelet.gui.plots.sections import polarity_note
from spikelet.gui.state.model import Setup, State
from spikelet.methods.base import Method


def _listed(settings: Settings, changed_only: bool = False) -> str:
    return ", ".join(
        parameter.phrase(value)
        for name, parameter in settings.parameters().items()
        if settings.uses(name) and parameter.kind is not Kind.WINDOW
        if (value := getattr(settings, name)) != getattr(type(settings), name) or not changed_only
        if name != "source"
    )


def _method(method: Method) -> str:
    return f"{method.label}: {_listed(method)}" if method.parameters() else method.label


def _wavelets(setup: Setup) -> str:
    shaped = {choice.name: _listed(choice, changed_only=True) for choice in setup.wavelets}
    return "; ".join(f"{name} ({how})" if how else name for name, how in shaped.items())


def _window(setup: Setup) -> str:
    if setup.window is None:
        return "the whole trace"
    return f"{setup.window[0] * 1000:g} to {setup.window[1] * 1000:g} ms" + f" from {setup.datum}" * bool(setup.datum)


def _band(setup: Setup) -> str:
    return "none" if setup.band.band is None else "–".join(f"{corner:g}" for corner in setup.band.band) + " Hz"


def footer(outcome: Outcome, state: State, sections: bool = True) -> str:
    """With `sections`, it also says how they are drawn."""
    setup, method = outcome.request.setup, outcome.plan.recipe.method
    parts = [_method(method), *[f"Wavelet: {_wavelets(setup)}"] * method.needs_wavelet]
    parts += [f"Design window: {_window(setup)}"] * (setup.window is not None)
    parts += [f"Band-pass: {_band(setup)}"] * setup.band.on
    parts += [f"{kept.name} = {_method(kept.setup.method)}" for kept in state.kept if kept.shown]
    parts += [f"Clip {state.display.clip:g}%"] * sections
    parts += [polarity_note(state.display)] * (sections or state.display.flip_polarity)
    return ".  ".join(parts) + "."


def recipe_text(outcome: Outcome, state: State) -> str:
    dataset, setup, recipe = outcome.request.dataset, outcome.request.setup, outcome.plan.recipe
    section = dataset.stacks[0]
    overrides = {name: value for name, value in vars(dataset.source.overrides).items() if value is not None}
    sizes = ", ".join(f"{len(one.samples)} samples with time zero at index {one.origin}" for one in recipe.wavelets)
    entries = {
        "Data": f"{', '.join(path.name for path in dataset.source.paths) or dataset.name}; "
        f"{len(section.data)} traces of {section.data.shape[1]} samples at {section.dt * 1000:g} ms",
        "Read with": ", ".join(f"{name} {value}" for name, value in overrides.items()),
        "Method": f"{_method(recipe.method)}. {recipe.method.summary}",
        "As typed": recipe.method.describe(),
        "Wavelet": f"{_wavelets(setup)}; {sizes}" if recipe.wavelets else "none is given to this method",
        "Design window": _window(setup),
        "Band-pass": _band(setup),
        "Killed traces": str(len(setup.killed) or ""),
        "Horizons": ", ".join(horizon.name for horizon in state.horizons),
        "Wells": ", ".join(placed.name for placed in state.wells),
        "Wedge": _listed(state.wedge),
        "Notes": " ".join([*dataset.notes, *outcome.plan.notes]),
        "Made by": f"Spikelet {program_version()}",
    }
    return "\n\n".join(f"{name}: {text}" for name, text in entries.items() if text)
