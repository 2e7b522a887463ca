"""At what size, and on which inputs, does a backend overtake plain parent pointers?"""

from support.options import STRUCTURES, options
from support.output import by_input, publish
from support.racing import race

OWN = ("walk", "btree", "splay", "linkcut", "shortcut", "tiers")
INPUTS = ("reach-relink", "reach-layers", "chains", "lattice")

run = options(__doc__, takes=STRUCTURES)
names = run.lineup(OWN, "walk")
heats = race(run, INPUTS, names, [1000, 10_000], "walk", 7)
if not run.quick:
    heats += race(run, INPUTS, names, [50_000], "walk", 25, may_shrink=False)
publish(run, {"times": by_input(heats, [name for name in names if name != "walk"])})
