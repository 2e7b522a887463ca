"""Plugins given as a file: `--plugin FILE.py`."""

import hashlib
import importlib.util
import sys
import traceback
from pathlib import Path
from types import ModuleType

from ..errors import PluginError, describe
from .registry import registry


def module_name_for(path: Path) -> str:
    """A name that clashes with no real module, whatever the file is called."""
    return f"usf_plugin_{hashlib.sha256(path.read_bytes()).hexdigest()[:16]}"


def import_file(path: Path, compiled: Path | None = None) -> ModuleType:
    """Run a plugin file, or the extension module that was compiled from it."""
    name = module_name_for(path)
    folder = str(path.resolve().parent)
    if folder not in sys.path:
        sys.path.append(folder)  # so that it can import the modules beside it
    if compiled is None:
        module = ModuleType(name)
        module.__file__ = str(path.resolve())
        sys.modules[name] = module
        # No bytecode cache: it can miss an edit made within the same second.
        exec(compile(path.read_bytes(), module.__file__, "exec"), vars(module))
        return module
    spec = importlib.util.spec_from_file_location(name, compiled)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def load_file(path: Path, compiled: Path | None = None) -> None:
    """Import and register a plugin file, in place of any copy of that file already registered."""
    try:
        module = import_file(path, compiled)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path.resolve())]
        where = f" at line {lines[-1]}" if lines else ""
        raise PluginError(f"plugin {path}: it failed to import{where}: {describe(error)}") from error
    for earlier in registry().plugins_from(path.resolve()):
        registry().remove(earlier)
    registry().add(module, str(path))
