"""Compiles every kernel, or loads it from numba's cache, before anyone waits for it."""

from contextlib import suppress

import numpy as np

from spikelet.core.errors import SpikeletError
from spikelet.core.progress import UNWATCHED, Monitor
from spikelet.core.section import Section
from spikelet.methods import METHODS
from spikelet.processing.plan import prepare
from spikelet.processing.recipe import Recipe


def warm_up(monitor: Monitor = UNWATCHED) -> None:
    """Run each path through each method on a little noise, with and without a dead trace."""
    data = np.random.default_rng(0).standard_normal((24, 160), dtype=np.float32)
    data += 2 * data[0]
    gapped = data * (np.arange(len(data)) != 5)[:, None]
    horizons = np.full((1, len(data)), 0.3)
    methods = [variant for kind in METHODS for variant in (*kind.variants(), kind().with_auto())]
    for number, method in enumerate(methods):
        monitor.report(number / len(methods))
        for stacks in ([Section(data, 0.004)], [Section(gapped, 0.004)]):
            with suppress(SpikeletError):  # Auto may find nothing to rest on in noise
                plan = prepare(stacks, Recipe(method), horizons=horizons)
                for lines in (1, 2) if plan.recipe.method.couples_lines else (1,):
                    plan.run(stacks, horizons=horizons, lines=lines)
