"""A workspace of our own, for a crate whose lock file is missing or out of date.

Cargo would write one beside the user's manifest. So we give it a package that depends on the crate,
with the settings of the user's workspace. The crate is still compiled where it is.
"""

import shutil
from pathlib import Path
from typing import Any

from ...core.errors import PluginError
from .cargo_config import as_toml, read_toml
from .cargo_project import LOCK_FILE, Project
from .settings import MANIFEST

NAME = "usf-lab-stand-in"


def write_stand_in(project: Project, name: str, folder: Path) -> Path:
    """Write the workspace for the project's package of this name, and return its manifest."""
    theirs = read_toml(project.root / MANIFEST)
    _refuse_if_it_would_differ(project, theirs)
    # The edition of the workspace's own package implies a resolver.
    edition = (project.package_in(project.root) or {}).get("edition", "2015")
    ours: dict[str, Any] = {
        "package": {"name": NAME, "version": "0.0.0", "edition": edition},
        "lib": {"path": "lib.rs"},
        "dependencies": {name: {"path": str(project.manifest.parent)}},
        "workspace": {},
    }
    for table in ("workspace", "package"):
        if resolver := theirs.get(table, {}).get("resolver"):
            ours["workspace"]["resolver"] = resolver
    for key in ("cargo-features", "profile", "patch", "replace"):
        if key in theirs:
            ours[key] = _with_absolute_paths(theirs[key], project.root)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    (folder / "lib.rs").touch()
    lines = [f"{key} = {as_toml(value)}\n" for key, value in ours.items()]
    (folder / MANIFEST).write_text("".join(lines), encoding="utf-8")
    if (project.root / LOCK_FILE).is_file():
        shutil.copyfile(project.root / LOCK_FILE, folder / LOCK_FILE)
    return folder / MANIFEST


def _refuse_if_it_would_differ(project: Project, manifest: dict[str, Any]) -> None:
    in_manifest = "*" in manifest.get("profile", {}).get("release", {}).get("package", {})
    keys = (key[:4] for key, _, _ in project.config.values())
    if in_manifest or ("profile", "release", "package", "*") in keys:
        raise PluginError(
            '[profile.release.package."*"] needs a Cargo.lock that is up to date, and the lab '
            "writes none among your files; run `cargo update --workspace` first"
        )


def _with_absolute_paths(value: Any, root: Path) -> Any:
    if not isinstance(value, dict):
        return value
    return {
        key: str(root / item)
        if key == "path" and isinstance(item, str)
        else _with_absolute_paths(item, root)
        for key, item in value.items()
    }
