"""The tables, as text for people and as CSV for spreadsheets."""

import csv
import json
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..plugins.footing import build_word
from ..results.measures import MEASURES, duration
from ..results.overall import Overall
from ..results.ranking import Ranking
from ..results.rows import Row
from ..results.standing import Standing
from ..system.terminal import printable
from .fairness import unfairness
from .latex import as_latex

SHOWN = {measure.heading: measure for measure in MEASURES if measure.heading}
NUMBERS = ("value", "time", "ratio", "95% interval", *SHOWN)  # the columns to align right
NOT_IN_LATEX = ("value", *(heading for heading, measure in SHOWN.items() if not measure.in_latex))
COLUMNS = (
    *("workload", "machine", "baseline", "backend", "compiled", "clock", "repeats", "seconds"),
    *("ratio", "low", "high", "verdict", *(measure.field for measure in MEASURES)),
)
CSV_NAMES = {"low": "ratio_low", "high": "ratio_high"}
FORMULA_STARTS = ("=", "+", "-", "@")


def ranking_table(ranking: Ranking) -> tuple[list[str], list[list[str]]]:
    """Return the headers and rows, less the columns that this kind of workload leaves empty."""
    rows = [_cells(ranking, standing) for standing in ranking.standings]
    headers = [name for name in rows[0] if any(row[name] for row in rows)]
    if all(standing.typical("unions") for standing in ranking.standings):
        headers = [name for name in headers if name not in ("links", "deletes")]
    if all(row["memory"] for row in rows):  # that of the process only stands in for it
        headers = [name for name in headers if name != "process memory"]
    return headers, [[row[name] for name in headers] for row in rows]


def overall_table(overall: Overall) -> tuple[list[str], list[list[str]]]:
    rows = [
        [each.backend, _build(each), f"{each.ratio:.2f}", _interval(each), each.verdict]
        for each in overall.standings
    ]
    return ["backend", "build", "ratio", "95% interval", "verdict"], rows


def _interval(standing: Standing) -> str:
    return "{:.2f}–{:.2f}".format(*standing.interval) if standing.interval else ""


def _cells(ranking: Ranking, standing: Standing) -> dict[str, str]:
    return {
        "backend": standing.backend,
        "build": _build(standing),
        "value": str(standing.rows[0].get("value", "")),
        "time": duration(standing.seconds),
        "ratio": f"{standing.ratio:.2f}",
        "95% interval": _interval(standing),
        **{
            heading: measure.text(ranking.shown_measure(standing, measure))
            for heading, measure in SHOWN.items()
        },
        "verdict": ranking.shown_verdict(standing),
    }


def _build(standing: Standing) -> str:
    if standing.compiled is None:
        return ""
    return build_word(standing.compiled) + (", untyped" if standing.rows[0].get("untyped") else "")


