"""The cache of builds, and compiling a plugin file into it with mypyc."""

import ast
import atexit
import os
import shutil
import stat
import subprocess
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from ..core.errors import PluginError
from ..system import machine
from .recipe import BUILD_SCRIPT, Recipe, environment_with
from .sources import PluginFile

VAGUE_TYPES = ("Any", "typing.Any", "object", "list", "dict", "tuple", "set")
NEVER_TIMED = ("usf_", "_check", "__repr__", "__str__")
MAX_TRIES = 3  # of a build whose headers or libraries change meanwhile

# The builds that this process has found or made, by module name.
_extensions: dict[str, Path] = {}


def cache_folder() -> Path:
    """Return the folder for new builds: the user's cache, or else a private temporary one."""
    own = _users_cache()
    return own if own and is_writable(own) else _temporary_cache()


def cache_folders() -> list[Path]:
    """Return the folders to look in for a finished build. The user's, first, may be read-only."""
    own, writable = _users_cache(), cache_folder()
    is_readable = own and os.access(own, os.R_OK | os.X_OK)
    return [own, writable] if own and is_readable and own != writable else [writable]


def _users_cache() -> Path | None:
    with suppress(RuntimeError):  # the user has no home
        base = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        return Path(base, "usf-lab").absolute()
    return None


def is_writable(folder: Path) -> bool:
    """Make the folder, and say whether we may write in it and in the folders that it holds."""
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        inside = [entry for entry in folder.iterdir() if entry.is_dir()]  # sudo may have made one
        return all(os.access(each, os.W_OK | os.X_OK) for each in (folder, *inside))
    return False


def _temporary_cache() -> Path:
    """Return a folder that this user's processes share, and nobody else can put code in."""
    if hasattr(os, "geteuid"):
        folder = Path(tempfile.gettempdir(), f"usf-lab-cache-{os.geteuid()}")
        with suppress(OSError):
            folder.mkdir(mode=0o700, exist_ok=True)
            status = folder.lstat()
            is_private = status.st_uid == os.geteuid() and status.st_mode & 0o777 == 0o700
            if stat.S_ISDIR(status.st_mode) and is_private:
                return folder
    return _cache_of_this_process()


@cache
def _cache_of_this_process() -> Path:
    folder = tempfile.mkdtemp(prefix="usf-lab-cache-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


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
        recipe = Recipe.of(recipe.flags)
        if found := _finished_build(plugin, recipe) or _build(plugin, recipe):
            return found
    raise PluginError(f"plugin {plugin.path}: its headers or libraries change while it is compiled")


def _name_in_cache(plugin: PluginFile, recipe: Recipe) -> Path:
    return Path("mypyc", f"{plugin.module_name}-{recipe.digest}{EXTENSION_SUFFIXES[0]}")


def _finished_build(plugin: PluginFile, recipe: Recipe) -> Path | None:
    files = (folder / _name_in_cache(plugin, recipe) for folder in cache_folders())
    return next((file for file in files if os.access(file, os.R_OK)), None)


def _build(plugin: PluginFile, recipe: Recipe) -> Path | None:
    """Compile the plugin into the cache. Return None if the recipe changed meanwhile."""
    target = cache_folder() / _name_in_cache(plugin, recipe)
    target.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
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
        if Recipe.of(recipe.flags) != recipe:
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
