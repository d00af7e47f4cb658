"""Progress and cancellation, free of any user interface."""

from collections.abc import Callable
from dataclasses import dataclass

from spikelet.core.errors import Cancelled


@dataclass(frozen=True)
class Monitor:
    """What long work knows of its caller. Both callbacks may be called from any thread.

    `progress` takes the fraction done, from 0 to 1. `cancelled` returns true once the work should stop.
    """

    progress: Callable[[float], object] | None = None
    cancelled: Callable[[], bool] | None = None

    def check(self) -> None:
        """Raise `Cancelled` if the caller has asked to stop."""
        if self.cancelled is not None and self.cancelled():
            raise Cancelled

    def report(self, fraction: float) -> None:
        """Check for cancellation, then pass on the fraction done."""
        self.check()
        if self.progress is not None:
            self.progress(fraction)

    def part(self, start: float, end: float) -> "Monitor":
        """A monitor for a step that fills the stretch from `start` to `end` of this one."""
        return Monitor(lambda fraction: self.report(start + (end - start) * fraction), self.cancelled)

    def quiet(self) -> "Monitor":
        """A monitor that can be cancelled but reports no progress."""
        return Monitor(None, self.cancelled)


UNWATCHED = Monitor()
