"""The environment of a process that measures something."""

import os

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Dask's nanny sets these for its workers, and in any program that starts a LocalCluster. The first
# multiplies a run's page faults, and the second would give every set the same hash tables.
SET_BY_DASK = {("MALLOC_TRIM_THRESHOLD_", "65536"), ("PYTHONHASHSEED", "6640")}


def measuring_environment() -> dict[str, str]:
    """Return ours, with numerical libraries held to one thread, and with no memory settings."""
    return {
        name: value for name, value in os.environ.items() if not _steers_memory(name)
    } | ONE_THREAD


def memory_settings() -> dict[str, str]:
    """Return the variables by which the user steers allocation. Trials get these on any machine."""
    settings = sorted(os.environ.items() - SET_BY_DASK)
    return {name: value for name, value in settings if _steers_memory(name)}


def _steers_memory(name: str) -> bool:
    return name.startswith("MALLOC_") or name == "PYTHONHASHSEED"
