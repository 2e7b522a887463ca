"""Which structure serves Reach best: a backend, or a control forest?"""

from common import COMPILED, options, race

STRUCTURES = (*COMPILED, "walk", "linkcut", "shortcut", "shortcut:rule=halve")

race(options(__doc__), ["reach-chains", "reach-layers", "reach-relink"], STRUCTURES, [100_000])
