"""Lines of a 2 GB cube, with no window: opening, stepping, and the preview of a method that couples lines."""

import tempfile
import time
from pathlib import Path

from spikelet.methods.spatial import Spatial
from spikelet.processing.plan import prepare
from spikelet.processing.recipe import Recipe
from spikelet.survey.source import Survey
from tests.benchmarks.bench_survey import in_a_new_process, peak_resident_bytes
from tests.benchmarks.cube import FIRST_CROSSLINE, FIRST_INLINE, write_cube
from tests.benchmarks.harness import Row, best_time

INLINE, CROSSLINE = FIRST_INLINE + 350, FIRST_CROSSLINE + 250


def run():
    with tempfile.TemporaryDirectory() as folder:
        yield from in_a_new_process(measured, write_cube(Path(folder) / "cube.sgy", 700, 500))


def measured(cube):
    start = time.perf_counter()
    survey = Survey.open(cube)
    survey.sample()
    survey.line(INLINE)
    rows = [Row("Index, sample and first inline", time.perf_counter() - start, "s", at_most=3)]
    rows.append(Row("Next inline", 1000 * best_time(lambda: survey.line(INLINE + 1), 1), "ms", at_most=100))
    rows.append(Row("A crossline", 1000 * best_time(lambda: survey.line(crossline=CROSSLINE), 1), "ms"))
    plan = prepare(survey.sample(), Recipe(Spatial()))
    seconds = best_time(lambda: survey.preview(plan, INLINE), 2)
    rows.append(Row("Spatial's preview of an inline", seconds, "s", detail=f"{plan.reach} lines on each side"))
    return [*rows, Row("Peak memory", peak_resident_bytes() / 1e6, "MB", at_most=1000)]
