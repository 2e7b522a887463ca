"""What the scripts share: their two options, timing, and plain output."""

import argparse
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

from matplotlib.figure import Figure

import usf_lab

STANDARD = (
    "genrmf-long",
    "genrmf-wide",
    "rlg-long",
    "rlg-wide",
    "line-moderate",
    "acyclic-dense",
    "grid",
    "matching",
)
COMPILED = ("btree", "treap", "skiplist", "splay", "veb")
# Okabe and Ito's colours, which stay distinct under colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

Lines = Mapping[str, Mapping[Any, float]]


@dataclass(frozen=True)
class Options:
    quick: bool
    seed: int
    out: Path


def options(question: str | None) -> Options:
    parser = argparse.ArgumentParser(description=question)
    parser.add_argument("--quick", action="store_true", help="tiny sizes, only to see it run")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("usf-lab-results", Path(sys.argv[0]).stem))
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)
    return Options(given.quick, given.seed, given.out)


def race(
    run: Options, inputs: Sequence[str], backends: Sequence[str], sizes: Sequence[int]
) -> list[Any]:
    """Compare, print each ranking, and stop the script if any trial failed."""
    if run.quick:
        inputs, backends, sizes = inputs[:1], backends[:2], [200, 400][: len(sizes)]
    repeat = 1 if run.quick else 5
    result = usf_lab.compare(inputs, backends, run.out, sizes=sizes, seed=run.seed, repeat=repeat)
    for ranking in result.rankings:
        ratios = (f"{s.backend} {s.ratio:.2f}{'~' * s.is_tied}" for s in ranking.standings)
        print(f"{ranking.workload} ({ranking.standings[0].seconds:.3g} s): {', '.join(ratios)}")
    print(f"~ marks no measurable difference from the fastest. Report: {result.report}")
    if result.failures:
        sys.exit(f"{len(result.failures)} trials failed")
    return result.rankings


def time_in_turn(
    contenders: Mapping[str, Callable[[], Any]], rounds: int
) -> tuple[dict[str, float], dict[str, Any]]:
    """Median seconds, and answers. Taking turns spreads the machine's drift over them all."""
    times: dict[str, list[float]] = defaultdict(list)
    answers = {}
    for _ in range(rounds):
        for name, contender in contenders.items():
            if sum(times[name]) < 3:  # a run of seconds is its own average
                start = time.perf_counter()
                answers[name] = contender()
                times[name].append(time.perf_counter() - start)
    return {name: median(each) for name, each in times.items()}, answers


def require_agreement(values: Mapping[str, Any]) -> None:
    if len(set(values.values())) > 1:
        sys.exit(f"the answers differ: {values}")


def print_table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """As Markdown, ready for the docs."""
    for row in (headers, ["---"] * len(headers), *rows):
        print("|", " | ".join(map(_cell, row)), "|")
    print()


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def plot(run: Options, panels: Mapping[str, Lines], x_label: str, y_label: str) -> None:
    """Log-log lines where x is a number, and a dot for each name where it is text."""
    figure = Figure(figsize=(3 + 4 * len(panels), 4), layout="constrained")
    for place, (title, lines) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(
            1, len(panels), place, title=title, xlabel=x_label, ylabel=y_label
        )
        for (name, points), colour, marker in zip(lines.items(), COLOURS, "osD^vPX", strict=False):
            named = any(isinstance(x, str) for x in points)
            style = marker if named else f"{marker}-"
            axes.semilogy(list(points), list(points.values()), style, color=colour, label=name)
            if named:
                axes.tick_params(axis="x", labelrotation=90)
            else:
                axes.set_xscale("log")
    # Every panel has the same lines, and a legend inside one would cover them.
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper", frameon=False)
    for suffix in ("svg", "pdf"):
        figure.savefig(run.out / f"plot.{suffix}")
    print(f"Plot: {run.out / 'plot.svg'}")
