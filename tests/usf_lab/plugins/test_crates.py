"""A crate is built as cargo would build it, here and on another machine."""

import os
import pickle
import shutil
import subprocess
from pathlib import Path

import pytest

import usf_lab
from native_sources import needs_cargo, scaffold, write_files
from usf_lab.core.errors import NativeError
from usf_lab.plugins.native.library import native_code_of

pytestmark = needs_cargo
PACKAGE = '[package]\nname = "{}"\nversion = "0.1.0"\nedition = "2021"\n'
MANIFEST = "work/mine/Cargo.toml"
FLOW = """#![allow(unexpected_cfgs)]
#[no_mangle]
pub extern "C" fn usf_blocking_flow(
    _: i64, _: usize, _: usize, _: usize, _: i64, _: i64, _: i64, flow: &mut i64,
) {
    *flow = PRICE as i64;
}
"""
# Each of these settings adds a digit of its own.
BY_SETTINGS = 'cfg!(mode = "fast") as i64 + 10 * cfg!(debug_assertions) as i64'
FAST = """[build]\nrustflags = ["--cfg", 'mode="fast"']"""


def write_crate(price, settings="", **more):
    source = FLOW.replace("PRICE", f"({price})")
    write_files({MANIFEST: PACKAGE.format("mine") + settings, "work/mine/src/lib.rs": source})
    write_files({f"work/mine/{name}.rs": text for name, text in more.items()})


def load():
    return usf_lab.load_native(MANIFEST)


def price_of(flow):
    return flow.solve([0, 1, 1], [1], [9999], 0, 1, 9999)[0]


def users_files():
    return {path: path.read_bytes() for path in Path("work").rglob("*") if path.is_file()}


def sent_away(flow, monkeypatch):
    """Return a function that opens the plugin where neither its files nor its build are."""
    sent = pickle.dumps(flow)
    shutil.rmtree("work")
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path("theirs").absolute()))
    return lambda: pickle.loads(sent)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["backend", "forest", "blocking-flow"])
@pytest.mark.filterwarnings("error")
def test_the_templates_compile_under_edition_2024(kind, monkeypatch):
    monkeypatch.setenv("RUSTFLAGS", "--edition=2024 -Copt-level=0 -Dwarnings")
    source = scaffold("mine", "rust", kind)
    if "unsafe(no_mangle)" not in source.read_text():
        pytest.skip("this Rust is too old")
    assert usf_lab.load_native(source).name == "mine"


def test_an_old_compiler_gets_the_spelling_that_it_knows(monkeypatch):
    monkeypatch.setenv("RUSTC", "sh -c 'echo rustc 1.63.0'")
    assert "\n#[no_mangle]\n" in scaffold("mine", "rust").read_text()


SCRIPT = """fn main() {
    let here = env!("CARGO_MANIFEST_DIR");
    let entries = std::fs::read_dir(here).unwrap().map(|each| each.unwrap());
    let regular = entries.filter(|each| each.file_type().unwrap().is_file());
    let texts = regular.filter(|each| each.path().extension().unwrap() == "txt");
    let text: String = texts.map(|each| std::fs::read_to_string(each.path()).unwrap()).collect();
    println!("cargo:rerun-if-changed=build.rs\\ncargo:rustc-env=TEXT={text}");
    println!("cargo:rustc-link-search={here}\\ncargo:rustc-link-lib=of_script");
    println!("cargo:rustc-link-arg=-Wl,-rpath,{here}");
}"""


def has_nightly():
    command = ["rustup", "toolchain", "list"]
    return shutil.which("rustup") and b"nightly-x" in subprocess.check_output(command)


@pytest.mark.slow
@pytest.mark.parametrize("new_layout", [False, True])
def test_a_build_script_sees_the_real_folder_and_is_run_again(new_layout, monkeypatch):
    if new_layout:
        if not has_nightly():
            pytest.skip("it needs a nightly cargo")
        monkeypatch.setenv("RUSTUP_TOOLCHAIN", "nightly")
        monkeypatch.setenv("CARGO_UNSTABLE_BUILD_DIR_NEW_LAYOUT", "true")
    linked = '{ extern "C" { fn price() -> i32; } unsafe { price() as usize } }'
    write_crate(f'env!("TEXT").len() + {linked}', build=SCRIPT)
    command = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", "work/mine/libof_script.so"]
    subprocess.run(command, input=b"int price(void) { return 50; }", check=True)
    for text in ("i", "iii"):
        write_files({"work/mine/input.txt": text})
        before = users_files()
        assert price_of(load()) == 50 + len(text)
        assert users_files() == before


