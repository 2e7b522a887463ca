"""Counting instructions with valgrind's callgrind, and simulating caches and branches."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..core.contract import Implementation
from ..core.errors import BackendError, PluginError
from ..plugins.native.builds import Build
from ..processes.child import Child, Limits
from ..processes.environment import measuring_environment
from ..processes.failure import Failure
from ..processes.starting import fresh
from ..streams.stream import Part, Stream
from ..tracking import pack
from .callgrind_child import CountingSteps
from .chunked_replay import idle_sample_of

TO_INSTALL = "as with `apt install valgrind gcc` or `dnf install valgrind valgrind-devel gcc`"
OPTIONS = (
    "--command-line-only=yes",  # so that no .valgrindrc is read
    *("--tool=callgrind", "--instr-atstart=no", "--vgdb=no", "--quiet"),
)
# The caches are fixed, and not this machine's, so that any machine repeats the counts.
CACHES = ("--I1=32768,8,64", "--D1=32768,8,64", "--LL=8388608,16,64")
SIMULATING = ("--cache-sim=yes", "--branch-sim=yes", "--compress-strings=no", *CACHES)
# Variables that change what valgrind, the loader, the C library or Python does,
STEERING = ("VALGRIND_", "DEBUGINFOD_", "LD_", "GLIBC_", "MALLOC_", "PYTHON", "COVERAGE_", "COV_")
# and those among them that only say where files are.
LOCATING = {"VALGRIND_LIB", "LD_LIBRARY_PATH", "PYTHONHOME", "PYTHONPATH", "PYTHONUSERBASE"}
LOCATING |= {"PYTHONNOUSERSITE", "PYTHONPYCACHEPREFIX", "PYTHONDONTWRITEBYTECODE", "PYTHONUTF8"}
LONGEST_RUN = 900.0  # seconds
THREAD_COUNT = re.compile(rb"events-\d+: (\d+)")


class CountError(BackendError):
    """Valgrind gave no count of a replay that was right without it."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"valgrind could not count a replay that is right without it: {cause}")


def control_library() -> Path:
    """Build the library that starts and stops counting, or raise ValueError on what to install."""
    if not shutil.which("valgrind"):
        raise ValueError(f"counting instructions needs valgrind. Install it, {TO_INSTALL}")
    try:
        return Build.of(Path(__file__).with_name("callgrind_control.c"), flags=("-O1",)).library
    except PluginError as error:
        raise ValueError(
            f"counting instructions needs valgrind's headers and a C compiler. Install them, "
            f"{TO_INSTALL}. Our switch for callgrind was not built: {error}"
        ) from None


def why_no_counts() -> str:
    """Say what must be installed before anything can be counted, or return "" if nothing."""
    try:
        control_library()
    except ValueError as error:
        return str(error)
    return ""


class Callgrind:
    """A Python process under callgrind. It starts at the first `load`, and again after a fault."""

    def __init__(self, simulates: bool = False, timeout: float = LONGEST_RUN) -> None:
        self._options = (*OPTIONS, *SIMULATING) if simulates else OPTIONS
        self._timeout = timeout
        self._child: Child | None = None
        self._alive = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def load(self, subject: Implementation) -> None:
        """Choose the structure that the next counts are of."""
        if self._child is None:
            self._start()
        pack(subject, f"backend {subject.name!r}").save(self._scratch / "payload")
        self._ask("load", self._scratch / "payload", LONGEST_RUN)

    def totals(self, part: Part) -> tuple[int, int]:
        """Count the instructions for making the structure, and for all the operations."""
        self._ask("totals", part, self._timeout)
        making, overhead, using = map(_total_in, self._take_dumps(3))
        _require_positive([making, using - overhead])
        return making, using - overhead

    def worst(self, part: Part) -> tuple[int, int, int]:
        """Count as `totals` does, and also the instructions of the worst operation."""
        self._ask("each_call", part, self._timeout)
        (making,) = map(_total_in, self._take_dumps(1))
        idle_counts = len(idle_sample_of(part).ops) + 1
        counts = self._take_logged_counts(idle_counts + len(part.ops) + 1)
        overhead = int(np.median(np.diff(counts[:idle_counts])))
        calls = np.diff(counts[idle_counts:]) - overhead
        _require_positive([making, calls.max()])
        return making, int(calls.sum()), int(calls.max())

    def simulate(self, stream: Stream) -> bytes:
        """Replay a whole stream, and return callgrind's profile of it."""
        self._ask("whole_stream", stream, self._timeout)
        (dump,) = self._take_dumps(1)
        return dump

    def _start(self) -> None:
        scratch = self._alive.enter_context(tempfile.TemporaryDirectory(prefix="usf-lab-"))
        self._scratch = Path(scratch)
        (self._scratch / "log").touch()
        self._log = self._alive.enter_context((self._scratch / "log").open("rb"))
        environment = {
            name: value
            for name, value in measuring_environment().items()
            if name in LOCATING or not name.startswith(STEERING)
        }
        folder = scratch.replace("%", "%%")
        files = f"--callgrind-out-file={folder}/out", f"--log-file={folder}/log"
        valgrind = [str(shutil.which("valgrind")), *self._options, *files]
        steps = partial(CountingSteps, str(control_library()))
        child = fresh(steps, environment | {"PYTHONHASHSEED": "0"}, under=valgrind)
        self._child = self._alive.enter_context(child)

    def _stop(self) -> None:
        self._child = None
        self._alive.close()

    def _ask(self, step: str, argument: object, timeout: float) -> None:
        assert self._child is not None
        try:
            self._child.call(step, argument, limits=Limits(total=timeout))
        except Failure as failure:
            complaints = re.findall(
                rb"(?m)^(?:==\d+==|valgrind:|Callgrind:|vex) +(\S.*)", self._log.read()
            )
            said = "".join(f" {line.decode(errors='replace')}" for line in complaints[:3])
            self._stop()
            cause = failure.death or str(failure)
            raise CountError(f"{cause}. Valgrind says:{said}" if said else cause) from None

    def _take_dumps(self, expected: int) -> list[bytes]:
        files = sorted(self._scratch.glob("out.*"), key=lambda file: (len(file.name), file.name))
        dumps = [file.read_bytes() for file in files]
        for file in files:
            file.unlink()
        if len(dumps) != expected:
            raise CountError(f"it wrote {len(dumps)} files of counts, and not {expected}")
        return dumps

    def _take_logged_counts(self, expected: int) -> NDArray[np.int64]:
        counts = []
        for line in self._log:
            if line.startswith(b"instrumentation:"):
                counts.append(0)
            elif counts and (of_thread := THREAD_COUNT.match(line)):
                counts[-1] += int(of_thread[1])
        os.truncate(self._log.name, 0)  # this frees the disk, and both ends keep their places
        if len(counts) != expected:
            raise CountError(f"it logged {len(counts):,} counts, and not {expected:,}")
        return np.array(counts)


def _total_in(dump: bytes) -> int:
    total = re.search(rb"(?m)^totals: (\d+)", dump)
    if total is None:
        raise CountError("its file of counts has no total")
    return int(total[1])


def _require_positive(counts: Iterable[int]) -> None:
    """Any call takes some instructions, so a count of none is a count that failed."""
    if min(counts) <= 0:
        raise CountError("it counted no instructions")
