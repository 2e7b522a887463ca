"""All that goes into a mypyc build besides the plugin's text: tools, flags and the files read."""

import os
import re
import secrets
import shlex
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from itertools import pairwise
from pathlib import Path
from typing import Self

from ..core.digests import digest
from ..core.errors import PluginError
from ..system import machine
from ..system.scratch import scratch_folder
from .native.cache import prerequisites_in
from .native.flags import FOR_THE_LINKER, joined, read_only_listed_files

BUILD_SCRIPT = Path(__file__).with_name("mypyc_build.py")
FLAG_VARIABLES = ("CFLAGS", "CPPFLAGS", "LDFLAGS")
# These variables steer setuptools, mypy, the compiler or the linker.
TOOL_VARIABLES = re.compile(
    "CC|CPP|CPATH|C_INCLUDE_PATH|COMPILER_PATH|GCC_EXEC_PREFIX|LIBRARY_PATH|LDSHARED|LD_RUN_PATH"
    "|MYPYC?_?[A-Z_]+|SDKROOT|ARCHFLAGS|MACOSX_DEPLOYMENT_TARGET"
)
THIS_PROCESS = secrets.token_hex(8)


@dataclass(frozen=True)
class MypycRecipe:
    flags: dict[str, str]  # by variable; another machine builds with the same
    host: str
    digest: str

    @classmethod
    def of(cls, flags: dict[str, str] | None = None) -> Self:
        """Return the recipe of a build made now, by default with the flags in the environment."""
        if flags is None:
            flags = {name: os.environ[name] for name in FLAG_VARIABLES if name in os.environ}
        environment = environment_with(flags)
        steering = sorted(item for item in environment.items() if TOOL_VARIABLES.fullmatch(item[0]))
        try:
            tools = [sys.version, *map(version, ("mypy", "librt", "setuptools"))]
        except PackageNotFoundError as error:
            raise PluginError(f"cannot compile a plugin: {error.name} is not installed") from None
        # The processor counts, since a cache can be shared and a build with -march=native cannot.
        about = machine.description()
        settings = repr((flags, steering, tools, about["cpu"], about["system"]))
        return cls(flags, machine.identity(), digest(settings, *_inputs(environment)))


def environment_with(flags: dict[str, str]) -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name not in FLAG_VARIABLES} | flags


def _inputs(environment: dict[str, str]) -> list[bytes | str]:
    """Return the state of all that the compiler and the linker read.

    Where that cannot be found out, return what no other process will, so that each builds anew.
    """
    try:
        compiler, linker = _commands(environment)
        words = [*compiler, *linker]
        if not _are_traceable(environment):
            return [THIS_PROCESS]
        programs = [shutil.which(name) or "" for name in (compiler[0], linker[0], "as", "ld")]
        named = [part for word in words for part in re.split("[,=]", word)]  # as in -Wl,-T,FILE
        names = [*programs, *named, *_archives(linker), *_files_read(compiler, linker, environment)]
        files = [Path(name) for name in dict.fromkeys(names) if os.path.isfile(name)]  # noqa: PTH113
        said = _output_of([*compiler, "--version"], environment)
        return [said, *(part for file in [BUILD_SCRIPT, *files] for part in _state_of(file))]
    except (OSError, ValueError, IndexError, subprocess.CalledProcessError):
        return [THIS_PROCESS]


def _are_traceable(environment: dict[str, str]) -> bool:
    """Say whether the user's flags let the tools read only files that we can trace."""
    given = [shlex.split(environment.get(name, "")) for name in ("CC", "LDSHARED", *FLAG_VARIABLES)]
    flags = [flag for words in given for flag in joined(words) if flag.startswith(("-", "@"))]
    # The link is traced, unless the linker is given a file of further flags.
    return read_only_listed_files(f for f in flags if "@" in f or not FOR_THE_LINKER.fullmatch(f))


def _archives(linker: list[str]) -> list[str]:
    """Return where each -lNAME may be. Some linkers list an archive only once they have used it."""
    folders = [
        word.removeprefix("-L") or after
        for word, after in pairwise([*linker, ""])
        if word.startswith("-L")
    ]
    names = [word.removeprefix("-l") for word in linker if word.startswith("-l")]
    return [f"{folder}/lib{name}.a" for folder in folders for name in names]


def _state_of(file: Path) -> tuple[str, bytes]:
    return str(file.absolute()), file.read_bytes()


def _commands(environment: dict[str, str]) -> tuple[list[str], list[str]]:
    """Return the commands that compile and that link, as setuptools puts them together."""

    def setting(name: str) -> str:
        return environment.get(name, sysconfig.get_config_var(name) or "")

    linker = setting("LDSHARED")
    if "LDSHARED" not in environment:
        linker = linker.replace(sysconfig.get_config_var("CC") or "", setting("CC"), 1)
    given = [environment.get(name, "") for name in ("LDFLAGS", "CFLAGS", "CPPFLAGS")]
    return (
        shlex.split(" ".join([setting("CC"), setting("CFLAGS"), environment.get("CPPFLAGS", "")])),
        shlex.split(" ".join([linker, *given])),
    )


def _files_read(compiler: list[str], linker: list[str], environment: dict[str, str]) -> list[str]:
    """Build an empty extension, and return the headers and the libraries that it took."""
    with scratch_folder() as scratch:
        header, empty = scratch / "header.c", scratch / "empty.c"
        header.write_text("#include <Python.h>\n")
        empty.write_text("typedef int nothing;\n")
        include = f"-I{sysconfig.get_path('include')}"
        rules = _output_of([*compiler, include, "-M", str(header)], environment)
        link = [*linker, "-fPIC", str(empty), "-Wl,-t", "-o", str(scratch / "empty.so")]
        traced = _output_of(link, environment)
    headers = prerequisites_in(os.fsencode(rules))
    # Linkers name an archive as FILE, FILE(MEMBER) or -lNAME (FILE).
    lines = traced.splitlines()
    return [*headers, *lines, *(part for line in lines for part in re.split("[()]", line))]


def _output_of(command: list[str], environment: dict[str, str]) -> str:
    done = subprocess.run(
        command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, check=True
    )
    return os.fsdecode(done.stdout)
