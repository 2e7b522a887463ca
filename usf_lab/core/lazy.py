"""Public names that are imported on first use, so that a program loads only what it needs."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from types import ModuleType


def lazy_names(
    package: str, modules: Mapping[str, str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """Return a package's `__getattr__` and `__dir__`. `modules` says where each name is."""
    loaded = vars(sys.modules[package])

    def get(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        loaded[name] = getattr(import_module(modules[name], package), name)
        return loaded[name]

    return get, lambda: sorted({*loaded, *modules})


def keep_old_name(old: str, *homes: str) -> None:
    """Let a pickle that names the module `old` find its classes in the modules that are `homes`."""

    def get(name: str) -> object:
        # Tools that walk over all modules ask each for `__file__` and the like.
        for home in () if name.startswith("__") else map(import_module, homes):
            if hasattr(home, name):
                return getattr(home, name)
        raise AttributeError(f"module {old!r} has no attribute {name!r}")

    module = sys.modules[old] = ModuleType(old)
    vars(module)["__getattr__"] = get
