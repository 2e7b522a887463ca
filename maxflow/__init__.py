"""Exact maximum flows, and Han's algorithm on any Union-Split-Find backend."""

import sys as _sys

import usf_lab as _usf_lab  # noqa: F401 (first: it chooses between compiled modules and sources)

# isort: split
from usf_lab.core.blocking import BlockingFlow

from .auditing import audit
from .dimacs.reader import read_dimacs
from .dimacs.writer import write_dimacs
from .edge_lists.reader import read_edge_list
from .errors import DimacsError, UnboundedError
from .families import generate
from .lab.task import FlowTask
from .network import Network
from .paths import decompose
from .result import Result, Stats, StepRecord
from .solver import maximum_flow

# A FlowTask in a pickle of format 1 names this module.
_sys.modules["maxflow.task"] = _sys.modules[FlowTask.__module__]

__all__ = [
    "BlockingFlow",
    "DimacsError",
    "FlowTask",
    "Network",
    "Result",
    "Stats",
    "StepRecord",
    "UnboundedError",
    "audit",
    "decompose",
    "generate",
    "maximum_flow",
    "read_dimacs",
    "read_edge_list",
    "write_dimacs",
]
