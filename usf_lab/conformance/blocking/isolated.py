"""Calling a blocking flow in a forked process, keeping its last graphs safe from a crash."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import IO, Any

import numpy as np

from ...core.blocking import BlockingFlow
from ...core.contract import Implementation
from ...core.errors import BackendError, WrongAnswerError
from ...processes.child import Limits
from ...processes.shared_file import SharedFile
from ..isolated import run_supervised
from ..spy import MAKE, CallFailed, Journal, failure_from
from .graph import Graph


@dataclass(frozen=True)
class FlowFault:
    kind: str
    detail: str
    graphs: list[Graph]  # it failed on the last; the one before may matter, if it keeps state


class _Spy:
    def __init__(self, subject: BlockingFlow, journal: Journal, file: IO[bytes]) -> None:
        self._subject, self._journal, self._file = subject, journal, file
        self._calls: list[Any] = []

    def solve(self, first: Any, head: Any, capacity: Any, *ends_and_limit: int) -> Any:
        arguments = (*map(np.array, (first, head, capacity)), *ends_and_limit)
        self._calls = [*self._calls[-1:], arguments]
        self._file.seek(0)
        pickle.dump(self._calls, self._file)
        self._file.flush()
        self._journal.record_call(0, MAKE, 0, 0)
        try:
            return self._subject.run(first, head, capacity, *ends_and_limit)
        except WrongAnswerError as error:
            raise CallFailed(
                "refuted", f"is wrong: {str(error).partition(' is wrong: ')[2]}"
            ) from None
        except BackendError as error:
            raise failure_from(error.__cause__ or error) from None
        except SystemExit as error:
            raise failure_from(error) from None
        finally:
            self._journal.record_return()


def run_isolated(
    subject: BlockingFlow, drive: Callable[[Implementation], None], limits: Limits
) -> FlowFault | None:
    shared = SharedFile()

    def work(journal: Journal) -> None:
        with open(shared.descriptor, "wb", closefd=False) as file:
            drive(replace(subject, factory=_Spy(subject, journal, file).solve))

    failure = run_supervised(work, limits, subject)
    if failure is None:
        return None
    with open(shared.descriptor, "rb", closefd=False) as written:
        written.seek(0)
        calls = pickle.load(written) if failure.is_in_last_call else []
    return FlowFault(failure.kind, failure.detail, [Graph.of(*call) for call in calls])
