"""Long runs, which take their turns in slices unless a freeze could change their times."""

import os
from pathlib import Path

import pytest

import usf_lab
from helpers import write_plugin
from usf_lab.comparison.budgeting import Budget
from usf_lab.runner.clock_readers import imports_a_clock
from usf_lab.runner.clocks import Counters, clocks_of
from usf_lab.runner.freezes import Freezes

pytestmark = pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="it cannot pin")

WORK = 0.05  # seconds of CPU time in a run, which is several slices
SPIN = f"end = time.process_time() + {WORK}\n        while time.process_time() < end: pass"
UNFAIR_TO_FREEZE = {
    "reader": "time.monotonic()",
    "early-reader": "perf_counter()",
    "sleeper": "time.sleep(0.02)",
    "threader": "t = Thread(target=sum, args=[range(99_999)]); t.start(); t.join()",
    "writer": "open('log', 'w').close()",
}


def register_spinner(name, also="pass"):
    plugin = write_plugin(Path(), name)
    imports = "import time\nfrom threading import Thread\nfrom time import perf_counter\n"
    work = f"{also}\n        {SPIN}\n        self.of = "
    plugin.write_text(imports + plugin.read_text().replace("self.of = ", work))
    usf_lab.register(plugin)
    return name


def test_a_long_run_is_sliced_and_is_not_charged_for_its_rivals_slices(race):
    names = [register_spinner(name) for name in ("one", "two")]
    result = usf_lab.compare("appends:size=9", names, repeat=2)
    for standing in result.rankings[0].standings:
        row = standing.rows[-1]  # by then its structure has been weighed
        assert row["freezes"] >= row["runs"]
        assert WORK <= min(row["round_cpu_seconds"]) <= max(row["round_cpu_seconds"]) < 1.5 * WORK
        assert standing.clock == "cpu"
        assert not row["parallel"]


def test_the_machines_speed_is_read_during_a_run_that_is_shorter_than_its_slice(race):
    large = register_spinner("large", "self.ballast = bytearray(8 << 20)")
    (_, row) = usf_lab.compare("appends:size=9", large, repeat=2).rows
    assert row["freezes"] >= row["runs"]


def test_trials_that_warm_up_side_by_side_each_pay_for_their_own(race, monkeypatch):
    sets, record = [], Budget.record
    monkeypatch.setattr(Budget, "record", lambda *given: (sets.append(given[2]), record(*given)))
    names = [register_spinner(name) for name in ("one", "two", "three")]
    usf_lab.compare("appends:size=9", names, repeat=2)
    assert min(cost.total - cost.turns for cost in sets[1].values()) > WORK / 2


@pytest.mark.slow
def test_what_a_freeze_could_mislead_takes_whole_turns(race):
    names = [register_spinner(*each) for each in UNFAIR_TO_FREEZE.items()]
    result = usf_lab.compare("appends:size=9", [*names, register_spinner("plain")], repeat=2)
    is_sliced = {row["backend"]: row["freezes"] > 0 for row in result.rows if row["repeat"]}
    assert is_sliced == dict.fromkeys(names, False) | {"plain": True}


@pytest.mark.slow
def test_a_run_that_hangs_after_its_warm_up_meets_the_timeout_across_its_slices(race):
    hang = "time.runs = getattr(time, 'runs', 0) + 1\n        while time.runs > 2: pass"
    names = [register_spinner("hanging", hang), register_spinner("plain")]
    result = usf_lab.compare("appends:size=9", names, repeat=1, timeout=1.5)
    assert {row["backend"]: row["status"] for row in result.rows} == {
        "hanging": "timeout",
        "plain": "ok",
    }


def test_a_native_library_that_names_a_clock_is_found():
    Path("timed.so").write_bytes(b"\0malloc\0clock_gettime\0")
    Path("plain.so").write_bytes(b"\0malloc\0free\0")
    assert imports_a_clock(Path("timed.so"))
    assert not imports_a_clock(Path("plain.so"))


def test_a_delay_between_two_readings_of_the_cpu_time_is_not_taken_for_a_thread(monkeypatch):
    ticks = iter(range(100))  # each reading comes a whole second after the last
    for clock in ("thread_time", "process_time"):
        monkeypatch.setattr(f"usf_lab.runner.clocks.{clock}", lambda: next(ticks))
    start, end = (Counters.now(None, Freezes(), is_end=is_end) for is_end in (False, True))
    end = end._replace(children_cpu=start.children_cpu)
    assert not clocks_of([{"seconds": 1, "cpu_seconds": 1}], start, end).is_parallel
