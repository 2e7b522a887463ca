"""`--compile`, and the cache of builds."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from helpers import PLAIN_LISTS, rows_in, run, write_plugin
from usf_lab.plugins import compiling, recipe
from usf_lab.plugins.compiling import compile_file
from usf_lab.plugins.sources import PluginFile
from usf_lab.processes.child import Limits
from usf_lab.processes.starting import call_forked
from usf_lab.system.cache import cache_folder, cache_folders
from usf_lab.tracking import pack

needs_cc = pytest.mark.skipif(not shutil.which("cc"), reason="it needs a C compiler")
RACE = "compare", "splices:size=100", "--backend", "mine", "--backend", "treap", "--repeat", 1
NOBODY = 65534


@pytest.fixture(autouse=True)
def with_quick_builds_and_an_empty_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("CFLAGS", "-O0")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@needs_cc
@pytest.mark.slow
def test_the_switches_give_one_build_and_other_flags_a_new_one(tmp_path, monkeypatch):
    plugin = write_plugin(tmp_path, "mine")
    race = *RACE, "--plugin", plugin, "--out", "out"

    def builds():
        return {row["backend"]: row["compiled"] for row in rows_in(tmp_path / "out")}

    def libraries():
        return {file: file.stat().st_mtime_ns for file in Path("cache").rglob("*.so")}

    assert "mixed" in run("usf-lab", *race).stderr
    assert builds() == {"mine": False, "treap": True}
    assert "mixed" not in run("usf-lab", *race, "--interpreted").stderr
    assert builds() == {"mine": False, "treap": False}
    assert "mixed" not in run("usf-lab", *race, "--compile").stderr
    assert builds() == {"mine": True, "treap": True}
    rows, built = rows_in(Path("out")), libraries()
    run("usf-lab", *race, "--compile")
    assert (rows_in(Path("out")), libraries()) == (rows, built)

    # A stored result is reused by this digest. A second real build would only add seconds.
    digests = set()
    for flags in ("-O0", "-O1"):
        monkeypatch.setenv("CFLAGS", flags)
        read = PluginFile.read(plugin, compiled=True)
        monkeypatch.setattr("usf_lab.tracking.packing.imported_plugins", {read.module_name: read})
        digests.add(pack(None, "nothing", read.module_name).digest)
    assert len(digests) == 2


@needs_cc
@pytest.mark.slow
def test_untyped_code_is_not_passed_off_as_fair_and_runs_as_it_would_in_python(monkeypatch):
    monkeypatch.setenv("CFLAGS", "-O0 -ffast-math -include near.h")
    Path("near.h").touch()
    Path("beside.txt").write_text("3e-310")
    text = PLAIN_LISTS.replace("NAME", "mine").replace("find(self, x: int) -> int", "find(self, x)")
    Path("mine.py").write_text(
        f"{text}\nimport os, pathlib\n"
        "tiny = float(pathlib.Path(__file__).with_name('beside.txt').read_text())\n"
        "assert str(tiny * 2) == '6e-310'\n"
        f"assert __file__ == {str(Path('mine.py').resolve())!r}\n"
        "assert not os.path.exists('fail')\n"
    )
    done = run("usf-lab", *RACE, "--plugin", "mine.py", "--compile")
    assert "compiled, untyped" in done.stdout
    for printed in (done.stderr, Path("usf-lab-results/report.html").read_text()):
        assert "of use on find." in printed
        assert "--interpreted" in printed
    Path("fail").touch()
    said = run("usf-lab", "check", "--plugin", "mine.py", "--compile", status=2).stderr
    assert f"at line {len(Path('mine.py').read_text().splitlines())}: AssertionError" in said


@pytest.mark.slow
def test_a_plugin_that_cannot_be_compiled_is_told_why(tmp_path):
    plugin = write_plugin(tmp_path, "mine", "return 'text'")
    said = run("usf-lab", "check", "--plugin", plugin, "--compile", status=2).stderr
    assert "mine.py:9: error" in said
    assert "--interpreted" in said


def archive(value):
    Path("same.c").write_text(f"int same(void) {{ return {value}; }}")
    subprocess.run("cc -c -fPIC same.c && ar rcs libsame.a same.o", shell=True, check=True)


def writing(name, text):
    return lambda value: Path(name).write_text(text % value)


@needs_cc
@pytest.mark.parametrize(
    ("variables", "change"),
    [
        ({"CPPFLAGS": "-include 'outer one.h'"}, writing("inner.h", "#define SAME %d")),
        ({"CPATH": ".", "CFLAGS": "-I."}, writing("Python.h", "#define SAME %d")),
        ({"LDFLAGS": "-L. -lsame"}, archive),
        ({"LDFLAGS": "-Wl,--version-script=map"}, writing("map", "V%d { global: *; };")),
        ({"CC": "./wrapper"}, writing("wrapper", '#!/bin/sh\nexec cc -DSAME=%d "$@"')),
    ],
)
@pytest.mark.slow
def test_a_build_follows_every_file_that_it_reads(variables, change, tmp_path, monkeypatch):
    Path("outer one.h").write_text('#include "inner.h"')
    Path("wrapper").touch(0o755)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    change(1)
    plugin = PluginFile.read(write_plugin(tmp_path, "mine"), compiled=True)
    monkeypatch.setattr(recipe, "THIS_PROCESS", "another")
    assert not plugin.has_changed()
    change(2)
    assert PluginFile.read(plugin.path, compiled=True).module_name != plugin.module_name


@needs_cc
def test_a_build_follows_the_variables_and_in_doubt_is_not_reused(monkeypatch):
    digests = [recipe.MypycRecipe.of().digest]
    for name, value in {"CFLAGS": "-O1", "LDFLAGS": "-s", "CC": "cc -g", "MYPYPATH": "."}.items():
        monkeypatch.setenv(name, value)
        digests.append(recipe.MypycRecipe.of().digest)
    Path("options").write_text("-O2")
    monkeypatch.setenv("CFLAGS", "@options")
    digests.append(recipe.MypycRecipe.of().digest)
    monkeypatch.setattr(recipe, "THIS_PROCESS", "another")
    digests.append(recipe.MypycRecipe.of().digest)
    assert len(set(digests)) == len(digests)


@pytest.fixture
def temporary(monkeypatch):
    """A temporary folder that any user can reach, beside a home that cannot be made."""
    Path("file").touch()
    monkeypatch.setenv("HOME", str(Path("file/home").absolute()))
    for name in ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR"):
        monkeypatch.delenv(name, raising=False)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o1777)
        monkeypatch.setenv("TMPDIR", folder)
        monkeypatch.setattr(tempfile, "tempdir", folder)
        yield Path(folder)


def test_without_a_home_the_cache_is_temporary_and_private(temporary):
    shared = cache_folder()
    assert (shared.parent, shared.stat().st_mode & 0o777) == (temporary, 0o700)
    assert cache_folders() == [shared]
    shared.chmod(0o777)
    assert cache_folder() != shared
    shared.rmdir()
    (temporary / "elsewhere").mkdir(0o700)
    shared.symlink_to("elsewhere")
    assert cache_folder() != shared
    assert cache_folder().stat().st_mode & 0o777 == 0o700


@pytest.mark.slow
def test_without_a_home_matplotlib_does_not_complain(temporary):
    code = "import usf_lab.report.drawing, matplotlib; print(matplotlib.get_cachedir())"
    done = run("python", "-c", code)
    assert Path(done.stdout.strip()) == (cache_folder() / "matplotlib").resolve()
    assert "MPLCONFIGDIR" not in done.stderr


@needs_cc
def test_a_filled_cache_that_cannot_be_written_is_used_as_it_is(temporary, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(temporary))
    plugin = PluginFile.read(write_plugin(tmp_path, "mine"), compiled=True)
    own = cache_folder()
    built = own / compiling._name_in_cache(plugin, plugin.recipe)
    built.parent.mkdir()
    built.touch()
    for each in (built, built.parent, own):
        each.chmod(0o555)

    def work(_):
        if os.geteuid() == 0:  # root can write anywhere
            os.setuid(NOBODY)
        return compile_file(plugin), *cache_folders(), cache_folder()

    found, first, second, writable = call_forked(work, Limits(total=60))
    assert (found, first, second) == (built, own, writable)
    assert writable != own
