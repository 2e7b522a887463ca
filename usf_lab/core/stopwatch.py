"""The two clocks of a timed stretch of work."""

from collections.abc import Callable
from time import perf_counter, process_time
from typing import Self

frozen_seconds: Callable[[], float] = float  # a race's trial puts its own account here


def wall_clock() -> float:
    """Return `perf_counter()`, less the time for which a race has frozen this process in a run."""
    while True:
        frozen, now = frozen_seconds(), perf_counter()
        if frozen == frozen_seconds():  # or it was frozen between the two readings
            return now - frozen


class Stopwatch:
    """The wall time and the process's CPU time, added up over its `with` blocks."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.cpu_seconds = 0.0

    def __enter__(self) -> Self:
        # Reading the CPU clock is a system call, so the wall clock is read inside it.
        self._cpu_start = process_time()
        self._start = wall_clock()
        return self

    def __exit__(self, *_: object) -> None:
        self.seconds += wall_clock() - self._start
        self.cpu_seconds += process_time() - self._cpu_start

    def readings(self) -> dict[str, float]:
        """Return both times under the names that a task's `run` gives them."""
        return {"seconds": self.seconds, "cpu_seconds": self.cpu_seconds}
