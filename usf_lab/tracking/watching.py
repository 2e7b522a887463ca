"""Watching what a trial's process reads, so that its result is reused only while that holds.

Each thing is named as soon as it is seen, since the process may crash or hang next. An audit hook
would see a little more, but would slow every `id()` of the code that is being timed.
"""

import builtins
import ctypes
import functools
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable
from contextlib import suppress
from importlib.machinery import ExtensionFileLoader, SourceFileLoader, SourcelessFileLoader
from pathlib import Path
from typing import Any

import numpy as np

from ..plugins.sources import MODULE_PREFIX, NEVER_SIBLINGS
from ..processes.channel import SendNote
from ..system.build import PACKAGE
from ..system.cache import cache_folders
from ..system.interpreted_copy import COPY_SUFFIX
from .dependencies import CODE_SUFFIXES, FILE, MODULE, VARIABLE
from .provenance import VERSIONED

MAPPED_FILE = re.compile(rb" (/.*)")


class Watcher:
    def __init__(self, send: SendNote) -> None:
        self._send = send
        self._pid = os.getpid()
        self._seen: set[tuple[str, str]] = set()
        self._packages: set[str] = set()
        self._open = io.open
        # What lies in these is no input, or is covered by a version or a digest.
        folders = ["/proc", "/sys", "/dev", *cache_folders(), PACKAGE, PACKAGE.parent / "maxflow"]
        folders.append(Path(sysconfig.get_path("platstdlib"), "lib-dynload"))
        folders.append(Path(np.__file__).parent)
        self._covered = tuple(f"{folder}/" for folder in folders)
        self._mapped_before = self._mapped()

    def install(self) -> None:
        vars(builtins)["open"] = vars(io)["open"] = _Watched(self._open, self._opening)
        _watch_method(np.lib.npyio.DataSource, "open", self._opening)  # it kept the first `open`
        _watch_method(subprocess.Popen, "__init__", self._starting)
        _watch_method(type(os.environ), "__getitem__", self._reading_variable)
        _watch_method(ctypes.CDLL, "__init__", self._loading_library, self.note_libraries)
        for loader in (SourceFileLoader, SourcelessFileLoader):
            _watch_method(loader, "exec_module", self._importing)
        _watch_method(ExtensionFileLoader, "exec_module", self._importing, self.note_libraries)

    def note_libraries(self) -> None:
        """Note the shared libraries in the memory map, which has those that others loaded too."""
        for path in self._mapped() - self._mapped_before:
            self._note_file(path)

    def _opening(self, file: Any = None, mode: str = "r", *_: Any, **__: Any) -> None:
        if isinstance(file, str | bytes | os.PathLike):
            self._note_file(os.fsdecode(file), "writes" if set(mode) & set("wax+") else "reads")

    def _starting(self, args: Any = (), *_: Any, **__: Any) -> None:
        is_one = isinstance(args, str | bytes | os.PathLike)
        words = os.fsdecode(args).split() if is_one else list(map(os.fsdecode, args))
        for word in [*map(shutil.which, words[:1]), *words[1:]]:
            if word and os.path.isfile(word):  # noqa: PTH113 (Path raises on a long word)
                self._note_file(word)

    def _reading_variable(self, name: str | bytes) -> None:
        self._note("reads", VARIABLE + os.fsdecode(name))

    def _loading_library(self, name: Any = None, *_: Any, **__: Any) -> None:
        if name and "/" in os.fsdecode(name):
            self._note_file(os.fsdecode(name))

    def _importing(self, module: Any) -> None:
        top = module.__spec__.name.partition(".")[0]
        file = module.__spec__.origin
        if top in NEVER_SIBLINGS or top in (COPY_SUFFIX, *VERSIONED):
            return
        package = getattr(sys.modules.get(top), "__path__", None)
        if top.startswith(MODULE_PREFIX):
            self._note_file(file)
            return
        for location in package or [file]:
            self._note("reads", f"{MODULE}{top}:{location}")
            self._packages.add(f"{location}/")

    def _note_file(self, path: str, use: str = "reads") -> None:
        is_package_code = path.endswith(CODE_SUFFIXES) and path.startswith(tuple(self._packages))
        if not is_package_code and not path.startswith(self._covered):
            self._note(use, FILE + path)

    def _note(self, use: str, name: str) -> None:
        if (use, name) not in self._seen and os.getpid() == self._pid:
            self._seen.add((use, name))
            self._send((use, name))

    def _mapped(self) -> set[str]:
        with suppress(OSError), self._open("/proc/self/maps", "rb") as lines:
            return set(map(os.fsdecode, set(MAPPED_FILE.findall(lines.read()))))
        return set()


class _Watched:
    """A wrapper for a built-in function. It is an object, so a class does not make it a method."""

    def __init__(self, function: Callable[..., Any], before: Callable[..., None]) -> None:
        functools.update_wrapper(self, function)
        self._function = function
        self._before = before

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        with suppress(TypeError):  # the function itself will say what is wrong
            self._before(*arguments, **keywords)
        return self._function(*arguments, **keywords)


def _watch_method(
    owner: type, name: str, before: Callable[..., None], after: Callable[[], None] = lambda: None
) -> None:
    method = getattr(owner, name)

    @functools.wraps(method)
    def watched(self: Any, *arguments: Any, **keywords: Any) -> Any:
        with suppress(TypeError):
            before(*arguments, **keywords)
        result = method(self, *arguments, **keywords)
        after()
        return result

    setattr(owner, name, watched)
