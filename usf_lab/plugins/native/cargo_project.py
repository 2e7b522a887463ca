"""The packages on this disk that a crate's build can use, and the files that they are made of."""

import json
import os
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from ...core.errors import PluginError
from .cache import PARTS, folder_for
from .cargo_config import CargoConfig, flattened, read_toml
from .flags import files_named_by, normalized
from .settings import MANIFEST

LOCK_FILE = "Cargo.lock"
TOOLCHAIN_FILES = ("rust-toolchain.toml", "rust-toolchain")
OUTPUT_MARKS = ("CACHEDIR.TAG", "results.jsonl")  # a folder with one of these holds no input
LARGEST_GUESS = 2**24  # bytes of a file that is sent only because a build script might read it
# Cargo looks at these in every vendored package, even in one that it does not build.
VENDORED_OUTLINE = (MANIFEST, ".cargo-checksum.json", "src/lib.rs", "src/main.rs", "build.rs")


@dataclass
class Project:
    """A crate with its workspace, its path dependencies and its configuration."""

    manifest: Path
    root: Path  # of the crate's workspace
    config: CargoConfig
    packages: list[dict[str, Any]] = field(default_factory=list)  # as `cargo metadata` gives them
    folders: set[Path] = field(default_factory=set)  # of the packages and their workspaces

    @classmethod
    def of(cls, manifest: Path, cargo: Callable[..., str]) -> Self:
        def workspace_of(folder: Path) -> dict[str, Any]:
            words = ["metadata", "--no-deps", "--format-version=1"]
            return dict(json.loads(cargo(*words, f"--manifest-path={folder / MANIFEST}")))

        own = workspace_of(manifest.parent)
        project = cls(manifest, Path(own["workspace_root"]), CargoConfig(manifest.parent))
        waiting, replacements = [own], project._replacements()
        while waiting:
            workspace = waiting.pop()
            root, packages = Path(workspace["workspace_root"]), workspace["packages"]
            project.packages += packages
            project.folders |= {root, *(Path(each["manifest_path"]).parent for each in packages)}
            needs = [need for package in packages for need in package["dependencies"]]
            for folder in [*(Path(n["path"]) for n in needs if "path" in n), *replacements]:
                if folder not in project.folders and (folder / MANIFEST).is_file():
                    project.folders.add(folder)
                    try:
                        waiting.append(workspace_of(folder))
                    except PluginError:  # as for a patch that lies in a workspace but is no member
                        waiting.append(_without_cargo(folder))
        return project

    def package_in(self, folder: Path) -> dict[str, Any] | None:
        manifest = os.path.normpath(folder / MANIFEST)
        return next((each for each in self.packages if each["manifest_path"] == manifest), None)

    def packages_with(self, *kinds: str) -> list[dict[str, Any]]:
        return [
            package
            for package in self.packages
            if any(kind in target["kind"] for target in package["targets"] for kind in kinds)
        ]

    def scripted_folders(self) -> list[Path]:
        """Return the packages with code that runs during the build, and can read any file."""
        scripted = self.packages_with("custom-build", "proc-macro", "unknown")
        return [Path(package["manifest_path"]).parent for package in scripted]

    def files(self) -> list[Path]:
        """Return the files that are needed besides those that rustc lists, and vendored ones."""
        files = [self.root / LOCK_FILE, *(folder / MANIFEST for folder in sorted(self.folders))]
        files += self.config.project_files
        files += [folder / name for folder in self.manifest.parents for name in TOOLCHAIN_FILES]
        files += [
            Path(each["src_path"]) for package in self.packages for each in package["targets"]
        ]
        for key, value, _ in self.config.values():
            if key[-1] == "rustflags":
                words = value.split() if isinstance(value, str) else value
                files += map(Path, files_named_by(normalized(words, self.root, for_rust=True)))
        return files + [file for folder in self.scripted_folders() for file in _files_in(folder)]

    def vendored_files(self, built: Collection[str]) -> list[Path]:
        """Return the files that stand in for a registry. `built` names the packages in use."""
        files = []
        for key, value, base in self.config.values():
            if key[0] == "source" and key[-1] == "local-registry":
                files += sorted((base / value).rglob("*"))
            elif key[0] == "source" and key[-1] == "directory":
                for manifest in sorted((base / value).glob(f"*/{MANIFEST}")):
                    if read_toml(manifest).get("package", {}).get("name") in built:
                        files += sorted(manifest.parent.rglob("*"))
                    else:
                        files += [manifest.parent / name for name in VENDORED_OUTLINE]
        return files

    def _replacements(self) -> list[Path]:
        """Return the folders that take the place of a dependency."""
        manifest = read_toml(self.root / MANIFEST)
        tables = [*manifest.get("patch", {}).values(), manifest.get("replace", {})]
        folders = [self.root / e["path"] for table in tables for e in table.values() if "path" in e]
        for key, value, base in self.config.values():
            if key == ("paths",):
                folders += [base / each for each in value]
            elif key[0] == "patch" and key[-1] == "path":
                folders.append(base / value)
        return [Path(os.path.normpath(folder)) for folder in folders]


def _without_cargo(folder: Path) -> dict[str, Any]:
    """Describe a package as `cargo metadata` would, as far as its manifest tells."""
    manifest = read_toml(folder / MANIFEST)
    needs = [
        {"path": os.path.normpath(folder / value)}
        for key, value in flattened(manifest)
        if key[-1] == "path" and any(part.endswith("dependencies") for part in key)
    ]
    package = {
        "name": manifest.get("package", {}).get("name"),
        "manifest_path": str(folder / MANIFEST),
        "targets": [{"kind": ["unknown"], "src_path": str(folder / MANIFEST)}],
        "dependencies": needs,
    }
    return {"workspace_root": folder, "packages": [package]}


def _files_in(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or any((path / mark).exists() for mark in OUTPUT_MARKS):
            continue
        if path.is_dir() and not path.is_symlink() and not folder_for(PARTS).is_relative_to(path):
            yield from _files_in(path)
        elif path.is_file() and path.stat().st_size <= LARGEST_GUESS:
            yield path
