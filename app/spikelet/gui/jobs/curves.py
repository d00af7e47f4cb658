"""The curves of the E-γ panel, as swept in a worker."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from spikelet.analysis.metrics import Reference
from spikelet.analysis.sweep import Curve, growing_curve
from spikelet.core.progress import Monitor
from spikelet.gui.jobs.solving import Request

_SAMPLES = 1_200_000  # in the traces that a curve is swept on
_SAMPLES_IF_SLOW = 60_000
_FEWEST_TRACES = 24


@dataclass(frozen=True, eq=False)
class Swept:
    curve: Curve
    traces: int | None  # how many it rests on, if not all


def sweep_line(
    request: Request, parameter: str, reference: Reference | None, stack: int, monitor: Monitor
) -> Iterator[Swept]:
    """Sweep the line on show or, if that would take long, a run of traces from its middle or around the well."""
    stacks = request.dataset.stacks
    count, samples = stacks[0].data.shape
    size = min(count, max(_FEWEST_TRACES, (_SAMPLES_IF_SLOW if request.setup.method.slow else _SAMPLES) // samples))
    middle = count // 2 if reference is None else reference.first_trace + len(reference.data) // 2
    start = min(max(0, middle - size // 2), count - size)
    traces = slice(start, start + size)
    # Other fields keep the values that Auto gave them on the whole line.
    recipe = replace(request.recipe(), method=request.plan(monitor.quiet()).recipe.method)
    part = [one.take(traces) for one in stacks]
    for curve in growing_curve(
        part, recipe, parameter, reference and reference.over(traces), None, monitor, scored=stack
    ):
        yield Swept(curve, size if size < count else None)
