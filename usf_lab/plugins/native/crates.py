"""Building a crate with cargo, which must write nothing among the user's files.

Cargo keeps its lock file beside the workspace's manifest. So it is run on a view of the workspace:
a folder in the cache with a copy of the lock file, and links to everything else.
"""

import json
import os
import shutil
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...core.digests import digest
from ...core.errors import PluginError
from ...system import machine
from ...system.cache import MAX_TRIES
from .cache import (
    KEEPS_CHANGING,
    PARTS,
    Files,
    Product,
    digest_of,
    folder_for,
    prerequisites_in,
    read_files,
)
from .flags import files_named_by
from .recipe import Recipe
from .rust_compiler import lists_all_inputs
from .settings import MANIFEST
from .toolchains import CRATE, Toolchain

LOCK_FILE = "Cargo.lock"
CONFIGURATION = (".cargo/config.toml", ".cargo/config", "rust-toolchain.toml", "rust-toolchain")
OUTPUT_MARKS = ("CACHEDIR.TAG", "results.jsonl")  # a folder with one of these holds no input
LARGEST_GUESS = 2**24  # bytes of a file that is sent only because a build script might read it


@dataclass
class _Project:
    """The packages on this disk that a build can use: its workspace, and path dependencies."""

    root: Path  # of the crate's workspace
    packages: list[dict[str, Any]] = field(default_factory=list)  # as `cargo metadata` gives them
    folders: set[Path] = field(default_factory=set)  # of the packages and their workspaces

    def scripted_folders(self) -> list[Path]:
        """Return the packages with code that runs during the build, and can read any file."""
        return [
            Path(package["manifest_path"]).parent
            for package in self.packages
            if any(
                {"custom-build", "proc-macro"} & set(each["kind"]) for each in package["targets"]
            )
        ]

    def files(self) -> list[Path]:
        """Return the files that are needed besides those that rustc lists."""
        files = [self.root / LOCK_FILE, *(folder / MANIFEST for folder in sorted(self.folders))]
        files += [folder / name for folder in sorted(self.folders) for name in CONFIGURATION]
        files += [
            Path(each["src_path"]) for package in self.packages for each in package["targets"]
        ]
        return files + [file for folder in self.scripted_folders() for file in _files_in(folder)]


def build_crate(recipe: Recipe, scratch: Path) -> Product:
    cargo = Toolchain.find(CRATE, recipe.path.parent)
    project = _project_of(recipe.path, cargo)
    work = folder_for(PARTS) / digest(str(recipe.path), machine.identity())
    with _locked(work), _view_of(project.root, work / "view"):
        builder = _Builder(recipe, cargo, project, work)
        for _ in range(MAX_TRIES):
            if product := builder.build(scratch / "plugin.so"):
                return product
    raise PluginError(KEEPS_CHANGING)


