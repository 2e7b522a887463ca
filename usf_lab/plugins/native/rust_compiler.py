"""Building one Rust file, with its modules."""

import re
from pathlib import Path

from .cache import Files, Inputs, Product, compile_part, prerequisites_in, read_files
from .flags import Flags, files_named_by, read_only_listed_files
from .recipe import Recipe
from .toolchains import RUST, Toolchain

READS_UNLISTED = re.compile(rb"\blink\s*\(\s*(name|kind)\b|\.incbin\b|\.include\s")


def build_rust(recipe: Recipe, scratch: Path) -> Product:
    rustc, flags = Toolchain.find(RUST), recipe.flags_for(RUST)
    words = [str(recipe.path), *flags, "--crate-type=cdylib", "--crate-name=plugin"]
    variables = recipe.parameters_as_variables()
    rules, library = scratch / "inputs.d", scratch / "plugin.so"

    def survey() -> Inputs:
        rustc.run(*words, f"--emit=dep-info={rules}", variables=variables)
        files = read_files([recipe.path, *recipe.sources, *prerequisites_in(rules.read_bytes())])
        variables_read = re.findall(rb"(?m)^# env-dep.*", rules.read_bytes())
        setting = repr((rustc.identity, words, variables_read))
        return Inputs(files, setting, lists_all_inputs((*flags, *recipe.search_flags), files))

    files, warnings = compile_part(
        survey, lambda: rustc.run(*words, "-o", str(library), variables=variables), library
    )
    named = read_files(files_named_by((*flags, *recipe.search_flags)))
    return Product(library, files | named, rustc.title, warnings)


def lists_all_inputs(flags: Flags, files: Files) -> bool:
    """Say whether rustc's list of inputs is whole. It leaves out the libraries that are linked."""
    return read_only_listed_files(flags) and not any(map(READS_UNLISTED.search, files.values()))
