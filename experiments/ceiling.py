"""What would a solve gain if every backend call were free?

A solve's own calls are replayed alone on the same backend. The ceiling is the solve's time over
what is left without them. A replay has the caches to itself, so it slightly understates their cost.
"""

from statistics import median

import maxflow
from common import STANDARD, options, plot, print_table

run = options(__doc__)
size, rounds = (400, 1) if run.quick else (20_000, 5)
ceilings: dict[str, dict[str, float]] = {"paper": {}, "adaptive": {}}
rows = []
for family in (*STANDARD, "ak", "corridor", "chains", "lattice"):
    row: list[object] = [family]
    for schedule, line in ceilings.items():
        task = maxflow.FlowTask(maxflow.generate(family, size, run.seed), schedule)
        calls = task.record("btree")
        shares = [
            calls.run("btree")["seconds"] / task.run("btree")["seconds"] for _ in range(rounds)
        ]
        line[family] = 1 / (1 - min(median(shares), 0.99))
        row += [len(calls), f"{line[family]:.3f}"]
    rows.append(row)
print_table(["family", "calls, paper", "ceiling", "calls, adaptive", "ceiling"], rows)
plot(run, {f"btree, {size:,} arcs": ceilings}, "", "speed-up with a free backend")
