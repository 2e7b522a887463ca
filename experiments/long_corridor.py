"""How much longer does a corridor take when it is ten times as long?"""

from functools import partial

import maxflow
from common import options, print_table, time_in_turn

# The paper's schedule takes Λ times as many steps, so its corridors are shorter.
LENGTHS = {"adaptive": 20_000, "paper": 2000}

run = options(__doc__)
rows = []
for schedule, length in LENGTHS.items():
    k = 100 if run.quick else length
    networks = {str(n): maxflow.generate("corridor", k=n) for n in (k, 10 * k)}
    calls = {
        n: partial(maxflow.maximum_flow, net, "btree", schedule) for n, net in networks.items()
    }
    short, long = time_in_turn(calls, 5)[0].values()
    rows.append([schedule, k, short, long, long / short])
print_table(["schedule", "k", "seconds", "seconds at 10k", "ratio"], rows)