@pytest.mark.slow
@pytest.mark.parametrize("is_locked", [False, True])
def test_the_workspace_applies_with_or_without_a_lock_file(is_locked):
    settings = 'description.workspace = true\n[dependencies]\nhelper = "0.1"'
    write_crate(f"{BY_SETTINGS} + helper::PRICE", settings)
    workspace = """
        workspace = { members = ["mine"], resolver = "2", package.description = "shared" }
        profile.release.debug-assertions = true
        patch.crates-io.helper.path = "helper"
    """
    write_files({"work/Cargo.toml": workspace, "work/helper/Cargo.toml": PACKAGE.format("helper")})
    write_files({"work/.cargo/config.toml": "net.offline = true"})
    for price in (100, 200):
        write_files({"work/helper/src/lib.rs": f"pub const PRICE: i64 = {price};"})
        os.utime("work/helper/src/lib.rs", (0, 0))  # as `cp -p` would
        if is_locked:
            subprocess.run(["cargo", "generate-lockfile", "-q"], cwd="work", check=True)
        before, flow = users_files(), load()
        assert (price_of(flow), flow.description) == (price + 10, "shared")
        assert users_files() == before


@pytest.mark.slow
def test_variables_mean_what_they_do_to_cargo_and_a_workers_own_do_not_count(monkeypatch):
    write_crate(BY_SETTINGS)
    monkeypatch.setenv("RUSTFLAGS", '--cfg mode="fast"')
    assert price_of(load()) == 1
    monkeypatch.setenv("CARGO_ENCODED_RUSTFLAGS", '--cfg\x1fmode="very slow"')
    monkeypatch.setenv("CARGO_PROFILE_RELEASE_DEBUG_ASSERTIONS", "true")
    flow = load()
    assert price_of(flow) == 10
    assert native_code_of(flow).about["compiler_flags"] == (
        """--release '--cfg=mode="very slow"' CARGO_PROFILE_RELEASE_DEBUG_ASSERTIONS=true"""
    )
    with monkeypatch.context() as here:
        for name in ("RUSTFLAGS", "CARGO_ENCODED_RUSTFLAGS"):
            here.delenv(name)
        here.delenv("CARGO_PROFILE_RELEASE_DEBUG_ASSERTIONS")
        plain = load()
    monkeypatch.delenv("CARGO_ENCODED_RUSTFLAGS")
    assert price_of(sent_away(plain, monkeypatch)()) == 0


@pytest.mark.slow
def test_the_configuration_above_a_crate_and_its_vendored_sources_are_sent(monkeypatch):
    write_crate(f"{BY_SETTINGS} + helper::PRICE", '[dependencies]\nhelper = "0.1"')
    sources = 'source.crates-io.replace-with = "ours"\nsource.ours.directory = "vendor"\n'
    vendored = {
        "Cargo.toml": PACKAGE.format("helper"),
        ".cargo-checksum.json": '{"files": {}}',
        "src/lib.rs": "mod price; pub use price::PRICE;",
    }
    write_files({f"work/vendor/helper/{name}": text for name, text in vendored.items()})
    write_files({"work/.cargo/config.toml": sources + FAST})
    monkeypatch.setenv("LIBRARY_PATH", "work")
    for price in (100, 200):
        write_files({"work/vendor/helper/src/price.rs": f"pub const PRICE: i64 = {price};"})
        flow = load()
        assert price_of(flow) == price + 1
    assert "build.rustflags=" in native_code_of(flow).about["compiler_flags"]
    assert price_of(sent_away(flow, monkeypatch)()) == 201


def test_a_worker_whose_own_configuration_differs_refuses(monkeypatch):
    write_crate(BY_SETTINGS)
    write_files({"ours/config.toml": f'registry.token = "secret"\n{FAST}'})
    write_files({"other/config.toml": "profile.release.opt-level = 0"})
    monkeypatch.setenv("CARGO_HOME", str(Path("ours").absolute()))
    flow = load()
    assert price_of(flow) == 1
    assert b"secret" not in pickle.dumps(flow)
    arrive = sent_away(flow, monkeypatch)
    monkeypatch.setenv("CARGO_HOME", str(Path("other").absolute()))
    with pytest.raises(NativeError, match=r"lacks build\.rustflags.*has profile\.release\.opt"):
        arrive()


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("DEBUG", {"work/mine/build.rs": "fn main() {}"}),
        ("TARGET", {"work/mine/build.rs": "fn main() {}"}),
        ("CARGO_PKG_NAME", {}),
        ("WIDTH", {"work/.cargo/config.toml": 'env.WIDTH = { value = "1", force = true }'}),
    ],
)
def test_a_parameter_that_cargo_would_overwrite_is_refused(name, files):
    write_crate("0", f"[package.metadata.usf-lab]\nparameters = {{ {name} = 5 }}")
    write_files(files)
    with pytest.raises(NativeError, match=f"variable {name}.*rename the parameter"):
        load()


def test_without_a_build_script_such_a_parameter_arrives():
    write_crate('env!("DEBUG").len()', '[package.metadata.usf-lab]\nparameters = { DEBUG = "ii" }')
    assert price_of(load()) == 2


def test_a_profile_for_dependencies_alone_needs_a_lock_file():
    write_crate(BY_SETTINGS, '[profile.release.package."*"]\ndebug-assertions = true')
    with pytest.raises(NativeError, match="cargo update --workspace"):
        load()
    subprocess.run(["cargo", "update", "--workspace", "-q"], cwd="work/mine", check=True)
    assert price_of(load()) == 0
