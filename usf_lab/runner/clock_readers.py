"""Finding code that reads the wall clock, to which a freeze would look like its own time."""

import os
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Self

WALL_CLOCKS = [
    name + unit
    for name in ("time", "perf_counter", "monotonic", "clock_gettime")
    for unit in ("", "_ns")
    if hasattr(time, name)
]
NATIVE_CLOCKS = (b"clock_gettime", b"gettimeofday", b"timespec_get", b"_clock3now")  # last: C++'s


def imports_a_clock(library: Path) -> bool:
    contents = library.read_bytes()
    return any(name in contents for name in NATIVE_CLOCKS)


class ClockWatch:
    """It stands in for the clocks of `time`, until one of them is read after `start`.

    Make it before a plugin is imported, since that may keep a clock under a name of its own.
    """

    def __init__(self) -> None:
        self._on_reading: Callable[[], None] | None = None
        self._pid = os.getpid()
        self._clocks = {name: getattr(time, name) for name in WALL_CLOCKS}
        self._stand_ins = {name: _StandIn(self._read, name) for name in WALL_CLOCKS}
        vars(time).update(self._stand_ins)

    def start(self, on_reading: Callable[[], None]) -> None:
        self._on_reading = on_reading

    def _read(self, name: str, *arguments: int) -> Any:
        if self._on_reading:
            for each, stand_in in self._stand_ins.items():
                stand_in.become(self._clocks[each])
            if os.getpid() == self._pid:
                self._on_reading()
        return self._clocks[name](*arguments)


class _StandIn(partial[Any]):
    """A `partial` calls its function with no Python in between, so it costs next to nothing."""

    def become(self, clock: Callable[..., Any]) -> None:
        self.__setstate__((clock, (), {}, None))  # type: ignore[attr-defined]

    def __get__(self, *_: object) -> Self:
        return self  # like a built-in function, it does not become a method in a class
