"""Who enters a measurement, and what each of them is. That is found out here, once."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..core.blocking import BlockingFlow
from ..core.contract import Backend, Implementation, bare_factory, is_compiled
from ..core.digests import digest
from ..core.specs import name_in
from ..results.rows import Row
from . import git
from .builtin import YARDSTICK_BACKEND
from .compiling import untyped_functions
from .files import imported_plugins, loaded_files
from .footing import NATIVE_FOOTING, Footing, on_footing
from .native.builds import Build
from .native.library import native_code_of
from .native.prebuilt import Prebuilt
from .registry import BUILT_IN, Entry, registry
from .revisions import Revision
from .storage import Storage, storage_of


@dataclass(frozen=True)
class Entrant:
    given: Implementation
    runs: Implementation  # on its footing
    native: Build | Prebuilt | None
    home: str  # the module that offered it, if one did
    fields: Row  # what each of its rows says of it
    history: Row  # and where its code is from, which bears on no time

    @property
    def name(self) -> str:
        return self.given.name

    @property
    def is_built_in(self) -> bool:
        return self.fields["origin"] == BUILT_IN


def usual_structures() -> list[Implementation]:
    """Return those that are measured when none is named: the backends, and the user's own."""
    entries = registry().structures.values()
    own = [entry.item for entry in entries if not entry.is_built_in]
    has_python = any(map(is_python_plugin, own))
    has_flow = any(isinstance(each, BlockingFlow) for each in own)

    def is_a_rival(built_in: Implementation) -> bool:
        if is_yardstick(built_in):
            return has_python
        return has_flow if isinstance(built_in, BlockingFlow) else isinstance(built_in, Backend)

    return [entry.item for entry in entries if not entry.is_built_in or is_a_rival(entry.item)]


def is_yardstick(structure: Implementation) -> bool:
    return bare_factory(structure) is YARDSTICK_BACKEND.factory


def is_python_plugin(structure: Implementation) -> bool:
    """Say whether it is a user's backend or forest whose own code is Python, compiled or not."""
    factory = bare_factory(structure)
    is_built_in = any(each.factory is factory for each in registry().built_in_structures())
    if is_built_in or isinstance(structure, BlockingFlow) or structure.compiled:
        return False
    return not is_compiled(structure) or _module_of(factory) in imported_plugins


def entrants_for(structures: Iterable[Implementation], footing: Footing) -> list[Entrant]:
    """The yardstick is built as the Python plugins beside it are, or else as the footing says."""
    structures = list(structures)
    plugins = list(filter(is_python_plugin, structures))
    as_plugins: Footing = "adapter" if any(map(is_compiled, plugins)) else NATIVE_FOOTING
    return [
        _entrant(each, as_plugins if plugins and is_yardstick(each) else footing, each in plugins)
        for each in structures
    ]


def _entrant(given: Implementation, footing: Footing, is_python: bool) -> Entrant:
    factory, native = bare_factory(given), native_code_of(given)
    runs = on_footing(given, footing)
    entry = registry().structures.get(name_in(given.name))
    if entry and not _offers(entry, factory, native):
        entry = None
    origin = entry.origin if entry else ""
    if any(
        each.factory is factory and each.name == name_in(given.name)
        for each in registry().built_in_structures()
    ):
        origin = BUILT_IN  # even if a plugin hides it
    elif origin != BUILT_IN:
        origin = "file" if origin in map(str, loaded_files) else "other"
    fields: Row = {
        "origin": origin,
        "compiled": is_compiled(runs),
        "footing": "as given" if runs is given or is_yardstick(given) else footing,
    }
    history = {} if origin == BUILT_IN else _history_of(given, entry, native)
    if entry and isinstance(entry.plugin, Revision):
        fields["origin"], fields["revision_of"] = (
            "revision",
            given.name.replace(entry.plugin.suffix, "", 1),
        )
    if is_python:
        fields |= _style_of(given, _module_of(factory), fields["compiled"])
    home = getattr(entry.plugin, "__name__", "") if entry else ""
    return Entrant(given, runs, native, home, fields, history)


def _history_of(
    plugin: Implementation, entry: Entry | None, native: Build | Prebuilt | None
) -> Row:
    """Return its description, a digest of its sources that any machine repeats, and its commit."""
    history: Row = {"backend_description": str(plugin.description)}
    module = sys.modules.get(getattr(entry and entry.plugin, "__name__", ""))
    main, texts = getattr(module, "__file__", None), {}
    if native:
        main = native.path
        texts = {Path(name): text for name, text in getattr(native, "own_files", {}).items()}
    elif file := imported_plugins.get(getattr(module, "__name__", "")):
        texts = {file.path.parent / name: text for name, text in file.sources.items()}
    if texts:
        history["source"] = digest(*sorted(texts.values()))
    if entry and isinstance(entry.plugin, Revision):
        history["commit"] = entry.plugin.commit
    elif main and (found := git.commit_of(Path(main).resolve(), texts or [Path(main).parent])):
        history["commit"], history["has_changes"] = found
    return history


def _offers(entry: Entry, factory: object, native: Build | Prebuilt | None) -> bool:
    """Say whether the entry is this structure, perhaps with other parameters."""
    if native and (offered := native_code_of(entry.item)):  # each setting has its own factory
        return native.path == offered.path
    return factory is bare_factory(entry.item)


def _style_of(plugin: Implementation, module: str, compiled: bool) -> Row:
    """Return the fields that say how a Python plugin is written."""
    storage = storage_of(plugin) if compiled or _imports_vec(module) else Storage()
    fields: Row = {"style": "vec" if storage.in_vec else "plain"}
    if compiled and storage.in_python:
        fields["python_data"] = storage.in_python
    if compiled and (untyped := untyped_functions(imported_plugins[module])):
        fields["untyped"] = untyped
    return fields


def _module_of(factory: Any) -> str:
    return str(getattr(factory, "__module__", ""))


def _imports_vec(module: str) -> bool:
    names = vars(sys.modules[module]) if module in sys.modules else {}
    return bool(names.keys() & {"vec", "vecs", "librt"})
