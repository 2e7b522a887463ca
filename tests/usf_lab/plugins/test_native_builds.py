"""No stale build, and no failure from an ordinary flag."""

import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import usf_lab
from helpers import write_plugin
from native_sources import block, needs_cargo, needs_rust, scaffold, write_chain, write_files
from usf_lab.plugins.native import cache
from usf_lab.plugins.native.library import native_code_of
from usf_lab.plugins.native.toolchains import Toolchain

LINKED = "int price(void);\nint64_t usf_steps(void *self) { return price(); }"
DEFINED = "int64_t usf_steps(void *self) { return PRICE; }"
INCLUDED = f"#include <price.h>\n{DEFINED}"


def steps(path="mine.c"):
    return usf_lab.load_native(path).factory(1).steps


def archive(price, path="libsame.a"):
    write_files({"price.c": f"int price(void) {{ return {price}; }}"})
    subprocess.run(["cc", "-c", "-fPIC", "price.c"], check=True)
    Path(path).parent.mkdir(exist_ok=True)
    subprocess.run(["ar", "rcs", path, "price.o"], check=True)


def writing(name, text="#define PRICE {}"):
    return lambda price: write_files({name: text.format(price)})


def shadowing(write):
    """The first version is in the folder `late`, and the second is added to `early`."""
    return lambda price: write(price, "late" if price == 1 else "early")


def wrapper_script(price):
    write_files({"wrap": f'#!/bin/sh\nexec cc -DPRICE={price} "$@"'})
    Path("wrap").chmod(0o755)


def optional_header(price):
    write_files(
        {"mine.h": '#if __has_include("new.h")\n#define PRICE 2\n#else\n#define PRICE 1\n#endif'}
    )
    if price == 2:
        Path("new.h").touch()


SHADOWED_HEADER = shadowing(lambda price, folder: writing(f"{folder}/price.h")(price))
SHADOWED_ARCHIVE = shadowing(lambda price, folder: archive(price, f"{folder}/libsame.a"))
INPUTS = {
    "archive": (LINKED, {"LDFLAGS": "-L. -lsame"}, archive),
    "archive behind -Wl": (LINKED, {"LDFLAGS": "-Wl,-L.,-l:libsame.a"}, archive),
    "shadowed archive": (
        LINKED,
        {"LDFLAGS": "-lsame", "LIBRARY_PATH": "early:late"},
        SHADOWED_ARCHIVE,
    ),
    "archive in a script": (LINKED, {"LDFLAGS": "inputs.ld"}, archive),
    "extra source": (LINKED, {"CFLAGS": "x.c"}, writing("x.c", "int price() {{ return {}; }}")),
    "header and extra source": (INCLUDED, {"CFLAGS": "-I. empty.c"}, writing("price.h")),
    "header under -MMD": (INCLUDED, {"CFLAGS": "-isystem . -MMD -MF own.d"}, writing("price.h")),
    "response file": (DEFINED, {"CFLAGS": "@outer"}, writing("inner", "-DPRICE={}")),
    "-include": (DEFINED, {"CFLAGS": "-include price.h"}, writing("price.h")),
    "shadowed header": (INCLUDED, {"CPATH": "early:late"}, SHADOWED_HEADER),
    "__has_include": (f'#include "mine.h"\n{DEFINED}', {}, optional_header),
    "wrapper": (DEFINED, {"CC": "./wrap"}, wrapper_script),
    "assembler": (
        '__asm__(".pushsection .data\\nprice: .include \\"n.s\\"\\n.popsection");\n'
        f'extern int PRICE __asm__("price") __attribute__((visibility("hidden")));\n{DEFINED}',
        {},
        writing("n.s", ".long {}\n"),
    ),
}


@pytest.mark.parametrize("kind", INPUTS)
@pytest.mark.slow
def test_a_change_to_any_input_is_seen(kind, monkeypatch):
    top, variables, set_price = INPUTS[kind]
    write_files({"empty.c": "int unused;", "outer": "@inner", "inputs.ld": "INPUT(libsame.a)"})
    write_chain("mine.c", top)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    set_price(1)
    assert steps() == 1
    set_price(2)
    assert steps() == 2


