"""Constants that a program has set in its own modules, which a trial's fresh import would undo.

After `import mine; mine.WIDTH = 8`, a trial would time the WIDTH that the file gives. So each name
that a file sets once, to a literal, is compared with its value now. The import itself may have
changed it, as it does a member of an Enum, so a fresh Python is asked about any that differs.
"""

import importlib
import inspect
import os
import re
import sys
import time
import warnings
from collections.abc import Iterable
from contextlib import suppress
from functools import reduce
from pathlib import Path
from typing import Any, NamedTuple

from ..plugins.files import imported_plugins
from ..plugins.importing import import_plugin
from ..plugins.sources import PluginFile
from ..processes.channel import SendNote
from ..processes.child import Limits
from ..processes.failure import Failure
from ..processes.starting import START_LIMIT, fresh
from .constants import constants_in, users_modules

Override = tuple[str, tuple[str, ...], Any]  # a module, the path to an attribute, and its value

START_UP = 0.03  # seconds in which a new Python cannot yet have imported anything
PLAIN_TYPES = (bool, int, float, complex, str, bytes, tuple, list, dict, type(None))


class _Constant(NamedTuple):
    module: str
    path: tuple[str, ...]
    written: str  # the outline of its literal
    source: bytes

    def value(self) -> Any:
        """Return what is stored under the name. No descriptor is run."""
        return reduce(inspect.getattr_static, self.path, sys.modules[self.module])


# What a fresh Python has said, by its arguments, since a race packs many values of one plugin.
_known_outlines: dict[object, dict[_Constant, str]] = {}


def overrides_in(
    imported: set[str], home: str, plugins: Iterable[PluginFile]
) -> tuple[Override, ...]:
    """Return the constants that differ from what a trial gets from these modules and plugins."""
    modules = users_modules([*imported, home])
    changed = tuple(each for name in sorted(modules) for each in _changed_constants(name))
    if not changed:
        return ()
    on_import = _outlines_on_import(sorted(modules.keys() & imported), list(plugins), changed)
    overrides = []
    for constant in changed:
        value, file = constant.value(), Path(str(modules[constant.module].__file__))
        theirs = on_import.get(constant, constant.written)
        if _outline(value) == theirs:
            continue
        if _text_sent(constant.module, file) is None and _may_have_been_edited(file):
            warnings.warn(
                f"{'.'.join([file.stem, *constant.path])} is {value!r:.40} here, but {theirs:.40}"
                f" in {file}, which is what the trials run; to vary it, make it a "
                "parameter of the factory",
                stacklevel=2,
            )
        else:
            overrides.append((constant.module, constant.path, value))
    return tuple(overrides)


def apply_overrides(overrides: Iterable[Override]) -> None:
    for module, (*owners, name), value in overrides:
        setattr(reduce(getattr, owners, importlib.import_module(module)), name, value)


def _changed_constants(module: str) -> list[_Constant]:
    file = Path(str(sys.modules[module].__file__))
    source = _text_sent(module, file) or _text_on_disk(file)
    changed = []
    for path, literal in constants_in(source):
        constant = _Constant(module, path, _outline(literal), source)
        with suppress(AttributeError):
            if _outline(constant.value()) != constant.written:
                changed.append(constant)
    return changed


def _outline(value: object) -> str:
    """Describe a value alike in every process: plain data in full, and an object by its class."""
    if type(value) is set:
        return f"{{{', '.join(sorted(map(_outline, value)))}}}"
    if type(value) in PLAIN_TYPES:
        return re.sub(r" at 0x[0-9a-f]+>", ">", repr(value))
    return f"<{type(value).__qualname__}>"


def _outlines_on_import(
    modules: list[str], plugins: list[PluginFile], constants: tuple[_Constant, ...]
) -> dict[_Constant, str]:
    key = (*modules, *(plugin.module_name for plugin in plugins), constants)
    if key not in _known_outlines:
        try:
            with fresh(_ImportSteps, os.environ) as child:
                limits = Limits(total=START_LIMIT)
                outlines = child.call("outlines", modules, plugins, constants, limits=limits)
        except Failure:  # so will the trial's import, and its row will say why
            return {}
        _known_outlines[key] = outlines
    return _known_outlines[key]


class _ImportSteps:
    def __init__(self, _: SendNote) -> None:
        pass

    def outlines(
        self, modules: list[str], plugins: list[PluginFile], constants: tuple[_Constant, ...]
    ) -> dict[_Constant, str]:
        for plugin in plugins:
            import_plugin(plugin, keep_aliases=True)
        for module in modules:
            importlib.import_module(module)
        outlines = {}
        # A module that no trial imports comes last, since it may be what changes another's name.
        for constant in sorted(constants, key=lambda each: each.module not in sys.modules):
            with suppress(ImportError, AttributeError):
                importlib.import_module(constant.module)
                outlines[constant] = _outline(constant.value())
        return outlines


def _text_sent(name: str, file: Path) -> bytes | None:
    """Return a plugin file's text as it was imported, which is what the trials are sent."""
    plugin = imported_plugins.get(name.partition(".")[0].removesuffix("_beside"))
    if plugin is None:
        return None
    return plugin.sources.get(file.relative_to(plugin.path.parent).as_posix())


def _text_on_disk(file: Path) -> bytes:
    with suppress(OSError):
        return file.read_bytes()
    return b""


def _may_have_been_edited(file: Path) -> bool:
    """Say whether the file was saved after Python started, so that our value may be outdated."""
    import psutil  # late, as in `machine`

    started = psutil.Process().create_time()
    if hasattr(time, "CLOCK_BOOTTIME"):  # psutil's boot time is cut to a whole second
        started += time.time() - time.clock_gettime(time.CLOCK_BOOTTIME) - psutil.boot_time()
    return file.stat().st_ctime > started + START_UP
