"""What do rounding, ancestor links and the paper's literal `min` in Δ each change?"""

from functools import partial

import maxflow
from common import STANDARD, options, plot, print_table, require_agreement, time_in_turn

VARIANTS = ("paper:rounding=off", "paper:ancestor_links=off", "paper:delta=min")

run = options(__doc__)
panels: dict[str, dict[str, dict[str, float]]] = {
    measure: {variant: {} for variant in VARIANTS}
    for measure in ("time", "steps", "paths", "finds")
}
families = (*STANDARD, "corridor", "lattice")
for family in families[:2] if run.quick else families:
    network = maxflow.generate(family, 300 if run.quick else 20_000, run.seed)
    solvers = {
        name: partial(maxflow.maximum_flow, network, "btree", name) for name in ("paper", *VARIANTS)
    }
    seconds, results = time_in_turn(solvers, 1 if run.quick else 3)
    require_agreement({name: result.value for name, result in results.items()})
    for variant in VARIANTS:
        panels["time"][variant][family] = seconds[variant] / seconds["paper"]
        for count in ("steps", "paths", "finds"):
            changed, plain = (getattr(results[name].stats, count) for name in (variant, "paper"))
            panels[count][variant][family] = max(changed, 1) / max(plain, 1)
for variant in VARIANTS:
    print(f"{variant}, over the paper's schedule:")
    names = panels["time"][variant]
    print_table(
        ["family", *panels], ([f, *(p[variant][f] for p in panels.values())] for f in names)
    )
plot(run, panels, "", "relative to the paper's schedule")
