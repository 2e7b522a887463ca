"""What steers cargo from outside a crate: its configuration files and environment variables.

The rules are those of the Cargo Book's chapters "Configuration" and "Environment Variables".
"""

import json
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ...core.digests import digest
from ...core.errors import PluginError

Key = tuple[str, ...]

# These bear on the code. The rest, such as a registry or a proxy, are each machine's own.
VARIABLES = re.compile(
    r"CARGO_(PROFILE_.*|UNSTABLE_.*|INCREMENTAL|BUILD_(RUSTFLAGS|TARGET|INCREMENTAL))"
    r"|CARGO_TARGET_.*_(RUSTFLAGS|LINKER)|(CARGO_ENCODED_)?RUSTFLAGS|RUSTC_BOOTSTRAP|C(XX)?FLAGS"
)
KEYS = re.compile(
    r"build\.(rustflags|target|incremental)|target\..*(?<!runner)(?<!rustdocflags)"
    r"|(profile\.release|env|unstable|patch)\..*|paths"
)


def steering_variables() -> dict[str, str]:
    return {name: value for name, value in sorted(os.environ.items()) if VARIABLES.fullmatch(name)}


class CargoConfig:
    """The files that cargo reads when it is run in a folder, the one that prevails first."""

    def __init__(self, folder: Path) -> None:
        home = Path(os.environ.get("CARGO_HOME") or os.path.expanduser("~/.cargo"))  # noqa: PTH111
        above = [each / ".cargo" for each in (folder, *folder.parents)]
        self._files: dict[Path, dict[str, Any]] = {}
        for each in above:
            if each.resolve() != home.resolve():
                self._read_folder(each)
        self.project_files = list(self._files)  # without the user's own, which may hold tokens
        self._read_folder(home)

    def values(self) -> Iterator[tuple[Key, Any, Path]]:
        """Yield each key with its value, and the folder that a path in it is relative to."""
        for file, table in self._files.items():
            for key, value in flattened(table):
                yield key, value, file.parent.parent

    def settings(self, with_rustflags: bool) -> tuple[str, ...]:
        """Return the settings that bear on the code, as KEY=VALUE."""
        merged: dict[Key, Any] = {}
        seen = []  # on a worker, a file may be found both as our copy and as its own
        for key, value, _ in self.values():
            applies = KEYS.fullmatch(".".join(key)) and (with_rustflags or key[-1] != "rustflags")
            if applies and (key, value) not in seen:
                seen.append((key, value))
                if key not in merged:
                    merged[key] = value
                elif isinstance(value, list) and isinstance(merged[key], list):
                    merged[key] = value + merged[key]
        return tuple(sorted(_setting(key, value) for key, value in merged.items()))

    def _read_folder(self, folder: Path) -> None:
        old_name = folder / "config"
        self._read(old_name if os.path.isfile(old_name) else folder / "config.toml")  # noqa: PTH113

    def _read(self, file: Path) -> None:
        if file in self._files or not os.path.isfile(file):  # noqa: PTH113 (Path raises if denied)
            return
        table = self._files[file] = read_toml(file)
        included = table.get("include", [])
        for each in reversed(included if isinstance(included, list) else [included]):
            name = each.get("path") if isinstance(each, dict) else each
            self._read(Path(os.path.normpath(file.parent / str(name))))


def read_toml(file: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(file.read_text("utf-8-sig"))
    except ValueError as error:
        raise PluginError(f"{file} is not valid TOML: {error}") from None


def as_toml(value: object) -> str:
    """Write a value on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{as_toml(k)} = {as_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False, default=str)


def flattened(table: Mapping[str, Any], above: Key = ()) -> Iterator[tuple[Key, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from flattened(value, (*above, name))
        else:
            yield (*above, name), value


def _setting(key: Key, value: object) -> str:
    # A row holds these, and must not give a variable's value away.
    text = f"<digest {digest(repr(value))[:8]}>" if key[0] == "env" else as_toml(value)
    return f"{'.'.join(key)}={text}"
