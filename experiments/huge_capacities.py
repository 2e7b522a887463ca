"""Do 200-bit capacities take less time than in NetworkX, the only peer that is exact on them?"""

import random

import maxflow
from support import peers
from support.options import STANDARD, options
from support.output import publish
from support.racing import problem_of, race_functions

run = options(__doc__)
draw = random.Random(run.seed)
families, size = (STANDARD[:1], 300) if run.quick else (STANDARD, 5000)
problems = {}
for family in families:
    shape = maxflow.generate(family, size, run.seed)
    # The family's own capacities are the leading bits, and the rest are random.
    spare = 200 - int(shape.capacities.max()).bit_length()
    capacities = [(c << spare) | draw.getrandbits(spare) for c in shape.capacities.tolist()]
    network = maxflow.Network(
        shape.n, shape.tails, shape.heads, capacities, shape.source, shape.sink
    )
    problems[family] = problem_of(network)
ours = {schedule: peers.ours(schedule) for schedule in ("adaptive", "paper")}
solvers = {**ours, "NetworkX": peers.with_networkx}
heats = race_functions(run, problems, solvers, "NetworkX", 8)
publish(run, {"times": [{"network": r.entry.label} | r.ratios(list(ours)) for r in heats]})
