"""A lab for Union-Split-Find: plug a structure in, check it, and race it."""

from . import build as _build  # noqa: F401 (it chooses between compiled modules and sources)

# isort: split
from .checked import create, create_forest
from .contract import Backend, Forest, RootedForest, UnionSplitFind
from .errors import BackendError, PluginError, WrongAnswerError
from .extras import Check, Task, Workload
from .plugins.files import register, unregister
from .plugins.hooks import hookimpl
from .plugins.registry import backends, forests, workloads
from .reach.solver import Reach
from .reach.task import ReachTask
from .runner.comparison import compare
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
    "ReachTask",
    "Recorder",
    "RootedForest",
    "Stream",
    "Task",
    "UnionSplitFind",
    "Workload",
    "WrongAnswerError",
    "backends",
    "compare",
    "create",
    "create_forest",
    "forests",
    "hookimpl",
    "register",
    "replay",
    "unregister",
    "workloads",
]
