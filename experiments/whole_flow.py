"""How much does the backend change a whole flow, under the paper's schedule?"""

from common import COMPILED, options, race

FAMILIES = ("chains", "lattice", "genrmf-long", "rlg-long", "grid")

race(options(__doc__), FAMILIES, COMPILED, [20_000])
