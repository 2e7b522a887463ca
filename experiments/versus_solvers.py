"""How does the solver stand against others, from arrays to answer, on real and generated networks?

The real ones are made from the pictures inside scikit-image, and from any DIMACS files named.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from statistics import geometric_mean

import numpy as np

import maxflow
from support import peers, pictures
from support.first_solves import first_solves
from support.measured import Ratio, Table, cell_text, value_of
from support.options import STANDARD, Run, options, read_files
from support.output import publish
from support.planar import planar_map
from support.racing import race_functions, ratio_of
from usf_lab.comparison.functions import Problem

Solvers = Mapping[str, Callable[[maxflow.Network], int]]

HAN_ALONE, PUBLISHED = "adaptive:methods=han", "paper:early_phases=off"
ROUNDS = 7  # of first solves
LATER = ", later"
# These get smaller networks: at 200,000 arcs NetworkX takes up to a minute a run.
OTHERS: Solvers = {
    "SciPy": peers.with_scipy,
    "igraph": peers.with_igraph,
    "NetworkX": peers.with_networkx,
}


def picture_networks(run: Run) -> Iterator[tuple[str, maxflow.Network]]:
    shrink, count = (16, 1) if run.quick else (1, 3)
    for name in ("camera", "astronaut", "coins")[:count]:
        yield f"{name} by shade", pictures.by_shade(name, shrink)
    if run.quick:
        return
    for name in ("camera", "chelsea", "coffee"):
        yield f"{name} by strokes", pictures.by_strokes(name, run.seed, shrink)
    for name in ("astronaut", "coins", "rocket"):
        yield f"{name} by dots", pictures.by_dots(name, run.seed, shrink)
    yield "stereo move", pictures.stereo_move(run.seed, shrink)


def inverted(peer: Ratio | float) -> Ratio | float:
    """Turn a peer's time over ours into our time over the peer's."""
    return (
        Ratio(1 / peer.value, 1 / peer.high, 1 / peer.low) if isinstance(peer, Ratio) else 1 / peer
    )


def work_shares(stats: maxflow.Stats) -> str:
    total = sum(stats.work.values())
    return ", ".join(f"{name} {work / total:.0%}" for name, work in stats.work.items() if work)


def comparison(
    run: Run, networks: Mapping[str, maxflow.Network], schedule: str, rivals: Solvers
) -> Table:
    """Return a row for each network: our time, and our time over each peer's.

    Against the fastest peers the first solve in a process leads, and later solves follow.
    """
    problems = {}
    rows: Table = []
    for name, network in networks.items():
        if network.capacities.dtype != np.int64 or network.capacities.max(initial=0) >= 2**31:
            sys.exit(f"error: {name}: pseudoflow takes only whole capacities below 2^31")
        result = maxflow.maximum_flow(network, schedule=schedule)
        problems[f"{name}, {schedule}, {len(network.tails)} arcs"] = Problem(network, result.value)
        rows.append({"network": name, "arcs": len(network.tails)})
        if schedule == "adaptive":
            rows[-1]["work by method"] = work_shares(result.stats)
    later = LATER if rivals is peers.FASTEST else ""
    for row, network in zip(rows, networks.values(), strict=True) if later else ():
        seconds, ratios = first_solves(network, schedule, list(rivals), 2 if run.quick else ROUNDS)
        row |= {"ms": 1e3 * seconds, **ratios}
    solvers = {"ours": peers.ours(schedule), **rivals}
    for row, heat in zip(rows, race_functions(run, problems, solvers, "ours", 6), strict=True):
        row["ms" + later] = 1e3 * heat.standings["ours"].seconds
        row |= {name + later: inverted(ratio_of(heat.standings[name])) for name in rivals}
    return rows


def summary(title: str, table: Table) -> dict[str, object]:
    """Each cell has the geometric mean, and the worst in brackets."""
    row: dict[str, object] = {"networks": f"{len(table)} {title}"}
    for heading in (*peers.FASTEST, *(peer + LATER for peer in peers.FASTEST)):
        column = [value_of(each[heading]) for each in table]
        row[heading] = f"{cell_text(geometric_mean(column))} ({cell_text(max(column))})"
    return row


def generated(run: Run, size: int) -> dict[str, maxflow.Network]:
    families, size = (STANDARD[:1], 400) if run.quick else (STANDARD, size)
    return {family: maxflow.generate(family, size, run.seed) for family in families}


run = options(__doc__, files="DIMACS, to add")
own = read_files(run)
real = comparison(run, own | dict(picture_networks(run)), "adaptive", peers.FASTEST)
planar = {"a random planar map": planar_map(300 if run.quick else 100_000, run.seed)}
roads = {name: each for name, each in own.items() if name.startswith("roads")}
tables = {
    "real": real,
    "generated": comparison(run, generated(run, 200_000), "adaptive", peers.FASTEST),
    "han": comparison(run, generated(run, 20_000) | roads, HAN_ALONE, peers.FASTEST),
    "paper": comparison(run, generated(run, 20_000), PUBLISHED, peers.FASTEST),
    "other-peers": comparison(run, generated(run, 20_000), "adaptive", OTHERS),
}
others = planar | ({} if run.quick else {"dinic-bad": maxflow.generate("dinic-bad", 100_000)})
tables["planar"] = comparison(run, others, "adaptive", peers.FASTEST)
tables["summary"] = [
    summary("from real data", real),
    summary("generated, of 200,000 arcs", tables["generated"]),
    summary("of 20,000 to 40,000 arcs, by Han's step alone", tables["han"]),
    summary("generated, of 20,000 arcs, by his algorithm as published", tables["paper"]),
]
publish(run, tables)
