"""At what size, and on which inputs, does a backend overtake plain parent pointers?"""

from collections import defaultdict

from common import options, plot, print_table, race

STRUCTURES = ("walk", "btree", "splay", "linkcut", "shortcut", "shortcut:rule=halve")
INPUTS = ("reach-relink", "reach-layers", "chains", "lattice", "rlg-long:schedule=adaptive")

run = options(__doc__)
panels: dict[str, dict[str, dict[int, float]]] = defaultdict(lambda: defaultdict(dict))
rows = []
for ranking in race(run, INPUTS, STRUCTURES, [1000, 10_000, 50_000]):
    seconds = {standing.backend: standing.seconds for standing in ranking.standings}
    family, size = ranking.about["family"], ranking.about["size"]
    ratios = {name: seconds[name] / seconds["walk"] for name in STRUCTURES if name in seconds}
    rows.append([family, size, *list(ratios.values())[1:]])
    for name, ratio in ratios.items():
        panels[family][name][size] = ratio
print("\nTime over walk's:")
print_table(["input", "size", *STRUCTURES[1 : len(rows[0]) - 1]], rows)
plot(run, panels, "size", "time / walk's")
