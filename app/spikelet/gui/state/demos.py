"""The demos: data, and a few steps that each set a method and a layout."""

import json
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any

from spikelet.analysis.wedge import WedgeModel
from spikelet.gui.state.corners import BandChoice
from spikelet.gui.state.model import Kept, State
from spikelet.methods import method_named
from spikelet.methods.base import Method


@dataclass(frozen=True)
class Demo:
    title: str
    example: str
    panels: list[str]  # the docks that it shows
    steps: list[dict[str, Any]]
    domain: str = "Frequency"  # of the spectra, unless a step says otherwise
    overlay: tuple[str, ...] = ()  # methods on the E-γ curve
    band: tuple[float, float, float, float] | None = None  # of every result, and of the truth that it is scored against
    overlay_wavelets: bool = False
    stack: int = 0
    pinned: int | None = None
    trace_share: float = 0.27  # of the window's width, for the trace panel

    def state_at(self, number: int, first: State) -> State:
        """The state for a step, from the one that the data opened with."""
        step, setup = self.steps[number], replace(first.setup, band=BandChoice.of(self.band))
        kept = (Kept(name, setup.with_method(_method(text)), shown=True) for name, text in step.get("kept", {}).items())
        return replace(
            first,
            setup=setup.with_method(_method(step["method"])),
            kept=tuple(kept),
            display=first.display.changed(step.get("display", {})),
            wedge=WedgeModel(**step.get("wedge", {})),
            curve=replace(first.curve, overlaid=tuple(self.overlay), band=BandChoice.of(self.band)),
            wavelets=tuple(replace(named, overlaid=self.overlay_wavelets) for named in first.wavelets),
            stack=self.stack,
            pinned=self.pinned,
        )


@cache
def demos() -> dict[str, Demo]:
    described = json.loads(files("spikelet_resources").joinpath("demos.json").read_text("utf-8"))
    return {name: Demo(**fields) for name, fields in described.items()}


def _method(text: str) -> Method:
    """The inverse of `Method.describe`."""
    name, *assignments = text.split()
    kind = method_named(name)
    return kind().changed(
        {field: kind.parameter(field).parsed(field, value) for field, value in (one.split("=") for one in assignments)}
    )
