"""Plugins given as a file: `--plugin FILE`."""

import os
import traceback
import warnings
from pathlib import Path
from types import ModuleType

from ..core.errors import PluginError, describe
from ..system.waiting import waiting_for
from .importing import import_plugin
from .importing import imported_plugins as imported_plugins
from .native.file import NativeFile
from .native.library import is_native_file
from .registry import registry
from .sources import PluginFile

# The files that are registered, by the paths that they were given as.
loaded_files: dict[Path, PluginFile | NativeFile] = {}


def register(plugin: object) -> None:
    """Add the hooks of a module, of any object, or of the file at a path.

    The file is Python, or else C, C++, Rust or a shared library, which offers one structure.
    A broken plugin raises PluginError, after all that is usable in it has been added.
    """
    if isinstance(plugin, str | os.PathLike):
        load_file(Path(plugin))
    else:
        registry().add(plugin, getattr(plugin, "__name__", type(plugin).__name__))


def unregister(plugin: object) -> None:
    """Take out all that `register(plugin)` added."""
    if isinstance(plugin, str | os.PathLike):
        file = Path(plugin).resolve()
        for path in [path for path, loaded in loaded_files.items() if loaded.path == file]:
            del loaded_files[path]
        for module in registry().plugins_from(file):
            registry().remove(module)
    else:
        registry().remove(plugin)


def load_file(path: Path, compiled: bool = False) -> None:
    """Import and register a plugin file, replacing any copy of it that is already registered."""
    registry()  # loaded first, so that an installed copy is there to be replaced
    plugin: PluginFile | NativeFile
    module: object
    if is_native_file(path):
        plugin = module = NativeFile(path)
    else:
        plugin, module = import_file(path, compiled)
    unregister(path)
    # The same relative path can name another file once the working folder has changed.
    given = plugin.path if path in loaded_files else path
    loaded_files[given] = plugin
    registry().add(module, str(given))


def import_file(path: Path, compiled: bool) -> tuple[PluginFile, ModuleType]:
    try:
        plugin = PluginFile.read(path, compiled)
        with waiting_for(f"plugin {path} to {'compile and ' if compiled else ''}be imported"):
            module = import_plugin(plugin)
    except PluginError:
        raise
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path.resolve())]
        where = f" at line {lines[-1]}" if lines else ""
        raise PluginError(
            f"plugin {path}: it failed to import{where}: {describe(error)}"
        ) from error
    return plugin, module


def load_edited_files() -> None:
    """Register again each plugin file that has changed since it was loaded."""
    for path, plugin in list(loaded_files.items()):
        if plugin.has_changed():
            warnings.warn(f"{path} has been edited, so it is registered again", stacklevel=3)
            load_file(path if path.resolve() == plugin.path else plugin.path, plugin.compiled)
