"""Checks that output can be written, made before the long work that produces it."""

import os
from pathlib import Path

from .output import is_stream, require_writable


def require_writable_file(path: Path) -> None:
    """Raise ValueError unless a file can be written there. Nothing is made or changed."""
    folder = Path(os.path.realpath(path)).parent
    try:
        if path.is_dir():
            raise ValueError(f"{path} is a folder; a file is to be written there")
        if not is_stream(path) and not folder.is_dir():
            raise ValueError(f"{path} cannot be written: there is no folder {folder}")
        require_writable(path)
    except OSError as error:
        raise ValueError(f"{path} cannot be written: {error.strerror}") from None


def require_writable_folder(folder: Path, *files: str) -> None:
    """Raise ValueError unless the folder can be written in, or made, with these files in it."""
    nearest = next(each for each in (folder, *folder.absolute().parents) if os.path.lexists(each))
    if not nearest.is_dir():
        raise ValueError(f"{folder} cannot hold the results: {nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise ValueError(f"{folder} cannot hold the results: {nearest} cannot be written in")
    for name in files if folder.is_dir() else ():
        require_writable_file(folder / name)
