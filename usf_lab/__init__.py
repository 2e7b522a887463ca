"""A lab for Union-Split-Find: plug a structure in, check it, and race it."""

from . import build as _build  # noqa: F401 (it chooses between compiled modules and sources)

# isort: split
from .checked import create, create_forest
from .contract import Backend, Forest, RootedForest, UnionSplitFind
from .errors import BackendError, PluginError, WrongAnswerError
from .extras import Check, Task, Workload
from .plugins.hooks import hookimpl
from .plugins.registry import backends, forests, register, unregister, workloads
from .reach.solver import Reach
from .streams.recorder import Recorder
from .streams.replay import replay
from .streams.stream import Stream

__version__ = "0.1.0"

__all__ = [
    "Backend",
    "BackendError",
    "Check",
    "Forest",
    "PluginError",
    "Reach",
    "Recorder",
    "RootedForest",
    "Stream",
    "Task",
    "UnionSplitFind",
    "Workload",
    "WrongAnswerError",
    "backends",
    "create",
    "create_forest",
    "forests",
    "hookimpl",
    "register",
    "replay",
    "unregister",
    "workloads",
]
