"""The lab's workloads, registered through the same hook as any others."""

from ..extras import Workload
from ..plugins.hooks import hookimpl


@hookimpl
def usf_workloads() -> list[Workload]:
    return []
