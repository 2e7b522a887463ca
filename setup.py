"""Compile the hot modules with mypyc, or install them as plain Python where that cannot be done."""

import os
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.errors import BaseError, CCompilerError

# A module is hot if it uses mypyc's machine integers.
HOT_MODULES = sorted(
    str(path)
    for package in ("usf_lab", "maxflow")
    for path in Path(package).rglob("*.py")
    if "\nfrom mypy_extensions import " in path.read_text(encoding="utf-8")
)


def can_compile() -> bool:
    """Try a tiny extension, so that a missing compiler is told apart from a fault in our code."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return 0; }\n")
        probe = Distribution({"ext_modules": [Extension("probe", [str(source)])]})
        command = probe.get_command_obj("build_ext")
        command.build_lib = command.build_temp = folder
        try:
            probe.run_command("build_ext")
        except (BaseError, CCompilerError, OSError):
            return False
    return True


def extensions() -> list[Extension]:
    if os.environ.get("USF_LAB_INTERPRETED") == "1" or not can_compile():
        print("usf-lab: not compiling; the core will run interpreted", file=sys.stderr)
        return []
    from mypyc.build import mypycify

    # The hot modules import only each other, so the rest need not be type-checked to build.
    options = ["--config-file=", "--follow-imports=silent", "--ignore-missing-imports"]
    return mypycify([*options, *HOT_MODULES], group_name="usf_lab._core")


setup(ext_modules=extensions(), options={"build_ext": {"parallel": os.cpu_count()}})
