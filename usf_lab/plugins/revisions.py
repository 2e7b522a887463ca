"""A plugin file as git has it at some revision, registered beside the file as it stands."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.machinery import PathFinder
from pathlib import Path

from ..core.contract import Implementation
from ..core.errors import PluginError
from . import git
from .files import import_file, loaded_files
from .native.builds import Build
from .native.file import Offer
from .native.library import is_native_file, load_native, native_code_of
from .registry import Registry, registry
from .sources import NEVER_SIBLINGS, PluginFile, imported_names


class Revision(Offer):
    """A plugin that offers the structures of one file at one revision, each as NAME@REVISION."""

    def __init__(self, given: Path, revision: str) -> None:
        current = loaded_files[given]
        try:
            self._root = git.root_of(current.path)
        except git.GitError as error:
            raise ValueError(
                f"--against needs {given} to be in a git repository: {error}"
            ) from None
        self.commit = git.commit_named(self._root, revision)
        self._files = git.exported(self._root, self.commit)
        self.origin = f"{given} at {revision}"
        path = self._files / current.path.relative_to(self._root)
        if not path.is_file():
            raise ValueError(f"{given} is not in the revision {revision} of {self._root}")
        try:
            offered = (
                self._native(path) if is_native_file(path) else self._python(path, current.compiled)
            )
        except PluginError as error:
            cause = str(error).replace(f"{self._files}/", "")
            raise PluginError(f"at the revision {revision}, {cause}") from None
        self.suffix = f"@{revision}"
        self.offered = [replace(each, name=each.name + self.suffix) for each in offered]

    def _native(self, path: Path) -> list[Implementation]:
        structure = load_native(path)
        code = native_code_of(structure)
        for name in code.own_files if isinstance(code, Build) else ():
            self._refuse_if_current(Path(name), "name it by a path from the plugin's own file")
        return [structure]

    def _python(self, path: Path, compiled: bool) -> list[Implementation]:
        before = list(sys.path)
        try:
            plugin, module = import_file(path, compiled)
            self._refuse_current_modules(plugin)
        finally:
            sys.path[:] = before  # or the file as it stands might import this revision's modules
        self.__name__ = module.__name__  # so that a trial is sent this file
        own = Registry()
        own.add(module, str(path))
        return [entry.item for entry in own.structures.values()]

    def _refuse_current_modules(self, plugin: PluginFile) -> None:
        beside = {name.partition("/")[0].partition(".")[0] for name in plugin.sources}
        names = {name for text in plugin.sources.values() for name in imported_names(text)}
        for name in sorted(names - beside - NEVER_SIBLINGS):
            spec = PathFinder.find_spec(name) or getattr(sys.modules.get(name), "__spec__", None)
            place = spec and (spec.origin or next(iter(spec.submodule_search_locations or ()), ""))
            if place and not {"site-packages", "dist-packages"} & set(Path(place).parts):
                self._refuse_if_current(Path(place), "commit it, beside the plugin's file")

    def _refuse_if_current(self, file: Path, advice: str) -> None:
        """Both versions would run the same code, and so hide whatever has changed in it."""
        file = file.resolve()
        if file.is_relative_to(self._root) and not file.is_relative_to(self._files):
            raise PluginError(f"the plugin would use {file} as it is now; {advice}")


@contextmanager
def registered_at(revision: str, names: list[str]) -> Iterator[dict[str, str]]:
    """Register the files of these structures as they were. Yield their names there, by name.

    A structure that is from no plugin file has no such name.
    """
    if not revision or set(revision) & set(":,="):
        raise ValueError(f"{revision!r} cannot name a revision here; give its hash")
    structures = registry().structures
    parts = {name: name.partition(":") for name in names}
    origins = {n: structures[base].origin for n, (base, *_) in parts.items() if base in structures}
    files = [path for path in loaded_files if str(path) in origins.values()]
    if not files:
        raise ValueError("--against needs a structure from a plugin file; give --plugin FILE")
    plugins = [Revision(path, revision) for path in files]
    try:
        for plugin in plugins:
            registry().add(plugin, plugin.origin)
        earlier = {}
        for name, (base, *settings) in parts.items():
            if origins.get(name, "") in map(str, files):
                if f"{base}@{revision}" not in registry().structures:
                    raise ValueError(
                        f"{origins[name]} offers no {base} at the revision {revision}; choose the "
                        "others with --backend"
                    )
                earlier[name] = f"{base}@{revision}{''.join(settings)}"
        yield earlier
    finally:
        for plugin in plugins:
            registry().remove(plugin)
