"""One whole profile: check the arguments, and then time, weigh and simulate each structure."""

import os
import warnings
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from ..comparison.inputs import Input, inputs_for, seeds_from
from ..comparison.options import DEFAULT_TIMEOUT, Options
from ..core.contract import MAX_SIZE, BackendSpec
from ..core.records import Task
from ..growth.callgrind import Callgrind, why_no_counts
from ..growth.counters import with_counters
from ..growth.run import checked_sizes, structures_named
from ..plugins.entrants import entrants_for
from ..plugins.files import load_edited_files
from ..plugins.footing import AS_GIVEN, Footing
from ..report.fairness import SLOWED, favours_plugins
from ..report.plot import Plot
from ..system.build import core_is_compiled
from ..system.terminal import print_message
from .cases import cases_for, usually_profiled
from .profiler import Profiler
from .result import Profiles
from .worker import JobFailure, Worker

MEASURES = ("time", "steps")
InputSpec = str | os.PathLike[str] | Task


def profile(
    inputs: InputSpec | Iterable[InputSpec],
    backends: BackendSpec | Iterable[BackendSpec] = (),
    out: str | os.PathLike[str] | None = None,
    *,
    measure: str = "time",
    sizes: Iterable[int] = (),
    seed: int | Sequence[int] = 0,
    seeds: int | Sequence[int] | None = None,
    schedule: str | None = None,
    repeat: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    memory: int | None = None,
    footing: Footing = AS_GIVEN,
    simulate: bool = True,
) -> Profiles:
    """Measure each kind of call, the worst call and the memory, as `usf-lab profile` does.

    An input is a workload's name, a file, or a task such as a `Stream`. `measure` is `time` or
    `steps`. `repeat` fixes the number of timed replays. With `simulate`, valgrind's counts are
    added where it is installed. The plot is saved only if `out` names a folder. The other arguments
    are those of `compare`.
    """
    if measure not in MEASURES:
        raise ValueError(f"measure must be time or steps, not {measure!r}")
    options = Options("profile", repeat, timeout=timeout, memory=memory, footing=footing)
    load_edited_files()
    named = structures_named(backends)
    entries = _entries(inputs, checked_sizes(sizes, 1, MAX_SIZE), seeds_from(seed, seeds), schedule)
    structures = named or usually_profiled(measure)
    if measure == "steps":
        structures = with_counters(structures, bool(named))
        footing = AS_GIVEN  # a footing changes no count, but hides it
    plot = None if out is None else Plot(out, "profile")
    entrants = entrants_for(structures, footing)
    cases = cases_for(entries, entrants)
    if measure == "time" and favours_plugins([each.fields for each in entrants]):
        warnings.warn(SLOWED, stacklevel=2)
    if simulate and (obstacle := _why_no_simulation()):
        warnings.warn(f"there are no simulated counts, since {obstacle}", stacklevel=2)
        simulate = False
    result = Profiles()
    with Worker() as worker, Callgrind(simulates=True, timeout=timeout) as callgrind:
        for case in cases:
            name = case.entrant.name
            print_message(f"{case.workload}: profiling {name}")
            try:
                profiler = Profiler(case, options, worker)
                result.profiles.append(profiler.run(measure, callgrind if simulate else None))
            except JobFailure as failure:
                about = {"workload": case.workload, "backend": name}
                result.failures.append(about | {"status": failure.status, "error": str(failure)})
    if plot and result.profiles:
        result.plot = plot.save(result.draw)
    return result


def _entries(inputs: Any, sizes: list[int], seeds: list[int], schedule: str | None) -> list[Input]:
    entries: dict[str, Input] = {}
    is_one = isinstance(inputs, str) or not isinstance(inputs, Iterable)
    for number, given in enumerate([inputs] if is_one else inputs, 1):
        if isinstance(given, str | os.PathLike):
            for seed in seeds:  # one at a time, so that each has its seed in its label
                entries |= {e.label: e for e in inputs_for([given], sizes, seed, schedule)}
        elif hasattr(given, "run") and hasattr(given, "level"):
            label = f"{given.level} {number}"
            entries[label] = Input(label, label, partial(lambda task: task, given))
        else:
            raise ValueError(f"an input must be a workload's name, a file or a task, not {given!r}")
    if not entries:
        raise ValueError("give at least one input to profile")
    return list(entries.values())


def _why_no_simulation() -> str:
    return why_no_counts() if core_is_compiled() else "the core is interpreted"
