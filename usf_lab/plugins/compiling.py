"""Compiling a plugin file with mypyc, into the cache of builds."""

import ast
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from ..core.errors import PluginError
from ..system import machine
from ..system.cache import MAX_TRIES, cache_folder, find_cached
from ..system.scratch import scratch_folder
from .recipe import BUILD_SCRIPT, MypycRecipe, environment_with
from .sources import PluginFile

VAGUE_TYPES = ("Any", "typing.Any", "object", "list", "dict", "tuple", "set")
NEVER_TIMED = ("usf_", "_check", "__repr__", "__str__")

# The builds that this process has found or made, by module name.
_extensions: dict[str, Path] = {}


def compile_file(plugin: PluginFile) -> Path:
    """Return the plugin's extension module, compiling it unless the cache has this very build."""
    if plugin.module_name not in _extensions:
        _extensions[plugin.module_name] = _find_or_build(plugin)
    return _extensions[plugin.module_name]


def _find_or_build(plugin: PluginFile) -> Path:
    recipe = plugin.recipe
    assert recipe is not None
    if recipe.host == machine.identity() and (found := _finished_build(plugin, recipe)):
        return found
    # It may have been read long ago or elsewhere, and a build is filed by what it really took.
    for _ in range(MAX_TRIES):
        recipe = MypycRecipe.of(recipe.flags)
        if found := _finished_build(plugin, recipe) or _build(plugin, recipe):
            return found
    raise PluginError(f"plugin {plugin.path}: its headers or libraries change while it is compiled")


def _name_in_cache(plugin: PluginFile, recipe: MypycRecipe) -> Path:
    return Path("mypyc", f"{plugin.module_name}-{recipe.digest}{EXTENSION_SUFFIXES[0]}")


def _finished_build(plugin: PluginFile, recipe: MypycRecipe) -> Path | None:
    return find_cached(_name_in_cache(plugin, recipe))


def _build(plugin: PluginFile, recipe: MypycRecipe) -> Path | None:
    """Compile the plugin into the cache. Return None if the recipe changed meanwhile."""
    target = cache_folder() / _name_in_cache(plugin, recipe)
    target.parent.mkdir(exist_ok=True)
    with scratch_folder(target.parent) as folder:
        copy = Path(folder, f"{plugin.module_name}.py")
        copy.write_bytes(plugin.text)
        build = subprocess.run(
            [sys.executable, "-P", BUILD_SCRIPT, copy, plugin.path],
            env=environment_with(recipe.flags),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )
        if build.returncode:
            output = (build.stdout + build.stderr).replace(copy.name, str(plugin.path))
            raise PluginError(
                f"plugin {plugin.path}: mypyc cannot compile it. It needs a C compiler, and code "
                "that passes mypy. Without --compile, or with --interpreted, it runs as it is.\n"
                + "\n".join(f"  {line}" for line in output.strip().splitlines()[-12:])
            )
        if MypycRecipe.of(recipe.flags) != recipe:
            return None
        return copy.with_suffix(EXTENSION_SUFFIXES[0]).replace(target)


def untyped_functions(plugin: PluginFile) -> list[str]:
    """Name the functions whose annotations are too vague for mypyc to speed them up."""
    names = []
    for node in ast.walk(ast.parse(plugin.text)):
        if isinstance(node, ast.FunctionDef) and not node.name.startswith(NEVER_TIMED):
            given = [*node.args.posonlyargs, *node.args.args, *node.args.kwonlyargs]
            types = [each.annotation for each in given if each.arg not in ("self", "cls")]
            if node.name != "__init__" or not types:
                types.append(node.returns)
            if any(each is None or ast.unparse(each) in VAGUE_TYPES for each in types):
                names.append(node.name)
    return list(dict.fromkeys(names))
