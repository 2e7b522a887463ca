"""A lab for Union-Split-Find: plug a structure in, check it, and race it."""

from .system import early_interrupt as _early_interrupt  # noqa: F401 (before any slow import)

# isort: split
import sys as _sys
from importlib import import_module
from typing import TYPE_CHECKING

from .system import build as _build  # noqa: F401 (it chooses between compiled modules and sources)

# isort: split
from .core.contract import Backend, Forest, RootedForest, UnionSplitFind
from .core.errors import BackendError, PluginError, WrongAnswerError
from .core.records import Check, Task, Workload
from .plugins.checked import create, create_forest
from .plugins.files import register, unregister
from .plugins.hooks import hookimpl
from .plugins.native.library import load_native
from .plugins.registry import backends, blocking_flows, forests, workloads
from .reach.solver import Reach
from .streams.recorder import Recorder
from .streams.replay import replay
from .streams.stream import Stream
from .workload.reach_task import ReachTask

if TYPE_CHECKING:
    from .attack.run import find_worst_case
    from .comparison.race import compare
    from .conformance.kit import check
    from .growth.run import measure_growth
    from .profiling.run import profile

__version__ = "0.1.0"

# Older pickles name these modules.
_sys.modules["usf_lab.contract"] = _sys.modules[Backend.__module__]
_sys.modules["usf_lab.errors"] = _sys.modules[PluginError.__module__]
_sys.modules["usf_lab.extras"] = _sys.modules[Workload.__module__]
_sys.modules["usf_lab.reach.task"] = _sys.modules[ReachTask.__module__]

__all__ = [
    "Backend",
    "BackendError",
    "Check",
    "Forest",
    "PluginError",
    "Reach",
    "ReachTask",
    "Recorder",
    "RootedForest",
    "Stream",
    "Task",
    "UnionSplitFind",
    "Workload",
    "WrongAnswerError",
    "backends",
    "blocking_flows",
    "check",
    "compare",
    "create",
    "create_forest",
    "find_worst_case",
    "forests",
    "hookimpl",
    "load_native",
    "measure_growth",
    "profile",
    "register",
    "replay",
    "unregister",
    "workloads",
]

# Every trial's process imports this package, and has no use for these, which load slowly.
_LOADED_LATE = {
    "check": ".conformance.kit",
    "compare": ".comparison.race",
    "find_worst_case": ".attack.run",
    "measure_growth": ".growth.run",
    "profile": ".profiling.run",
}


def __getattr__(name: str) -> object:
    if name not in _LOADED_LATE:
        raise AttributeError(f"module 'usf_lab' has no attribute {name!r}")
    return getattr(import_module(_LOADED_LATE[name], __name__), name)


def __dir__() -> list[str]:
    return [*globals(), *_LOADED_LATE]
