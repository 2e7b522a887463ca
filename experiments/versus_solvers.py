"""How does the solver stand against OR-Tools, SciPy, igraph and NetworkX, from arrays to answer?"""

from functools import partial
from statistics import geometric_mean

import maxflow
import peers
from common import STANDARD, options, print_table, require_agreement, time_in_turn

PEERS = {
    "OR-Tools": peers.with_ortools,
    "SciPy": peers.with_scipy,
    "igraph": peers.with_igraph,
    "NetworkX": peers.with_networkx,
}

run = options(__doc__)
for schedule, size in (("adaptive", 200_000), ("paper", 20_000)):
    size = 400 if run.quick else size
    rows = []
    for family in STANDARD:
        network = maxflow.generate(family, size, run.seed)
        solvers = {"ours": peers.ours(schedule), **PEERS}
        calls = {name: partial(solver, network) for name, solver in solvers.items()}
        seconds, values = time_in_turn(calls, 1 if run.quick else 5)
        require_agreement(values)
        rows.append([1e3 * seconds["ours"], *(seconds["ours"] / seconds[name] for name in PEERS)])
    rows.append([geometric_mean(column) for column in zip(*rows, strict=True)])
    print(f"{schedule}, {size:,} arcs: our time, and our time over each peer's")
    names = (*STANDARD, "geometric mean")
    print_table(
        ["family", "ms", *PEERS], ([name, *row] for name, row in zip(names, rows, strict=True))
    )
