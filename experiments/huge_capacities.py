"""Do 200-bit capacities take less time than in NetworkX, the only peer that is exact on them?"""

import random
from functools import partial

import maxflow
import peers
from common import STANDARD, options, print_table, require_agreement, time_in_turn

run = options(__doc__)
draw = random.Random(run.seed)
rows = []
for family in STANDARD:
    shape = maxflow.generate(family, 300 if run.quick else 20_000, run.seed)
    # The family's own capacities are the leading bits, and the rest are random.
    spare = 200 - int(shape.capacities.max()).bit_length()
    capacities = [c << spare | draw.getrandbits(spare) for c in shape.capacities.tolist()]
    network = maxflow.Network(
        shape.n, shape.tails, shape.heads, capacities, shape.source, shape.sink
    )
    solvers = {name: peers.ours(name) for name in ("adaptive", "paper")}
    solvers["NetworkX"] = peers.with_networkx
    calls = {name: partial(solver, network) for name, solver in solvers.items()}
    seconds, values = time_in_turn(calls, 1 if run.quick else 3)
    require_agreement(values)
    rows.append([family, *(seconds[name] / seconds["NetworkX"] for name in ("adaptive", "paper"))])
print_table(["family", "adaptive / NetworkX", "paper / NetworkX"], rows)