@needs_rust
def test_an_archive_that_rust_links_is_an_input(monkeypatch):
    source = scaffold("mine", "rust")
    text = source.read_text().replace(
        "    lists.rotations\n", "lists.rotations + unsafe { price() as i64 }"
    )
    source.write_text(text + 'extern "C" { fn price() -> i32; }')
    monkeypatch.setenv("RUSTFLAGS", "-Copt-level=0 -L native=. -l static=same")
    for price in (1, 2):
        archive(price)
        assert steps(source) == price


def test_a_filled_read_only_cache_is_used_as_it_is(monkeypatch, tmp_path):
    write_chain("mine.c")
    first = native_code_of(usf_lab.load_native("mine.c"))
    filled, spare = cache.cache_folder(), tmp_path / "spare"
    monkeypatch.setattr(cache, "cache_folder", lambda: spare)
    monkeypatch.setattr("usf_lab.system.cache.cache_folders", lambda: [filled, spare])
    calls, run = [], Toolchain.run
    monkeypatch.setattr(Toolchain, "run", lambda *words: calls.extend(words) or run(*words))
    assert native_code_of(usf_lab.load_native("mine.c")).loadable_path() == first.library
    assert not first.has_changed()
    assert "-c" not in calls
    assert not spare.exists()
    assert steps(write_chain("other.c", DEFINED.replace("PRICE", "77"))) == 77
    assert len(list((spare / "native").iterdir())) == 1


@pytest.mark.skipif(not shutil.which("ld.gold"), reason="it needs the gold linker")
def test_linking_again_is_not_taken_for_a_change():
    backend = usf_lab.load_native(write_chain("mine.c", block('flags = ["-g", "-fuse-ld=gold"]')))
    assert not native_code_of(backend).has_changed()


def test_a_shared_library_beside_the_source_is_found_from_any_folder():
    write_files({"work/price.c": "int price(void) { return 6; }"})
    subprocess.run(["cc", "-shared", "-fPIC", "price.c", "-olibprice.so"], cwd="work", check=True)
    write_chain("work/mine.c", block('flags = ["-L.", "-lprice", "-Wl,-rpath,."]') + LINKED)
    assert steps("work/mine.c") == 6


@pytest.mark.parametrize(
    ("compiler", "flags"),
    [("c++", "-fvisibility=hidden"), ("clang++", "-Werror -Wall -fvisibility=hidden -L. -lm")],
)
def test_ordinary_flags_are_no_obstacle(compiler, flags, monkeypatch):
    if not shutil.which(compiler):
        pytest.skip(f"it needs {compiler}")
    monkeypatch.setenv("CXX", compiler)
    monkeypatch.setenv("CXXFLAGS", flags)
    Path("mine.cpp").write_text('extern "C" void usf_blocking_flow() {}')
    assert usf_lab.load_native("mine.cpp").name == "mine"


ROUND_UP = "fesetround(FE_UPWARD);"
ON_LOAD = f"#include <fenv.h>\n__attribute__((constructor)) void start(void) {{ {ROUND_UP} }}"
USE_FLOATS = """
import sys, maxflow, usf_lab
for path in sys.argv[1:]:
    backend = usf_lab.load_native(path)
    usf_lab.create(2, backend)
    network = maxflow.Network(3, [0, 1], [1, 2], [1.0, 3e-310], 0, 2)
    assert repr(maxflow.maximum_flow(network, backend).value) == "3e-310", path
    assert 1.0 + float("1e-30") == 1.0, path
"""


@pytest.mark.slow
def test_a_library_does_not_change_the_arithmetic_of_the_process():
    write_chain("fast.c", block('flags = ["-Ofast"]'))
    write_chain("up.c", ON_LOAD, new=ROUND_UP)
    shutil.copy(native_code_of(usf_lab.load_native("fast.c")).library, "built.so")
    subprocess.run([sys.executable, "-c", USE_FLOATS, "fast.c", "up.c", "built.so"], check=True)


