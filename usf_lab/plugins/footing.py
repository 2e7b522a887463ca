"""Footings: ways to run a built-in as a plugin is run."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Final, Literal

from ..core.blocking import BlockingFlow
from ..core.contract import Implementation, bare_factory, is_compiled
from ..structures.yardstick import plain_treap
from ..system.interpreted_copy import interpreted_copy
from ..system.waiting import waiting_for
from .importing import import_plugin
from .native.factory import NativeFactory
from .registry import registry
from .sources import PluginFile

# "adapter" keeps the built-ins compiled, but calls them the way that a plugin is called.
Footing = Literal["native", "adapter", "interpreted"]
NATIVE_FOOTING: Final = "native"  # a public spelling; elsewhere the word means C or Rust


@dataclass(frozen=True)
class _FactoryOnFooting:
    original: Implementation
    footing: Footing

    def __call__(self, *arguments: Any) -> Any:
        factory = self.original.factory
        if self.footing == "adapter" and isinstance(self.original, BlockingFlow):
            return factory(*arguments)  # the wrapper makes the solver check it, as for a plugin
        if self.footing == "adapter":
            structure = factory(*arguments)
            methods = [*self.original.methods, "_check"]
            return SimpleNamespace(
                **{name: getattr(structure, name) for name in methods if hasattr(structure, name)}
            )
        built_in = bare_factory(self.original)
        interpreted = getattr(interpreted_copy(built_in.__module__), built_in.__name__)
        return interpreted(*arguments, **_settings_of(self.original))


def on_footing(implementation: Implementation, footing: Footing) -> Implementation:
    """Return a built-in as it runs on this footing. A Python plugin is returned unchanged."""
    factory = bare_factory(implementation)
    if factory is plain_treap.PlainTreap:
        return _compiled_as_a_plugin(implementation) if footing == "adapter" else implementation
    is_built_in = any(each.factory is factory for each in registry().built_in_structures())
    # Native code is called as directly as a built-in, so it gives up the same advantage.
    is_native = footing == "adapter" and isinstance(factory, NativeFactory)
    if footing == NATIVE_FOOTING or not (is_built_in or is_native):
        return implementation
    compiled = footing == "adapter" and is_compiled(implementation)
    return replace(
        implementation, factory=_FactoryOnFooting(implementation, footing), compiled=compiled
    )


def as_given(implementation: Implementation) -> Implementation:
    """Take off the wrapper that `on_footing` may have put on."""
    factory = implementation.factory
    return factory.original if isinstance(factory, _FactoryOnFooting) else implementation


def build_word(compiled: bool) -> str:
    return "compiled" if compiled else "interpreted"


def _compiled_as_a_plugin(yardstick: Implementation) -> Implementation:
    file = PluginFile.read(Path(plain_treap.__file__), compiled=True)
    with waiting_for(f"{yardstick.name} to compile"):
        module = import_plugin(file)
    return replace(yardstick, factory=partial(module.PlainTreap, **_settings_of(yardstick)))


def _settings_of(implementation: Implementation) -> dict[str, Any]:
    factory = implementation.factory
    return factory.keywords if isinstance(factory, partial) else {}
