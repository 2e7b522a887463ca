"""Which structure wins on real graphs, as Euler-tour trees and under Reach?"""

import sys
from itertools import product

from support.measured import Tables
from support.options import BACKENDS, COMPILED, STRUCTURES, named_files, options
from support.output import publish
from support.racing import Heat, race_heats, workload_heats

OWN = ("splay", *(name for name in COMPILED if name != "splay"))
FORESTS = ("walk", "linkcut", "shortcut", "shortcut:rule=halve", "unionfind", "tiers")
LONGEST_RUN = 10.0  # seconds; veb can take minutes where the others take a tenth of a second
BUDGET = 20.0


def raced(inputs: dict[str, str], names: list[str]) -> dict[str, Heat]:
    """Return the heats by their titles. A generated graph that has shrunk shows its size."""
    sizes = [] if run.files else [200 if run.quick else 100_000]
    heats = {
        f"{title} (size {heat.entry.size:,})" if number else title: heat
        for title, spec in list(inputs.items())[: 1 if run.quick else None]
        for number, heat in enumerate(workload_heats(run, spec, names, sizes, 4 * BUDGET))
    }
    race_heats(run, list(heats.values()), names, "splay", BUDGET, LONGEST_RUN)
    if any("splay" in heat.gaps for heat in heats.values()):
        sys.exit(
            f"error: splay's run takes over {LONGEST_RUN:g} s on some graph; use usf-lab compare"
        )
    return heats


run = options(__doc__, takes=STRUCTURES, files="graphs; with none, a generated one")
graphs = {name: f"graph={file}" for name, file in named_files(run).items()} or {"generated": ""}
tours = {
    f"{name}, {kind}": f"euler-tour:forest={kind},{graph}"
    for (name, graph), kind in product(graphs.items(), ("random", "bfs"))
}
reach = {name: f"reach-graph:{graph}" for name, graph in graphs.items()}
backends, structures = run.lineup(OWN, "splay", BACKENDS), run.lineup((*OWN, *FORESTS), "splay")

tables: Tables = {"tours": [], "memory": [], "reach": []}
for title, heat in raced(tours, backends).items():
    tables["tours"].append({"graph, forest": title} | heat.ratios(backends[1:]))
    peaks = {name: each.typical("structure_memory") for name, each in heat.standings.items()}
    weighed = [name for name in backends[1:] if peaks.get(name) and peaks.get("splay")]
    tables["memory"].append(
        {"graph, forest": title} | {name: peaks[name] / peaks["splay"] for name in weighed}
    )
for title, heat in raced(reach, structures).items():
    tables["reach"].append({"graph": title} | heat.ratios(structures[1:]))
publish(run, tables)
