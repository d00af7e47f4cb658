"""Spreads blocks of traces over the cores.

Kernels are serial and release the GIL. numba's own `parallel=True` is not used, because it aborts the process when
two threads enter it under the workqueue layer.
"""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager

from spikelet.core.progress import UNWATCHED, Monitor

_local = threading.local()


def core_count() -> int:
    """The cores that this thread may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, getattr(_local, "limit", cores))


@contextmanager
def at_most_cores(count: int) -> Iterator[None]:
    """Keep this thread's work on no more than `count` cores."""
    before = core_count()
    _local.limit = min(before, count)
    try:
        yield
    finally:
        _local.limit = before


def one_core() -> AbstractContextManager[None]:
    """Keep this thread's work on one core, because its siblings have the others."""
    return at_most_cores(1)


def for_blocks(work: Callable[[slice], object], count: int, size: int, monitor: Monitor = UNWATCHED) -> None:
    """Call `work` on each run of `size` out of `count` items, on all cores, checking `monitor` between runs."""
    blocks = [slice(start, min(start + size, count)) for start in range(0, count, size)]
    waiting, lock, failed = iter(enumerate(blocks)), threading.Lock(), threading.Event()

    def drain() -> None:
        while not failed.is_set():
            with lock:
                number, block = next(waiting, (0, None))
                if block is None:
                    return
                monitor.report(number / len(blocks))
            try:
                work(block)
            except BaseException:
                failed.set()
                raise

    def drain_on_one_core() -> None:
        with one_core():
            drain()

    if (threads := min(core_count(), len(blocks))) <= 1:
        drain()
    else:
        with ThreadPoolExecutor(threads - 1) as pool:
            others = [pool.submit(drain_on_one_core) for _ in range(threads - 1)]
            drain_on_one_core()
            for other in others:
                other.result()
    monitor.report(1.0)
