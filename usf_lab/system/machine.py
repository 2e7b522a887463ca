"""What this machine is, and what it has to spare."""

import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .control_groups import memory_quotas

CPU_INFO = Path("/proc/cpuinfo")
# The fields that tell a processor's generation: two on x86, and two on Arm.
GENERATION = {
    "cpu family": "family",
    "model": "model",
    "CPU implementer": "maker",
    "CPU part": "part",
}


def description() -> dict[str, Any]:
    return {
        "host": platform.node(),
        "cpu": _processor(),
        "cores": os.cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
    }


def identity() -> str:
    """Return a text that differs between machines, to mark what was built on this one."""
    return repr(description())


def cores() -> list[int]:
    """Return the cores that a process can be pinned to, or none if the system cannot pin."""
    return sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []


@contextmanager
def pinned_to(core: int | None) -> Iterator[None]:
    """Hold this thread to one core for the length of a block, unless `core` is None."""
    before = cores()
    if core is not None:
        os.sched_setaffinity(0, {core})
    try:
        yield
    finally:
        if core is not None:
            os.sched_setaffinity(0, before)


def total_memory() -> int:
    """Return the bytes that this process could ever have. A container has fewer than its host."""
    return min([_hosts_memory().total, *(each.limit for each in memory_quotas())])


def spare_memory() -> int:
    left = (max(each.limit - each.used, 0) for each in memory_quotas())
    return min([_hosts_memory().available, *left])


def _hosts_memory() -> Any:
    import psutil  # late, since it needs POSIX modules on Linux, and the solver needs neither

    return psutil.virtual_memory()


def _processor() -> str:
    """Name the processor with its generation, since a virtual machine may say only "AMD EPYC"."""
    fields: dict[str, str] = {}
    with suppress(OSError):
        for line in CPU_INFO.read_text().splitlines():
            field, _, value = line.partition(":")
            fields.setdefault(field.strip(), value.strip())
    name = fields.get("model name") or platform.processor() or platform.machine()
    generation = [
        f"{word} {fields[field]}" for field, word in GENERATION.items() if field in fields
    ]
    return f"{name} ({' '.join(generation)})" if generation else name
