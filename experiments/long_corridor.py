"""How much longer does a corridor take when it is ten times as long?"""

from functools import partial

import maxflow
from common import options, print_table, time_in_turn

run = options(__doc__)
lengths = (100, 1000) if run.quick else (20_000, 200_000)
rows = []
for schedule in ("adaptive", "paper"):
    networks = {str(k): maxflow.generate("corridor", k=k) for k in lengths}
    calls = {
        k: partial(maxflow.maximum_flow, each, "btree", schedule) for k, each in networks.items()
    }
    short, long = time_in_turn(calls, 5)[0].values()
    rows.append([schedule, short, long, long / short])
print_table(["schedule", *(f"seconds, k = {k:,}" for k in lengths), "ratio"], rows)