def as_text(headers: list[str], rows: list[list[str]], numbers: Sequence[str] = NUMBERS) -> str:
    lines = [list(map(printable, line)) for line in (headers, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    pads = [str.rjust if name in numbers else str.ljust for name in headers]
    return "\n".join(
        "  ".join(pad(c, width) for pad, c, width in zip(pads, line, widths, strict=True)).rstrip()
        for line in lines
    )


def ranking_latex(ranking: Ranking) -> str:
    """Return the table as LaTeX, less the columns that would not fit on a page."""
    headers, rows = ranking_table(ranking)
    kept = [column for column, name in enumerate(headers) if name not in NOT_IN_LATEX]
    headers, *rows = ([line[column] for column in kept] for line in (headers, *rows))
    caption = f"Time relative to {ranking.baseline} on {ranking.workload}."
    return as_latex(headers, rows, NUMBERS, caption)


def overall_latex(overall: Overall) -> str:
    inputs = ", ".join(overall.workloads)
    caption = f"Time relative to {overall.baseline}, as a geometric mean over {inputs}."
    return as_latex(*overall_table(overall), NUMBERS, caption)


def failure_latex(rows: list[Row]) -> str:
    return as_latex(*failure_table(rows), NUMBERS, "Failures.")


def outputs_of(rows: list[Row]) -> dict[str, Row]:
    """Return the files that hold what contenders printed, each with a row of its contender."""
    return {row["output"]: row for row in rows if str(row.get("output")).startswith("output/")}


def failure_table(rows: Iterable[Row]) -> tuple[list[str], list[list[str]]]:
    causes = Counter(
        (row["workload"], row["backend"], row["status"], str(row.get("error", "")))
        for row in rows
        if row["status"] != "ok"
    )
    table = [[*cause[:3], str(count), cause[3]] for cause, count in causes.items()]
    return ["workload", "backend", "status", "trials", "cause"], table


def standing_records(rankings: list[Ranking]) -> list[dict[str, Any]]:
    """Return a record for each backend on each workload, with the fields in `COLUMNS`."""
    return [_record(ranking, standing) for ranking in rankings for standing in ranking.standings]


def _record(ranking: Ranking, standing: Standing) -> dict[str, Any]:
    low, high = ranking.shown_interval(standing) or (None, None)
    return {
        "workload": ranking.workload,
        "machine": ranking.machine,
        "backend": standing.backend,
        "compiled": standing.compiled,
        "repeats": len(standing.rows),
        "seconds": standing.seconds,
        "ratio": standing.ratio,
        "low": low,
        "high": high,
        "verdict": ranking.shown_verdict(standing),
        **{measure.field: ranking.shown_measure(standing, measure) for measure in MEASURES},
        "baseline": ranking.baseline,
        "clock": standing.clock,
    }


def ranking_record(ranking: Ranking, named: Collection[str] = ()) -> dict[str, Any]:
    """Return a ranking as `--json` prints it. `named` are the backends that were asked for."""
    shown = ("backend", "ratio", "low", "high", "verdict", "seconds", "clock", "compiled")
    records = standing_records([ranking])
    return {
        "workload": ranking.workload,
        "seeds": ranking.seeds,
        "baseline": ranking.baseline,
        "standings": [{name: record[name] for name in shown} for record in records],
        "like_for_like": _ratio_records(ranking.like_for_like),
        "headline": ranking.verdict,
        "stopped": ranking.stopped,
        "notes": [*ranking.notes, *unfairness(ranking, named)],
        "machine": ranking.machine,
    }


def overall_records(overall: Overall | None) -> list[dict[str, Any]]:
    return _ratio_records(overall.standings if overall else [])


def _ratio_records(standings: list[Standing]) -> list[dict[str, Any]]:
    records = []
    for each in standings:
        low, high = (1.0, 1.0) if each.is_baseline else each.interval or (None, None)
        ratio = {"ratio": each.ratio, "low": low, "high": high}
        records.append({"backend": each.backend, **ratio, "verdict": each.verdict})
    return records


def write_tables(
    folder: Path, rankings: list[Ranking], rows: list[Row], overall: Overall | None
) -> None:
    folder.mkdir(exist_ok=True)
    _write_csv(folder / "ranking.csv", _with_csv_names(standing_records(rankings)))
    _write_csv(folder / "trials.csv", rows)
    latex = list(map(ranking_latex, rankings))
    (folder / "overall.csv").unlink(missing_ok=True)
    if overall and overall.standings:
        _write_csv(folder / "overall.csv", _with_csv_names(overall_records(overall)))
        latex.insert(0, overall_latex(overall))
    if failure_table(rows)[1]:
        latex.append(failure_latex(rows))
    (folder / "ranking.tex").write_text("\n".join(latex), encoding="utf-8")


def _with_csv_names(records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [{CSV_NAMES.get(name, name): value for name, value in r.items()} for r in records]


def _write_csv(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    columns = list(dict.fromkeys(name for row in rows for name in row))
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(map(_safe_cell, columns))
        writer.writerows([_safe_cell(row.get(name)) for name in columns] for row in rows)


def _safe_cell(value: Any) -> Any:
    """Return the value as a cell that no spreadsheet will run as a formula."""
    if isinstance(value, dict | list):
        value = json.dumps(value)
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) else text
