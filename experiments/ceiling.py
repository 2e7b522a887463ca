"""What would a solve gain if every backend call were free?

A solve races the replay of its own calls on the same backend. Their ratio is the backend's share of
the solve. A replay has the caches to itself, so it slightly understates that share.
"""

from collections.abc import Callable
from functools import partial

import maxflow
from support.measured import Cell, Ratio
from support.options import STANDARD, STRUCTURES, options
from support.output import publish
from support.racing import race_functions, workload_heats
from usf_lab import Forest, Stream
from usf_lab.comparison.functions import Problem, Timed
from usf_lab.core.contract import Implementation

FAMILIES = (*STANDARD, "ak", "corridor", "chains", "lattice")
SHARE = "% of the solve"

Recorded = tuple[maxflow.FlowTask, Stream]


def solve(structure: Implementation, given: Recorded) -> None:
    maxflow.maximum_flow(given[0].network, structure, given[0].schedule)


def replay(structure: Implementation, given: Recorded) -> Timed:
    return Timed(given[1].run(structure)["seconds"])


def percent(share: Cell) -> Cell:
    if isinstance(share, Ratio):
        return Ratio(*(100 * part for part in share))
    return share if isinstance(share, str) else 100 * share


def fill_in(column: str, structure: Implementation, schedule: str, titles: list[str]) -> None:
    """Measure a structure's share in these rows. A solve that makes no call has the share 0."""
    problems = {}
    for title in titles:
        task = maxflow.FlowTask(networks[title], schedule)
        stream = task.record("btree", forest=isinstance(structure, Forest))
        if column == schedule:
            rows[title][f"{column}: calls"] = len(stream)
        rows[title][f"{column}: {SHARE}"] = 0
        if len(stream):
            problems[title] = Problem((task, stream))
    ways: dict[str, Callable[[Recorded], object]] = {
        "solve": partial(solve, structure),
        "replay": partial(replay, structure),
    }
    labelled = {f"{title} {column}": problem for title, problem in problems.items()}
    for title, heat in zip(problems, race_functions(run, labelled, ways, "solve", 6), strict=True):
        cells = heat.ratios(["replay", "solve"])
        rows[title][f"{column}: {SHARE}"] = percent(cells.get("replay", cells["solve"]))


run = options(__doc__, takes=STRUCTURES)
names = run.lineup(["btree"], "btree")
families, size = (FAMILIES[-1:], 400) if run.quick else (FAMILIES, 20_000)
heats, networks = {}, {}
for family in families:
    for heat in workload_heats(run, family, names, [size]):
        title = family if heat.entry.size == size else f"{family} (size {heat.entry.size:,})"
        heats[title] = heat
        networks[title] = maxflow.generate(family, heat.entry.size or size, run.seed)
rows: dict[str, dict[str, object]] = {title: {"network": title} for title in heats}
structures = run.on_footing(names)
for schedule in ("paper", "adaptive"):
    fill_in(schedule, structures["btree"], schedule, list(rows))
for name in names[1:]:  # on the paper's schedule alone, since the other makes next to no call
    fill_in(name, structures[name], "paper", [t for t in rows if name in heats[t].entered(names)])
    for title, heat in heats.items():
        rows[title] |= {f"{name}: {SHARE}": heat.gaps[name]} if name in heat.gaps else {}
publish(run, {"shares": list(rows.values())})
