"""Which modules are the user's own, and which of their names are constants."""

import ast
import sys
import sysconfig
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from ..plugins.sources import NEVER_SIBLINGS

LIBRARIES = tuple(sysconfig.get_path(name) for name in ("purelib", "platlib"))


def users_modules(names: Iterable[str]) -> dict[str, ModuleType]:
    """Return the named modules and those they use, except installed ones and the main script."""
    found: dict[str, ModuleType] = {}
    waiting = list(names)
    while waiting:
        name = waiting.pop()
        module = sys.modules.get(name)
        if (
            module is None
            or name in found
            or name.partition(".")[0] in {*NEVER_SIBLINGS, "__main__"}
        ):
            continue
        file = str(vars(module).get("__file__"))
        if file.endswith(".py") and not _is_installed(file):
            found[name] = module
            for value in list(vars(module).values()):
                if isinstance(value, ModuleType):
                    waiting.append(value.__name__)
                elif isinstance(value, type | FunctionType):
                    waiting.append(str(value.__module__))
    return found


def _is_installed(file: str) -> bool:
    """Say whether an installer put the file there. A .pth file or PYTHONPATH may lead to it."""
    return file.startswith(LIBRARIES) or any(
        file in _installed_in(entry) for entry in sys.path if file.startswith(f"{entry}/")
    )


@cache
def _installed_in(folder: str) -> set[str]:
    files = set()
    for record in Path(folder).glob("*.dist-info/RECORD"):
        with suppress(OSError):
            lines = record.read_text(encoding="utf-8", errors="replace").splitlines()
            files |= {f"{folder}/{line.partition(',')[0]}" for line in lines}
    return files


def constants_in(text: bytes) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Yield the path and the value of each name that the file sets once, to a literal."""
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):
        return
    stores = Counter(map(_stored_name, ast.walk(tree)))
    bodies: list[tuple[tuple[str, ...], list[ast.stmt]]] = [((), tree.body)]
    bodies += [((node.name,), node.body) for node in tree.body if isinstance(node, ast.ClassDef)]
    for owners, body in bodies:
        for statement in body:
            match statement:
                case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                    with suppress(ValueError, TypeError):
                        literal = ast.literal_eval(value or ast.Name(name))
                        # A name that the module itself changes holds state, not a setting.
                        if stores[name] == 1 and literal not in ([], {}):
                            yield (*owners, name), literal


def _stored_name(node: ast.AST) -> str | None:
    """Return the name that this node binds, or whose value it may change."""
    match node:
        case ast.Name(name, ast.Store()) | ast.Attribute(_, name, ast.Store()):
            return name
        case ast.Subscript(ast.Name(name) | ast.Attribute(_, name), _, ast.Store()):
            return name
        case ast.Attribute(ast.Name(name) | ast.Attribute(_, name), method):
            return name if method in ("append", "extend", "update", "add", "setdefault") else None
    return None