class _Builder:
    def __init__(self, recipe: Recipe, cargo: Toolchain, project: _Project, work: Path) -> None:
        self._recipe, self._cargo, self._project = recipe, cargo, project
        self._view = work / "view"
        self._target = work / digest(repr(recipe.parameters))
        self._record = self._target / "usf-lab-inputs.json"
        self._flags = (*recipe.flags_for(CRATE), *recipe.search_flags)

    def build(self, output: Path) -> Product | None:
        """Build the library. Return None if a file was saved meanwhile."""
        last = json.loads(self._record.read_bytes()) if self._record.exists() else {}
        before = self._read(last.get("listed", []))
        # Cargo goes by the times of files, which miss one that is put back from a copy.
        if last.get("digest") != digest_of(before) or not self._knows_all_inputs(before):
            self._forget_local_packages()
        self._record.unlink(missing_ok=True)
        library, warnings = self._compile()
        names = prerequisites_in(library.with_suffix(".d").read_bytes())
        listed = [name.removeprefix(str(self._view)) for name in names]
        listed = [name for name in listed if not name.startswith(str(self._target))]
        files = self._read(listed)
        if any(files.get(name, text) != text for name, text in before.items()):
            return None
        self._record.write_text(json.dumps({"listed": listed, "digest": digest_of(files)}))
        shutil.copyfile(library, output)
        return Product(output, files, self._cargo.title, warnings)

    def _read(self, listed: list[str]) -> Files:
        named = files_named_by(self._flags)
        return read_files([*self._project.files(), *self._recipe.sources, *listed, *named])

    def _knows_all_inputs(self, files: Files) -> bool:
        is_configured = any(b"link" in text for name, text in files.items() if ".cargo/" in name)
        has_script = bool(self._project.scripted_folders())
        return lists_all_inputs(self._flags, files) and not is_configured and not has_script

    def _forget_local_packages(self) -> None:
        """Make cargo build the user's packages again, but not those from a registry."""
        for package in self._project.packages:
            pattern = f"{package['name']}-{'?' * 16}"
            for fingerprint in list(self._target.glob(f"**/.fingerprint/{pattern}")):
                shutil.rmtree(fingerprint)

    def _compile(self) -> tuple[Path, str]:
        recipe = self._recipe
        words = ["rustc", "--quiet", "--release", "--lib", "--crate-type=cdylib", "--color=never"]
        words += ["--message-format=json-render-diagnostics", f"--target-dir={self._target}"]
        words += [f"--manifest-path={self._view}{recipe.path}", "--", *recipe.flags]
        variables = recipe.parameters_as_variables()
        variables["CARGO_BUILD_BUILD_DIR"] = str(self._target)
        if flags := recipe.variables["RUSTFLAGS"]:
            variables["CARGO_ENCODED_RUSTFLAGS"] = "\x1f".join(flags)
        # Cargo and rustup look for their configuration from the working folder up.
        done = self._cargo.attempt(*words, variables=variables, folder=recipe.path.parent)
        warnings = self._cargo.checked(done.returncode, done.stderr.replace(str(self._view), ""))
        messages = [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]
        made = [name for message in messages for name in message.get("filenames", [])]
        return Path([name for name in made if name.endswith((".so", ".dylib"))][-1]), warnings


def _project_of(manifest: Path, cargo: Toolchain) -> _Project:
    def workspace_of(folder: Path) -> dict[str, Any]:
        words = ["metadata", "--no-deps", "--format-version=1", "--color=never"]
        done = cargo.attempt(*words, f"--manifest-path={folder / MANIFEST}", folder=manifest.parent)
        cargo.checked(done.returncode, done.stderr)
        return dict(json.loads(done.stdout))

    own = workspace_of(manifest.parent)
    project = _Project(Path(own["workspace_root"]))
    waiting = [own]
    while waiting:
        workspace = waiting.pop()
        root, packages = Path(workspace["workspace_root"]), workspace["packages"]
        project.packages += packages
        project.folders |= {root, *(Path(each["manifest_path"]).parent for each in packages)}
        needs = [need for package in packages for need in package["dependencies"]]
        for folder in [*(Path(n["path"]) for n in needs if "path" in n), *_patches_in(root)]:
            if folder not in project.folders and (folder / MANIFEST).is_file():
                project.folders.add(folder)
                waiting.append(workspace_of(folder))
    return project


def _patches_in(root: Path) -> list[Path]:
    registries = tomllib.loads((root / MANIFEST).read_text("utf-8-sig")).get("patch", {})
    patches = [patch for registry in registries.values() for patch in registry.values()]
    return [Path(os.path.normpath(root / patch["path"])) for patch in patches if "path" in patch]


def _files_in(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or any((path / mark).exists() for mark in OUTPUT_MARKS):
            continue
        if path.is_dir() and not path.is_symlink() and not folder_for(PARTS).is_relative_to(path):
            yield from _files_in(path)
        elif path.is_file() and path.stat().st_size <= LARGEST_GUESS:
            yield path


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    import fcntl  # here, since the solver must import on systems that lack it

    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


@contextmanager
def _view_of(root: Path, view: Path) -> Iterator[None]:
    """Make `view` stand for /, with real folders down to the workspace and links beside them."""
    shutil.rmtree(view, ignore_errors=True)
    Path(f"{view}{root}").mkdir(parents=True)
    try:
        if (root / LOCK_FILE).is_file():
            shutil.copyfile(root / LOCK_FILE, f"{view}{root / LOCK_FILE}")
        for folder in (root, *root.parents):
            with suppress(PermissionError):  # a folder above the user's own may not be listed
                for entry in folder.iterdir():
                    if not os.path.lexists(f"{view}{entry}"):
                        Path(f"{view}{entry}").symlink_to(entry)
        yield
    finally:
        shutil.rmtree(view, ignore_errors=True)
