"""How much longer does a corridor take when it is ten times as long?"""

from functools import partial

import maxflow
from support.options import options
from support.output import publish
from support.racing import race_functions, ratio_of
from usf_lab.comparison.functions import Problem

# The paper's schedule takes Λ times as many steps, so its corridors are shorter.
LENGTHS = {"adaptive": 20_000, "paper": 2000}


def solve(which: int, given: tuple[str, list[maxflow.Network]]) -> None:
    schedule, networks = given
    maxflow.maximum_flow(networks[which], schedule=schedule)


run = options(__doc__)
lengths = {"adaptive": 100} if run.quick else LENGTHS
problems = {
    schedule: Problem((schedule, [maxflow.generate("corridor", k=n) for n in (k, 10 * k)]))
    for schedule, k in lengths.items()
}
corridors = {"short": partial(solve, 0), "long": partial(solve, 1)}
rows = []
for heat in race_functions(run, problems, corridors, "short", 8):
    short, long = (heat.standings[name] for name in corridors)
    row = {"schedule": heat.entry.label, "k": lengths[heat.entry.label], "seconds": short.seconds}
    rows.append(row | {"seconds at ten times k": long.seconds, "ratio": ratio_of(long)})
publish(run, {"times": rows})