def test_nor_does_one_that_a_python_plugin_loads(tmp_path):
    library = native_code_of(usf_lab.load_native(write_chain("up.c", ON_LOAD))).library
    plugin = write_plugin(tmp_path, "wrapper")
    shutil.copy(library, "up.so")
    plugin.write_text(f"import ctypes\nctypes.CDLL('./up.so')\n{plugin.read_text()}")
    code = "import usf_lab; usf_lab.register('wrapper.py'); assert 1.0 + float('1e-30') == 1.0"
    subprocess.run([sys.executable, "-c", code], check=True)


def sent_elsewhere(backend, folder, monkeypatch):
    sent = pickle.dumps(backend)
    shutil.rmtree(folder)
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path("theirs").absolute()))
    return pickle.loads(sent)


def test_every_file_of_a_project_goes_to_another_machine(monkeypatch):
    settings = block(
        "parameters = { ONES = 1 }",
        'sources = ["../more/tens.cpp"]',
        'include = ["../far away"]',
        'flags = ["-std=c11", "-L", "../lib", "-lsame", "-include", "../forced/first.h"]',
    )
    total = "price() + tens() + FORCED + ONES"
    top = f"int price(void), tens(void);\nint64_t usf_steps(void *s) {{ return {total}; }}"
    write_chain("work/src/mine.c", settings + top)
    write_files(
        {
            "work/more/tens.cpp": '#include <t.h>\nextern "C" int tens() { return *new int(T); }',
            "work/far away/t.h": "#define T 20",
            "work/forced/first.h": '#include "second.h"',
            "work/forced/second.h": "#define FORCED 4000",
        }
    )
    archive(300, "work/lib/libsame.a")
    arrived = sent_elsewhere(usf_lab.load_native("work/src/mine.c"), "work", monkeypatch)
    assert arrived.factory(1).steps == 4321
    assert arrived.factory(1, ONES=5).steps == 4325


CRATE = """
#[no_mangle]
pub extern "C" fn usf_blocking_flow(
    _: i64, _: usize, _: usize, _: usize, _: i64, _: i64, _: i64, flow: &mut i64,
) {
    *flow = helper::PRICE + env!("ONES").len() as i64;
}
"""


@needs_cargo
@pytest.mark.slow
def test_a_crate_is_built_beside_its_files_and_follows_its_path_dependencies(monkeypatch):
    def price(flow, **parameters):
        return flow.solve([0, 1, 1], [1], [99], 0, 1, 99, **parameters)[0]

    package = '[package]\nname = "{}"\nversion = "0.1.0"\nedition = "2021"\n'
    files = {
        "work/mine/Cargo.toml": package.format("my-flow")
        + '[dependencies]\nhelper = { path = "../helper" }\n'
        + '[package.metadata.usf-lab]\nparameters = { ONES = "i" }\ncosts = { solve = "O(1)" }',
        "work/mine/src/lib.rs": CRATE,
        "work/helper/Cargo.toml": package.format("helper"),
        "work/helper/src/lib.rs": "mod price; pub use price::PRICE;",
        "work/helper/src/price.rs": "pub const PRICE: i64 = 10;",
    }
    write_files(files)
    first = usf_lab.load_native("work/mine/Cargo.toml")
    assert (first.name, first.costs, price(first)) == ("my-flow", {"solve": "O(1)"}, 11)
    assert not native_code_of(first).has_changed()
    write_files({"work/helper/src/price.rs": "pub const PRICE: i64 = 20;"})
    os.utime("work/helper/src/price.rs", (0, 0))  # cargo alone would miss this
    second = usf_lab.load_native("work/mine/Cargo.toml")
    assert price(second) == 21
    assert {str(path) for path in Path("work").rglob("*") if path.is_file()} == set(files)
    assert price(sent_elsewhere(second, "work", monkeypatch), ONES="iii") == 23


@pytest.mark.parametrize("in_settings", [True, False])
def test_a_flag_can_choose_the_language(in_settings, monkeypatch):
    archive(30)
    settings = ['sources = ["libsame.a"]']
    if in_settings:
        settings.append('flags = ["-x", "c++", "libsame.a"]')
    else:
        monkeypatch.setenv("CFLAGS", "-x c++")
    top = 'extern "C" int price();\nint64_t usf_steps(void *) { return price() + *new int(4); }'
    assert steps(write_chain("mine.c", block(*settings) + top)) == 34
