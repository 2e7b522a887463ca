"""Building a crate with cargo, where it is, while writing nothing among the user's files."""

import json
import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...core.digests import digest
from ...core.errors import PluginError
from ...system import machine
from ...system.cache import MAX_TRIES
from ...system.output import atomic_write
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
from .cargo_config import steering_variables
from .cargo_project import LOCK_FILE, Project
from .cargo_stand_in import write_stand_in
from .flags import ENCODED_RUSTFLAGS, SEPARATOR, files_named_by
from .recipe import Recipe
from .rust_compiler import lists_all_inputs
from .toolchains import CRATE, Toolchain

SET_FOR_BUILD_SCRIPTS = re.compile(r"TARGET|HOST|DEBUG|PROFILE|OPT_LEVEL|NUM_JOBS|RUSTDOC|DEP_.*")


def build_crate(recipe: Recipe, scratch: Path) -> Product:
    work = folder_for(PARTS) / digest("crate", str(recipe.path), machine.identity())
    with _locked(work):
        for _ in range(MAX_TRIES):
            if product := _Builder(recipe, work).build(scratch / "plugin.so"):
                return product
    raise PluginError(KEEPS_CHANGING)


class _Builder:
    def __init__(self, recipe: Recipe, work: Path) -> None:
        self._recipe = recipe
        self._cargo = Toolchain.find(CRATE, recipe.path.parent)
        self._variables = _variables_for(recipe)
        self._flags = (*recipe.flags_for(CRATE), *recipe.search_flags)
        self._project = project = Project.of(recipe.path, self._run)
        _refuse_other_settings(recipe, project)
        _refuse_overwritten_parameters(recipe, project)
        package = project.package_in(recipe.path.parent)
        assert package is not None  # the settings were read from it
        self._package = f"--package={package['name']}@{package['version']}"
        self._manifest = recipe.path
        listing = "tree", self._package, "--prefix=none", "--edges=no-dev", "--format={p}"
        if self._attempt(*listing, "--locked", self._manifest_option).returncode:
            self._manifest = write_stand_in(project, package["name"], work / "stand-in")
        tree = self._run(*listing, self._manifest_option)
        self._built = {line.partition(" ")[0] for line in tree.splitlines()}
        self._vendored = read_files(project.vendored_files(self._built))
        # Cargo takes it that vendored sources never change, so other ones get another folder.
        self._target = work / digest(repr(recipe.parameters), digest_of(self._vendored))
        self._variables["CARGO_BUILD_BUILD_DIR"] = str(self._target)
        self._record = self._target.with_suffix(".json")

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
        paths = [Path("/", name) for name in names]
        listed = [str(path) for path in paths if not path.is_relative_to(self._target)]
        files = self._read(listed)
        if any(files.get(name, text) != text for name, text in before.items()):
            return None
        with atomic_write(self._record) as record:
            record.write(json.dumps({"listed": listed, "digest": digest_of(files)}).encode())
        shutil.copyfile(library, output)
        if self._manifest != self._recipe.path:  # so that a worker takes the same versions
            lock = self._manifest.with_name(LOCK_FILE).read_bytes()
            files[str(self._project.root / LOCK_FILE)] = lock
        return Product(output, files | self._vendored, self._cargo.title, warnings)

    @property
    def _manifest_option(self) -> str:
        return f"--manifest-path={self._manifest}"

    @property
    def _build_options(self) -> list[str]:
        return ["--release", "--locked", self._manifest_option, f"--target-dir={self._target}"]

    def _read(self, listed: list[str]) -> Files:
        named = files_named_by(self._flags)
        return read_files([*self._project.files(), *self._recipe.sources, *listed, *named])

    def _knows_all_inputs(self, files: Files) -> bool:
        steering = " ".join(self._recipe.cargo_steering()).lower()
        may_link = "link" in steering or "rustflags" in steering
        has_script = bool(self._project.scripted_folders())
        return lists_all_inputs(self._flags, files) and not may_link and not has_script

    def _forget_local_packages(self) -> None:
        """Make cargo build the user's packages again, but not those from a registry."""
        if self._target.exists():
            local = self._built & {package["name"] for package in self._project.packages}
            self._run("clean", *self._build_options, *(f"--package={name}" for name in local))

    def _compile(self) -> tuple[Path, str]:
        words = ["rustc", "--quiet", *self._build_options, self._package, "--lib"]
        words += ["--crate-type=cdylib", "--message-format=json-render-diagnostics"]
        done = self._attempt(*words, "--", *self._recipe.flags)
        warnings = self._cargo.checked(done.returncode, done.stderr)
        messages = [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]
        made = [name for message in messages for name in message.get("filenames", [])]
        return Path([name for name in made if name.endswith((".so", ".dylib"))][-1]), warnings

    def _run(self, *words: str) -> str:
        done = self._attempt(*words)
        self._cargo.checked(done.returncode, done.stderr)
        return done.stdout

    def _attempt(self, *words: str) -> subprocess.CompletedProcess[str]:
        # Cargo and rustup look for their configuration from the working folder up.
        folder = self._recipe.path.parent
        return self._cargo.attempt(*words, variables=self._variables, folder=folder)


def _variables_for(recipe: Recipe) -> dict[str, str | None]:
    """Return the changes to the environment. A worker's own steering variables are taken out."""
    variables: dict[str, str | None] = dict.fromkeys(steering_variables())
    variables |= dict(recipe.cargo_variables) | recipe.parameters_as_variables()
    variables |= {"CARGO_TERM_COLOR": "never", "CARGO_BUILD_DEP_INFO_BASEDIR": os.sep}
    if flags := recipe.variables["RUSTFLAGS"]:
        variables[ENCODED_RUSTFLAGS] = SEPARATOR.join(flags)
    return variables


def _refuse_other_settings(recipe: Recipe, project: Project) -> None:
    wanted = recipe.cargo_settings
    found = project.config.settings(recipe.uses_configured_rustflags)
    if wanted is not None and found != wanted:
        differences = [f"it lacks {each}" for each in wanted if each not in found]
        differences += [f"it has {each}" for each in found if each not in wanted]
        raise PluginError(
            f"cargo's configuration here is not the one that the plugin was loaded with: "
            f"{'; '.join(differences)}. The file in CARGO_HOME is not sent to a worker, so keep "
            "such settings in the crate's own .cargo/config.toml"
        )


def _refuse_overwritten_parameters(recipe: Recipe, project: Project) -> None:
    forced = [key for key, value, _ in project.config.values() if value is True]
    for name in recipe.parameters:
        if SET_FOR_BUILD_SCRIPTS.fullmatch(name) and project.packages_with("custom-build"):
            raise PluginError(
                f"cargo sets the variable {name} for a build script; rename the parameter"
            )
        if ("env", name, "force") in forced:
            raise PluginError(
                f"cargo's configuration forces the variable {name}; rename the parameter"
            )


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    import fcntl  # here, since the solver must import on systems that lack it

    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield
