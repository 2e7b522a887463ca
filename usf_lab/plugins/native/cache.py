"""The cache of libraries, and of the compiled parts that they are made from.

A library is named by a digest of its own bytes, so that one name never means two programs. A part
is named by a digest of all that the compiler reads, and is not kept if that cannot be known.
"""

import os
import re
import shutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from ...core.digests import digest
from ...core.errors import PluginError
from ...system import machine
from ...system.cache import MAX_TRIES, cache_folder, find_cached
from ...system.output import atomic_write

LIBRARIES, PARTS = "native", "native-parts"
KEEPS_CHANGING = "its files keep changing while it is being built"

Files = dict[str, bytes]  # by absolute path


@dataclass(frozen=True)
class Inputs:
    """What a run of the compiler would read."""

    files: Files
    setting: str  # the compiler, its flags, and whatever else bears on the output
    are_all_known: bool

    @property
    def key(self) -> str:
        # The host counts, since a cache can be shared and -march=native cannot.
        return digest(self.setting, machine.identity(), digest_of(self.files))


@dataclass(frozen=True)
class Product:
    file: Path
    own_files: Files  # the user's, without the system's headers and libraries
    compiler: str
    warnings: str


def compile_part(
    survey: Callable[[], Inputs], compile_it: Callable[[], str], output: Path
) -> tuple[Files, str]:
    """Write `output`, from the cache or by `compile_it`. Return its inputs and any warnings."""
    inputs = survey()
    for _ in range(MAX_TRIES):
        name = inputs.key + output.suffix
        if inputs.are_all_known and (cached := find_cached(Path(PARTS, name))):
            shutil.copyfile(cached, output)  # a linker may put an object's name in the library
            return inputs.files, ""
        warnings = compile_it()
        before, inputs = inputs, survey()
        if inputs.files == before.files:
            if inputs == before and inputs.are_all_known:
                write_once(folder_for(PARTS) / name, output.read_bytes())
            return inputs.files, warnings
    raise PluginError(KEEPS_CHANGING)


def store_library(contents: bytes) -> tuple[Path, bool]:
    """Return the library's path in the cache, and whether it is new there."""
    name = f"{digest(contents)}.so"
    if cached := find_cached(Path(LIBRARIES, name)):
        return cached, False
    write_once(folder_for(LIBRARIES) / name, contents)
    return folder_for(LIBRARIES) / name, True


def holds_library(library: Path) -> bool:
    return library == find_cached(Path(LIBRARIES, library.name))


def folder_for(kind: str) -> Path:
    return cache_folder() / kind


def write_once(file: Path, contents: bytes) -> None:
    if not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(file) as stream:
            stream.write(contents)


def digest_of(files: Files) -> str:
    return digest(*(part for file in files.items() for part in file))


def read_files(names: Iterable[str | Path]) -> Files:
    return {
        str(Path(name).absolute()): Path(name).read_bytes()
        for name in names
        if Path(name).is_file()
    }


def prerequisites_in(rules: bytes) -> list[str]:
    """Return the files that the first of a compiler's dependency rules names."""
    first = os.fsdecode(rules).replace("\\\n", " ").partition("\n")[0]
    words = re.findall(r"(?:\\.|\S)+", first.partition(": ")[2])
    return [re.sub(r"\\([ #:])", r"\1", word).replace("$$", "$") for word in words]
