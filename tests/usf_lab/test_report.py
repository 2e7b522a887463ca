import csv
import json
import math
import random
import re
import shutil
from pathlib import Path

import pytest
import scipy.stats

from helpers import ROOT, run
from usf_lab.report.ranking import rank, student_t
from usf_lab.report.style import styles_for
from usf_lab.runner.results import current


def rows_for(backend, times, **fields):
    base = {
        "format": 1,
        "workload": "w",
        "backend": backend,
        "status": "ok",
        "machine": {"host": "a"},
    }
    return [{**base, "seconds": time, "repeat": i, **fields} for i, time in enumerate(times)]


def report_on(rows, status=0):
    Path("results.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
    return run("usf-lab", "report", ".", status=status)


@pytest.mark.parametrize("freedom", [1, 2, 12, 200])
@pytest.mark.parametrize("level", [0.95, 0.998])
def test_students_t_agrees_with_scipy(level, freedom):
    expected = scipy.stats.t.ppf((1 + level) / 2, freedom)
    assert student_t(level, freedom) == pytest.approx(expected, rel=1e-3)


def test_a_real_gap_is_told_from_noise():
    rows = (
        rows_for("a", [1, 1.02, 0.98])
        + rows_for("b", [1.03, 0.99, 1.01])
        + rows_for("c", [2, 2.1, 1.9])
    )
    (ranking,) = rank(rows)
    assert [ranking.verdict_on(s) for s in ranking.standings] == [
        "least time",
        "no measurable difference",
        "slower",
    ]
    low, high = ranking.standings[2].interval
    assert 1.5 < low < 2 < high < 2.5


def test_identical_backends_are_seldom_told_apart():
    draw, false_alarms = random.Random(0), 0
    for _ in range(300):
        rows = [
            r
            for name in "abcdef"
            for r in rows_for(name, [math.exp(draw.gauss(0, 0.1)) for _ in "123"])
        ]
        false_alarms += not all(standing.is_tied for standing in rank(rows)[0].standings[1:])
    assert false_alarms <= 15


def test_one_repeat_claims_nothing():
    assert "cannot tell" in rank(rows_for("a", [1]) + rows_for("b", [5]))[0].verdict


def test_no_ratio_crosses_machines():
    rankings = rank(rows_for("a", [1, 1]) + rows_for("b", [5, 5], machine={"host": "other"}))
    assert [[s.ratio for s in ranking.standings] for ranking in rankings] == [[1], [1]]


def test_a_backend_that_failed_once_is_not_ranked():
    rows = rows_for("a", [1, 1]) + rows_for("b", [0.1]) + rows_for("b", [None], status="wrong")
    assert [standing.backend for standing in rank(rows)[0].standings] == ["a"]


def test_the_newest_code_and_input_count():
    old, new = (
        rows_for("a", [9, 9, 9], key="old", input="x"),
        rows_for("a", [1], key="new", input="x"),
    )
    assert current(rows_for("b", [5], key="k", input="earlier") + old + new) == new


def test_users_text_stays_text():
    name = '=1+1<script>alert("$\\bad$")</script>'
    failed = rows_for("b", [None], status="error", error="@SUM(1)<img src=x>")
    report_on(rows_for(name, [1, 2], workload="-<b>w") + failed)
    page = Path("report.html").read_text()
    assert not re.search("<script|<b>|<img src=x", page)
    assert "&lt;script&gt;" in page
    assert not re.search(r"https?:|(src|href)=\"(?!data:|#)", page)
    for table in Path("tables").glob("*.csv"):
        cells = [cell for row in csv.reader(table.read_text().splitlines()) for cell in row]
        assert f"'{name}" in cells
        assert not any(cell.startswith(("=", "@", "+", "-")) for cell in cells)


def test_results_of_format_1_still_open():
    shutil.copy(ROOT / "tests" / "stored" / "results-format-1.jsonl", "results.jsonl")
    run("usf-lab", "report", ".")
    made = {path.name for path in Path("figures").iterdir()}
    assert made == {
        f"{n}.{s}" for n in ("ranking", "scaling", "memory", "stages") for s in ("svg", "pdf")
    }
    assert len(Path("tables/trials.csv").read_text().splitlines()) == 1 + 8


def test_a_newer_format_or_no_results_is_refused():
    assert "no results.jsonl" in run("usf-lab", "report", ".", status=2).stderr
    assert "format 2" in report_on(rows_for("a", [1], format=2), status=2).stderr


def test_a_backend_keeps_its_look_and_shares_it_with_none():
    styles = styles_for(["mine", "splay", "btree", "yours", "btree:degree=8"])
    assert styles["splay"] == styles_for(["splay"])["splay"]
    assert len({colour for colour, _ in styles.values()}) == 5
