"""Building C and C++. Objects are cached, but the link is always run.

A link is quick, and only running it tells which archives, scripts and libraries it reads.
"""

import re
import sys
from functools import cache
from pathlib import Path

from ...system.build import PACKAGE
from .cache import Files, Inputs, Product, compile_part, prerequisites_in, read_files
from .flags import (
    FOR_THE_LINKER,
    INCLUDE_OPTIONS,
    Flags,
    files_named_by,
    folders_in,
    read_only_listed_files,
)
from .recipe import Recipe, is_source, language_of
from .toolchains import CPP, Language, Toolchain

HEADER_FOLDER = PACKAGE / "include"
# Without -Bsymbolic, a plugin's own function named `link` would be the C library's. Without a
# soname, gold would write the scratch folder's name into the library, so that no two were alike.
ON_LINUX = ("-Wl,-Bsymbolic", "-Wl,-soname,usf-lab-plugin")
SHARED = ("-shared", *(ON_LINUX if sys.platform == "linux" else ()))
ASSEMBLER_READS = re.compile(r'\.(incbin|include)\s*(\\?"|")')


def build_c(recipe: Recipe, scratch: Path) -> Product:
    toolchain_for = cache(Toolchain.find)
    flags = recipe.flags_for(recipe.language)
    sources = filter(is_source, (recipe.path, *recipe.sources))
    units = [(source, language_of(source, recipe.flags)) for source in sources]
    units += [(Path(flag), recipe.language) for flag in flags if _names_source(flag)]
    objects, warnings, files = [], [], Files()
    for number, (source, language) in enumerate(units):
        toolchain = toolchain_for(language)
        own = [flag for flag in recipe.flags_for(language) if not _is_input_to_link(flag)]
        compiled = scratch / f"{number}.o"
        read, said = _compile(source, toolchain, language, own, compiled)
        objects.append(str(compiled))
        warnings.append(said)
        files |= read
    has_cpp = "-xc++" in flags or any(each is CPP for _, each in units)
    language = CPP if has_cpp else recipe.language
    linker, library = toolchain_for(language), scratch / "plugin.so"
    words = [*objects, *(str(s) for s in recipe.sources if FOR_THE_LINKER.fullmatch(str(s)))]
    # After a -x, the linker would take an archive for a source.
    words += [flag for flag in flags if not _names_source(flag) and not flag.startswith("-x")]
    warnings.append(
        linker.run(*words, *_our_last_flags(linker, language, flags), *SHARED, "-o", str(library))
    )
    title = toolchain_for(recipe.language).title
    return Product(library, _own_files(recipe, files), title, "\n".join(filter(None, warnings)))


def _names_source(word: str) -> bool:
    return not word.startswith("-") and is_source(Path(word))


def _is_input_to_link(flag: str) -> bool:
    return _names_source(flag) or bool(FOR_THE_LINKER.fullmatch(flag))


def _our_last_flags(toolchain: Toolchain, language: Language, given: Flags) -> list[str]:
    flags = ["-fPIC", f"-I{HEADER_FOLDER}", "-fvisibility=default"]
    if "-fvisibility=hidden" in given:  # it would hide the usf_ functions; this keeps its speed
        flags.append("-fno-semantic-interposition")
    if "clang" in toolchain.version:
        flags.append("-Qunused-arguments")  # or -Werror refuses a flag that is for another stage
    elif language is CPP and "Free Software Foundation" in toolchain.version:
        flags.append("-fno-gnu-unique")  # or two versions would share their static members
    return flags


def _compile(
    source: Path, toolchain: Toolchain, language: Language, flags: list[str], output: Path
) -> tuple[Files, str]:
    # The source is last, since a flag such as -x holds only for what follows it.
    words = [*flags, *_our_last_flags(toolchain, language, tuple(flags)), str(source)]
    rules = output.with_suffix(".d")

    def survey() -> Inputs:
        # The preprocessed text shows a header that has begun to shadow another, and -v shows what
        # a wrapper or a variable adds. The fixed date keeps __TIME__ from changing the text.
        listing = ["-E", "-v", "-MD", "-MT", "object", "-MF", str(rules)]
        done = toolchain.attempt(*words, *listing, variables={"SOURCE_DATE_EPOCH": "0"})
        if done.returncode or not rules.exists():
            return Inputs({}, "", are_all_known=False)  # compiling it will give the cause
        names = [str(source), *prerequisites_in(rules.read_bytes())]
        precompiled = [f"{name}{suffix}" for name in names for suffix in (".gch", ".pch")]
        setting = [
            toolchain.identity,
            repr(words),
            done.stdout,
            done.stderr.replace(str(rules), ""),
        ]
        is_known = read_only_listed_files(flags) and not ASSEMBLER_READS.search(done.stdout)
        is_known = is_known and not any(Path(name).exists() for name in precompiled)
        return Inputs(read_files(names), "\n".join(setting), is_known)

    return compile_part(survey, lambda: toolchain.run(*words, "-c", "-o", str(output)), output)


def _own_files(recipe: Recipe, read: Files) -> Files:
    """Return the user's files among those that a build reads, leaving out system headers.

    The compiler's name for a file begins with the folder that it searched, even for ../x.h.
    """
    from_variables = (flag for flags in recipe.variables.values() for flag in flags)
    flags = (*recipe.flags, *from_variables, *recipe.search_flags)
    named = [recipe.path, *recipe.sources, *map(Path, files_named_by(flags))]
    folders = [*(file.parent for file in named), *map(Path, folders_in(flags, INCLUDE_OPTIONS))]
    prefixes = tuple(f"{folder}/" for folder in folders)
    return read_files(named) | {
        name: text for name, text in read.items() if name.startswith(prefixes)
    }
