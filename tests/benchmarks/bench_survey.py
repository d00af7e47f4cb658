"""Whole-file runs: each method's rate and memory at two sizes, and the cost of a run against a plain copy."""

import multiprocessing
import os
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import segyio

from spikelet.methods import METHODS, method_named
from spikelet.processing.recipe import Recipe
from spikelet.survey.run import run_survey
from spikelet.survey.source import Survey
from tests.benchmarks.cube import write_cube
from tests.benchmarks.harness import Row, best_time

SAMPLES = 500
# Inlines and crosslines at the smaller size, which must fill every core with whole blocks for memory to be compared.
SIZES = {"quick": (40, 400), "slow": (3, 400), "coupled": (240, 300)}


def run():
    with tempfile.TemporaryDirectory() as folder:
        yield from against_segyio(Path(folder))
        for kind in METHODS:
            yield from at_two_sizes(Path(folder), kind())


def against_segyio(folder):
    cube, out = write_cube(folder / "cube.sgy", 100, 400, 1500), folder / "out.sgy"

    def copy():
        with segyio.open(cube) as source, segyio.create(out, segyio.tools.metadata(source)) as target:
            target.text[0], target.bin = source.text[0], source.bin
            target.header, target.trace = source.header, source.trace

    def copy_samples():
        with segyio.open(cube) as source, segyio.create(out, segyio.tools.metadata(source)) as target:
            target.trace = source.trace.raw[:]

    ours = best_time(lambda: apply(cube, out, "wiener"), 2)
    for name, peer, bound in (("a segyio read and write", copy, 3), ("the same, samples alone", copy_samples, None)):
        theirs = best_time(peer, 2)
        yield Row(f"Wiener end to end / {name}", ours / theirs, "×", None, bound, f"{ours:.2f} s, {theirs:.2f} s")
    cube.unlink()


def at_two_sizes(folder, method):
    inlines, crosslines = SIZES["coupled" if method.couples_lines else "slow" if method.slow else "quick"]
    peaks = []
    for lines in (inlines, 10 * inlines):
        cube = folder / f"{lines}x{crosslines}.sgy"
        if not cube.exists():
            write_cube(cube, lines, crosslines, SAMPLES)
        seconds, peak = in_a_new_process(measured, cube, folder, method.name)
        traces = lines * crosslines
        peaks.append(peak)
        yield Row(f"{method.label}, {traces:,} × {SAMPLES}", traces / seconds, "traces/s", detail=f"peak {peak:.0f} MB")
    yield Row(f"{method.label}, peak memory at ten times the size", peaks[1] / peaks[0], "×", at_most=1.5)


def in_a_new_process(function, *arguments):
    """So that the peak memory is the function's own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        return fresh.submit(function, *arguments).result()


def apply(cube, out, name):
    run_survey(Survey.open(cube), Recipe(method_named(name)()), out, overwrite=True)


def measured(cube, folder, name):
    """The seconds and the process's peak memory in MB. A tiny run goes first, to load the kernels."""
    apply(write_cube(folder / "tiny.sgy", 2, 40, SAMPLES), folder / "out.sgy", name)
    start = time.perf_counter()
    apply(cube, folder / "out.sgy", name)
    seconds = time.perf_counter() - start
    os.remove(folder / "out.sgy")
    return seconds, peak_resident_bytes() / 1e6


def peak_resident_bytes():
    if sys.platform == "linux":  # getrusage would count the parent's peak too
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
