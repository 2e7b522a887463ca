"""What does amortization cost? The mean call against the worst single call, for each structure."""

import usf_lab
from support.measured import Table
from support.options import BACKENDS, COMPILED, FORESTS, STRUCTURES, options
from support.output import publish
from support.racing import LONGEST_RUN, Heat, gap_for, workload_heats

SIZE = 100_000
FOREST_SIZE = 20_000  # some forests take linear time for a call
OWN_FORESTS = ("walk", "linkcut", "shortcut", "unionfind", "tiers")


def rows_for(heat: Heat, names: list[str]) -> Table:
    workload, rows = heat.entry.label, []
    result = usf_lab.profile(
        workload, heat.entered(names), timeout=LONGEST_RUN, footing=run.footing, simulate=False
    )
    for each in result.profiles:
        worst = max(each.operations.values(), key=lambda calls: calls.worst)
        rows.append(
            {
                "input": workload,
                "structure": each.backend,
                "mean ns": 1e9 * max(each.mean, each.resolution),
                "worst ns": 1e9 * max(each.worst, each.resolution),
                "worst call": worst.worst_call.partition("(")[0],
                "bytes per element": each.bytes_per_element,
            }
        )
    gaps = heat.gaps | {each["backend"]: gap_for(run, each) for each in result.failures}
    return rows + [{"input": workload, "structure": n, "mean ns": gap} for n, gap in gaps.items()]


run = options(__doc__, takes=STRUCTURES)
backends = run.lineup((*COMPILED, "sortedlist"), kinds=BACKENDS)
forests = run.lineup(OWN_FORESTS, kinds=FORESTS)
inputs = [
    ("splices", SIZE, backends),
    ("appends", SIZE, backends),
    ("reach-relink", FOREST_SIZE, forests),
    ("shrinking-path", FOREST_SIZE, forests),
]
if run.quick:
    has_own_forest = any(each.name in forests for each in run.brought)
    inputs = [("splices", 200, backends), ("reach-relink", 200, forests)][: 1 + has_own_forest]
calls = [
    row
    for spec, size, names in inputs
    for heat in workload_heats(run, spec, names, [size])
    for row in rows_for(heat, names)
]
publish(run, {"calls": calls})
