"""Where blocks are solved: on this machine's cores, or on a Dask cluster."""

import os
import queue
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any

from spikelet.core.errors import SpikeletError
from spikelet.core.progress import Monitor
from spikelet.core.version import program_version
from spikelet.numerics.parallel import at_most_cores
from spikelet.processing.plan import Plan
from spikelet.survey.solving import Encoded, Task, encode

_POLL = 0.1  # seconds between looks at progress and cancellation
_CONNECT = 10  # seconds to wait for a scheduler
_COPIES = 8  # of a block that its solve may hold at once
_ASSUMED_MEMORY = 16 << 30  # where the system does not say


class Workers(ABC):
    """Keeps a bounded number of blocks under way, so that memory does not grow with the survey."""

    def __init__(self) -> None:
        self.under_way: dict[int, float] = {}  # the fraction done of each block that is being solved
        self._futures: dict[int, Any] = {}

    def solve(self, tasks: Iterator[tuple[int, Task]], tick: Callable[[], None]) -> Iterator[tuple[int, Encoded]]:
        """Each task's number and result as it is finished. `tick` is called meanwhile, and may raise to stop."""
        finished: queue.SimpleQueue[int] = queue.SimpleQueue()
        while True:
            tick()
            while len(self._futures) < self._capacity() and (numbered := next(tasks, None)) is not None:
                self._futures[numbered[0]] = future = self._submit(*numbered)
                future.add_done_callback(lambda _, number=numbered[0]: finished.put(number))
            if not self._futures:
                return
            try:
                number = finished.get(timeout=_POLL)
            except queue.Empty:
                continue
            self.under_way.pop(number, None)
            yield number, self._result(self._futures.pop(number))

    def _result(self, future: Any) -> Encoded:
        result: Encoded = future.result()
        return result

    @abstractmethod
    def _capacity(self) -> int: ...

    @abstractmethod
    def _submit(self, number: int, task: Task) -> Any: ...

    @abstractmethod
    def close(self) -> None:
        """Stop whatever is still under way."""


class Threads(Workers):
    """Blocks side by side where they fit in memory; otherwise fewer at once, each on several cores."""

    def __init__(self, plan: Plan, su: tuple[bool, ...], cores: int, blocks: int, block_bytes: int) -> None:
        super().__init__()
        self._threads = max(1, min(cores, blocks, (_memory() or _ASSUMED_MEMORY) // 4 // (_COPIES * block_bytes)))
        self._cores_each = cores // self._threads
        self._encode = partial(encode, plan=plan, su=su)
        self._stop = threading.Event()
        self._pool = ThreadPoolExecutor(self._threads, "survey")

    def _capacity(self) -> int:
        return self._threads + 1

    def _submit(self, number: int, task: Task) -> Any:
        def work() -> Encoded:
            with at_most_cores(self._cores_each):
                progress = partial(self.under_way.__setitem__, number)
                return self._encode(task, monitor=Monitor(progress, self._stop.is_set))

        return self._pool.submit(work)

    def close(self) -> None:
        self._stop.set()
        self._pool.shutdown(cancel_futures=True)


class Cluster(Workers):
    """Dask's workers read the input and send the solved traces back.

    This process alone writes, so a worker that is lost, or left over from an earlier run, cannot harm the output.
    """

    def __init__(self, plan: Plan, su: tuple[bool, ...], address: str, note: Callable[[str], object]) -> None:
        super().__init__()
        try:
            from distributed import Client
        except ImportError:
            raise SpikeletError(
                'A cluster run needs Dask, which is not installed. In the checkout, run: pip install ".[cluster]"'
            ) from None
        try:
            self._client = Client(address, timeout=_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise SpikeletError(
                f"Cannot reach a Dask scheduler at {address} ({error}). Give the address that `dask scheduler` printed."
            ) from None
        self._address, self._su = address, su
        self._threads = sum(self._client.nthreads().values())
        # A task, not scattered data: the scheduler can make it again if the worker that holds it is lost.
        self._plan = self._client.submit(_checked_plan, plan, program_version(), pure=False)
        if not self._threads:
            note(f"The scheduler at {address} has no workers yet. The run starts when one joins.")

    def _capacity(self) -> int:
        return 2 * max(1, self._threads)

    def _submit(self, number: int, task: Task) -> Any:
        if self._client.status != "running":
            raise self._lost()
        return self._client.submit(_encode_on_one_core, task, self._plan, self._su, pure=False)

    def _result(self, future: Any) -> Encoded:
        from distributed import KilledWorker

        try:
            result = super()._result(future)
            self._threads = sum(self._client.nthreads().values())  # workers come and go
        except KilledWorker:
            raise SpikeletError(
                "Several workers died on one block. Check that each has Spikelet installed and enough memory, then "
                "run the same command to resume."
            ) from None
        except SpikeletError as error:
            raise SpikeletError(f"On a worker: {error}") from None
        except (CancelledError, OSError):
            raise self._lost() from None
        return result

    def _lost(self) -> SpikeletError:
        return SpikeletError(
            f"The scheduler at {self._address} was lost. Start it again, and run the same command to resume."
        )

    def close(self) -> None:
        self._client.close()


def check_memory(plan: Plan, block_bytes: int) -> None:
    """Refuse a block that this machine cannot hold, before the system kills the process for trying."""
    if (memory := _memory()) and _COPIES * block_bytes > memory:
        raise SpikeletError(
            f"{plan.recipe.method.title()} ties each trace to {plan.reach} neighbours on each side, and a block that "
            f"wide needs about {_COPIES * block_bytes / 1e9:.0f} GB of memory. Weaken the lateral coupling."
        )


def _memory() -> int | None:
    """Windows does not say, but it refuses an allocation that is too large and kills nothing."""
    if sys.platform != "win32":
        with suppress(ValueError, OSError):
            return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return None


def _checked_plan(plan: Plan, version: str) -> Plan:
    if version != program_version():
        raise SpikeletError(f"Spikelet is version {program_version()} there and {version} here. Install the same one.")
    return plan


def _encode_on_one_core(task: Task, plan: Plan, su: tuple[bool, ...]) -> Encoded:
    with at_most_cores(1):
        return encode(task, plan, su)
