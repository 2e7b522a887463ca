"""The bytes that a structure holds at its peak, with none of the harness's.

Memray sees each allocation, whether by Python, by malloc or by mmap, so one method serves the
built-ins, Python plugins and native ones. A process's resident size could not: it moves by whole
pages, and not at all while the allocator has memory to spare.
"""

import gc
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..core.arguments import to_vec
from ..core.arrays import ints
from ..core.contract import Backend, Forest, Implementation
from ..core.records import Task
from ..plugins.builtin import REFERENCE_BACKEND
from ..plugins.lookup import make_lists, make_trees
from ..streams.loops import FIND, SPLIT, UNION, play_lists, play_trees
from ..streams.recorder import Recorder
from ..streams.stream import Part, Stream

# Calls of each kind, which are valid both for lists and for a forest.
WARM_UP = Part(
    3,
    np.array([(UNION, 0, 1), (UNION, 1, 2), (FIND, 0, 0), (SPLIT, 2, 0)], np.int32),
    np.array([2], np.int32),
)


def has_calls(task: Task, structure: Implementation) -> bool:
    """Say whether the task makes calls on this structure that can be replayed."""
    can_be_replayed = isinstance(task, Stream) or hasattr(task, "record")
    return can_be_replayed and isinstance(structure, Backend | Forest)


def calls_of(task: Any, forest: bool) -> Stream:
    """Return the calls that reach a forest, or else a backend, when the task runs on one."""
    if not isinstance(task, Stream):
        recorded: Stream = task.record(REFERENCE_BACKEND, forest)
        return recorded
    if task.forest and not forest:
        recorder = Recorder(REFERENCE_BACKEND)
        task.run(recorder.backend)
        return recorder.stream()
    return task


def peak_bytes(structure: Implementation, task: Task) -> int:
    """Replay the task's calls, and return the most bytes that were allocated at any moment.

    Call it in a process in which the structure has not run, or what it kept from then is missed.
    """
    parts = calls_of(task, isinstance(structure, Forest)).parts
    make: Any = make_lists if isinstance(structure, Backend) else make_trees
    play: Any = play_lists if isinstance(structure, Backend) else play_trees
    warm_up, *prepared = (
        (part.size, to_vec(part.ops), ints(len(part.answers), 0)) for part in (WARM_UP, *parts)
    )

    def replay(ready: list[tuple[int, Any, Any]]) -> None:
        for size, rows, answers in ready:
            play(make(structure, size), rows, answers)
            gc.collect()  # one structure is gone before the next is made, and no free list is left

    gc.freeze()
    replay([warm_up])  # loading its code is no part of a structure
    return _peak_during(partial(replay, prepared))


def _peak_during(work: Callable[[], None]) -> int:
    import memray

    with tempfile.TemporaryDirectory(prefix="usf-lab-") as scratch:
        file = Path(scratch, "allocations")
        with memray.Tracker(
            destination=memray.FileDestination(file, compress_on_exit=False),
            trace_python_allocators=True,
            file_format=memray.FileFormat.AGGREGATED_ALLOCATIONS,
        ):
            sys.setprofile(None)  # following Python's calls is slow, and allocates a frame for each
            work()
        with memray.FileReader(file) as reader:
            at_the_peak = list(reader.get_high_watermark_allocation_records())
            ours = sum(record.size for record in at_the_peak if not _is_memrays_own(record))
    return ours


def _is_memrays_own(record: Any) -> bool:
    """Say whether it was allocated as the tracker started, while it still followed our calls."""
    return any(function == _peak_during.__name__ for function, *_ in record.stack_trace(1))
