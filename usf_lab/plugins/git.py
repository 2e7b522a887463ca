"""Reading a plugin's git repository. Nothing here writes to it."""

import os
import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

from ..system.cache import cache_folder
from ..system.scratch import scratch_folder

SUBMODULE = "160000"  # the mode of its entry in a tree
# A hook that runs the lab has these set, and they would point every call at its own repository.
LOCATING = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX")


class GitError(ValueError):
    pass


def root_of(file: Path) -> Path:
    return Path(_git(file.parent, "rev-parse", "--show-toplevel")).resolve()


def commit_named(root: Path, revision: str) -> str:
    try:
        return _git(root, "rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}")
    except GitError:
        is_shallow = _git(root, "rev-parse", "--is-shallow-repository") == "true"
        advice = "; it is a shallow clone, so fetch more of its history" if is_shallow else ""
        raise GitError(f"the repository {root} has no revision {revision!r}{advice}") from None


def commit_of(main: Path, others: Iterable[Path]) -> tuple[str, bool] | None:
    """Return the commit that is checked out, and whether these files differ from it.

    Return None unless git tracks the `main` file.
    """
    try:
        _git(main.parent, "ls-files", "--error-unmatch", "--", main.name)
        root = root_of(main)
        files = [str(file) for file in (main, *others) if file.is_relative_to(root)]
        return _git(root, "rev-parse", "HEAD"), bool(
            _git(root, "status", "--porcelain", "--", *files)
        )
    except GitError:
        return None


def exported(root: Path, commit: str) -> Path:
    """Return a folder in the cache that holds the commit's files, with those of its submodules."""
    target = cache_folder() / "revisions" / commit
    if not target.is_dir():
        target.parent.mkdir(exist_ok=True)
        with scratch_folder(target.parent) as scratch:
            is_whole = _export(root, commit, scratch / "files", scratch / "index")
            if not is_whole:  # it must not pass for the whole once the submodule has been fetched
                target = target.with_name(f"{commit}-in-part")
                shutil.rmtree(target, ignore_errors=True)
            if not target.is_dir():  # another process may have been quicker
                (scratch / "files").rename(target)
    return target.resolve()


def _export(root: Path, commit: str, target: Path, index: Path) -> bool:
    """Write the files, and say whether every submodule could be written too."""
    # Not `git archive`, which leaves out the files that are marked export-ignore.
    target.mkdir(parents=True, exist_ok=True)
    settings = "-c", "core.splitIndex=false", "-c", "core.sparseCheckout=false"
    _git(root, *settings, "read-tree", commit, GIT_INDEX_FILE=str(index))
    _git(
        root, *settings, "checkout-index", "--all", f"--prefix={target}/", GIT_INDEX_FILE=str(index)
    )
    is_whole = True
    for entry in _git(root, "ls-tree", "-rz", commit).split("\0"):
        if entry.startswith(SUBMODULE):
            about, _, name = entry.partition("\t")
            try:
                is_whole &= _export(root / name, about.split()[2], target / name, index)
            except GitError:
                is_whole = False
    return is_whole


def _git(folder: Path, *arguments: str, **variables: str) -> str:
    inherited = {name: value for name, value in os.environ.items() if name not in LOCATING}
    command = ["git", "--no-optional-locks", "--literal-pathspecs", "-C", str(folder), *arguments]
    try:
        done = subprocess.run(
            command, env=inherited | variables, stdin=subprocess.DEVNULL, capture_output=True
        )
    except OSError as error:
        raise GitError(f"git cannot be run: {error.strerror}") from None
    if done.returncode:
        raise GitError(os.fsdecode(done.stderr).strip().removeprefix("fatal: "))
    return os.fsdecode(done.stdout).removesuffix("\n")
