"""The hooks. They hand over factories; none is called per operation."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from ..contract import Backend, Forest
    from ..extras import Check, Task, Workload

PROJECT = "usf_lab"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def usf_backends() -> Iterable[Backend]:
    """Union-Split-Find structures."""
    raise NotImplementedError


@hookspec
def usf_forests() -> Iterable[Forest]:
    """Forests that serve Reach directly."""
    raise NotImplementedError


@hookspec
def usf_workloads() -> Iterable[Workload]:
    """Workloads for `usf-lab compare`."""
    raise NotImplementedError


@hookspec
def usf_checks() -> Iterable[Check]:
    """Further checks for the conformance kit."""
    raise NotImplementedError


@hookspec(firstresult=True)
def usf_read_input(path: Path) -> Task | None:
    """The task that a file holds, or None if it is not this plugin's kind of file."""
