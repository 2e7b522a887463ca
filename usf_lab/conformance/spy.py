"""A spy, which runs a structure beside its model and logs each call where a crash keeps it."""

import operator
import os
import time
import traceback
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..core.contract import Backend, Implementation, missing_methods
from ..core.errors import describe
from ..processes.shared_file import SharedFile
from ..streams.loops import FIND, SPLIT, UNION
from .models import ForestModel, ListModel

MAKE, CHECK = 3, 4  # two more kinds of call: the factory, whose x is the size, and _check()
MAX_CALLS = 1_000_000
ALWAYS_CHECKED = 128  # up to this size, _check() follows every call
NEVER_CHECKED = 10_000  # beyond it, even one _check() of a right backend might look like a hang
CHECK_ALLOWANCE = 0.2  # in between: seconds that it may take beyond those of the other calls

# A journal's first cells. From HEADER on come the calls, WIDTH cells each. STARTED counts every
# call, and LENGTH leaves out those that were forgotten.
LENGTH, STARTED, OPEN_CALL, WRITER_PID, HEADER = range(5)
WIDTH = 4


class Call(NamedTuple):
    structure: int
    kind: int
    x: int = 0
    y: int = 0


class CallFailed(BaseException):
    """The last call in the journal went wrong. Not an Exception, so that nothing swallows it."""

    def __init__(self, kind: str, detail: str, expected: int | None = None) -> None:
        self.finding = {"kind": kind, "detail": detail, "expected": expected}


def failure_from(error: BaseException) -> CallFailed:
    frames = traceback.extract_tb(error.__traceback__)[1:]  # less the lab's own, which caught it
    where = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return CallFailed("raised", f"raised {describe(error):.300}{where}")


class Journal:
    """A log of calls, in memory that is shared with the child that makes them."""

    def __init__(self, file: SharedFile | None = None) -> None:
        self._file = file or SharedFile(4 * (HEADER + WIDTH * MAX_CALLS))
        self._cells = self._file.mapped().cast("i")

    def __reduce__(self) -> tuple[Any, ...]:
        return Journal, (self._file,)

    def record_pid(self) -> None:
        self._cells[WRITER_PID] = os.getpid()

    def writer_pid(self) -> int:
        """Return the id of the process that makes the calls."""
        return self._cells[WRITER_PID]

    def open_call(self) -> int:
        """Return a number for the call that has not returned yet, or 0 between calls."""
        return self._cells[OPEN_CALL]

    def record_call(self, structure: int, kind: int, x: int, y: int) -> None:
        cells = self._cells
        if cells[LENGTH] < MAX_CALLS:
            at = HEADER + WIDTH * cells[LENGTH]
            cells[at], cells[at + 1], cells[at + 2], cells[at + 3] = structure, kind, x, y
        cells[LENGTH] += 1
        cells[STARTED] += 1
        cells[OPEN_CALL] = cells[STARTED]

    def record_return(self) -> None:
        self._cells[OPEN_CALL] = 0

    def forget_last(self) -> None:
        self._cells[LENGTH] -= 1

    def has_overflowed(self) -> bool:
        return self._cells[LENGTH] > MAX_CALLS

    def calls(self) -> list[Call]:
        flat = self._cells[HEADER : HEADER + WIDTH * min(self._cells[LENGTH], MAX_CALLS)].tolist()
        return [Call(*flat[at : at + WIDTH]) for at in range(0, len(flat), WIDTH)]


class Session:
    """One run of a check. Its `backend` stands in for the subject, and makes spies."""

    def __init__(self, subject: Implementation, journal: Journal) -> None:
        self.subject = subject
        self.journal = journal
        self.backend = replace(subject, factory=self.make)
        self.checking_seconds = 0.0
        self.began = time.monotonic()
        self._made = 0

    def make(self, size: int) -> "Spy":
        self._made += 1
        return Spy(self, self._made - 1, size)


class Spy:
    """A structure whose every call is logged, and compared with the model's answer."""

    def __init__(self, session: Session, number: int, size: int) -> None:
        subject = session.subject
        self._session = session
        self._number = number
        self.model: Any = (ListModel if isinstance(subject, Backend) else ForestModel)(size)
        self._structure = self._invoke(MAKE, subject.factory, size)
        if missing := missing_methods(subject, self._structure):
            raise CallFailed("incomplete", f"made a structure that has no method {missing}")
        self._methods = [getattr(self._structure, name) for name in subject.methods]
        self._has_check = hasattr(self._structure, "_check") and size <= NEVER_CHECKED
        self._check_if_affordable()

    def call(self, kind: int, x: int, y: int = 0) -> int:
        expected: int | None = self.model.apply(kind, x, y)
        arguments = (x, y) if kind == UNION else (x,)
        actual = self._invoke(kind, self._methods[kind], *arguments)
        if kind == FIND:
            is_right = hasattr(actual, "__index__") and operator.index(actual) == expected
            if not is_right:
                raise CallFailed("wrong", f"{actual!r:.200}", expected)
        self._check_if_affordable()
        return expected or 0

    def call_if_valid(self, kind: int, x: int, y: int = 0) -> None:
        """Make the call if the contract allows it."""
        if self.model.allows(kind, x, y):
            self.call(kind, x, y)

    def find(self, x: int) -> int:
        return self.call(FIND, x)

    def union(self, x: int, y: int) -> None:
        self.call(UNION, x, y)

    def split(self, x: int) -> None:
        self.call(SPLIT, x)

    find_root, link, delete = find, union, split

    def check(self) -> None:
        if self._has_check:
            start = time.monotonic()
            if self._invoke(CHECK, self._structure._check) is False:
                raise CallFailed("unsound", "returned False")
            self._session.journal.forget_last()
            self._session.checking_seconds += time.monotonic() - start

    def _check_if_affordable(self) -> None:
        session = self._session
        if self._has_check and (
            self.model.size <= ALWAYS_CHECKED
            or 2 * session.checking_seconds <= time.monotonic() - session.began + CHECK_ALLOWANCE
        ):
            self.check()

    def _invoke(self, kind: int, function: Any, *arguments: int) -> Any:
        x, y, *_ = *arguments, 0, 0  # the journal has 0 for an argument that a call lacks
        self._session.journal.record_call(self._number, kind, x, y)
        try:
            return function(*arguments)
        except (Exception, SystemExit) as error:
            raise failure_from(error) from error
        finally:
            self._session.journal.record_return()
