"""The default backend without the registry, which takes longer to load than most solves take."""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from ..core.contract import DEFAULT_BACKEND
from ..core.interfaces import Trees
from ..forest.postorder import PostorderForest
from ..structures.btree import BTree


def can_wait(backend: object) -> bool:
    """Say whether `backend` names the default, and the registry has not been loaded anyway."""
    is_default = isinstance(backend, str) and backend == DEFAULT_BACKEND
    return is_default and f"{__package__}.registry" not in sys.modules


def make_default_trees(size: int) -> Trees:
    if _are_plugins_installed():  # one may hide the default's name
        from .lookup import make_trees, resolve_structure

        return make_trees(resolve_structure(DEFAULT_BACKEND), size)
    return PostorderForest(size, BTree(size))


@cache
def _are_plugins_installed() -> bool:
    """Look for our group of entry points. importlib.metadata takes ten times as long to import."""
    for folder in sys.path:
        for name in _names_in(folder or "."):
            if name.endswith("-info") and not name.startswith(("usf_lab-", "usf_lab.")):
                with suppress(OSError):
                    if b"[usf_lab]" in Path(folder, name, "entry_points.txt").read_bytes():
                        return True
    return False


def _names_in(folder: str) -> list[str]:
    with suppress(OSError):
        return os.listdir(folder)  # noqa: PTH208 (a Path for each would take most of the time)
    return []
