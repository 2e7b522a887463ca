"""The script that compiles one plugin: `python mypyc_build.py COPY.py ORIGINAL.py`.

The extension module is written beside the copy. The script imports nothing of the lab's.
"""

import os
import re
import shlex
import sys
from contextlib import chdir
from pathlib import Path

from mypyc.build import mypycify
from setuptools import Distribution  # type: ignore[import-untyped]

MYPY_OPTIONS = ["--config-file=", "--ignore-missing-imports", "--follow-imports=skip"]
FAST_MATH = re.compile("-Ofast|-ffast-math|-funsafe-math-optimizations")
# What mypyc emits for each vec[index]. An index that fails this test may still be a negative one.
INDEX_IN_RANGE = re.compile(r"(    (\w+) = \(uint64_t\)\w+ < \(uint64_t\)\w+;\n    if )\(\2\)")


def main(copy: Path, original: Path) -> None:
    with chdir(copy.parent):
        (extension,) = mypycify([*MYPY_OPTIONS, copy.name])
    extension.sources = [str(copy.parent / source) for source in extension.sources]
    for source in map(Path, extension.sources):
        code = _pointing_at_original(source.read_text(encoding="utf-8"), copy, original)
        source.write_text(_expecting_indexes_in_range(code), encoding="utf-8")
    # mypyc puts its own -O3 after the user's flags, and the last one wins.
    given = shlex.split(os.environ.get("CFLAGS", ""))
    extension.extra_compile_args += [flag for flag in given if flag.startswith("-O")]
    if FAST_MATH.search(" ".join([*given, os.environ.get("LDFLAGS", "")])):
        # Or gcc links in code that makes the whole process flush tiny floats to zero.
        extension.extra_link_args += ["-O3", "-fno-fast-math", "-fno-unsafe-math-optimizations"]
    # Not setup(), which reads configuration files. The compiler runs in the user's folder, so that
    # a relative path in a flag means what it does in the shell.
    command = Distribution({"ext_modules": [extension]}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = str(copy.parent)
    command.ensure_finalized()
    command.run()


def _expecting_indexes_in_range(code: str) -> str:
    """Give the C compiler the hint that setup.py gives it for the built-ins. No check is lost."""
    return INDEX_IN_RANGE.sub(r"\1(likely(\2))", code)


def _pointing_at_original(code: str, copy: Path, original: Path) -> str:
    """Edit the generated C, so that tracebacks and `__file__` name the user's file.

    A compiled module runs its body as it is created, before an importer could set `__file__`.
    """
    literal = '"' + "".join(f"\\{byte:03o}" for byte in os.fsencode(original)) + '"'
    if str(original).isprintable():  # a traceback needs valid UTF-8
        code = code.replace(f'"{copy.name}"', literal)
    return re.sub(
        r"rv = CPyImport_SetDunderAttrs\((\w+),",
        lambda call: (
            f'PyModule_AddObject({call[1]}, "__file__", PyUnicode_DecodeFSDefault({literal})); '
            + call[0]
        ),
        code,
    )


if __name__ == "__main__":
    try:
        main(*map(Path, sys.argv[1:]))
    except Exception as error:  # the compiler has said what is wrong
        sys.exit(f"error: {error}"[:200])
