"""What is the worst growth that a search finds for each structure?

Each structure is attacked. It then meets the programs that were found for all of its kind, at a
larger size, since a search by time can miss what only shows there. The costliest is counted.
"""

import math
import time

from support.measured import TOO_SLOW, Table
from support.options import BACKENDS, COMPILED, FORESTS, STRUCTURES, options
from support.output import publish
from support.racing import gap_for
from usf_lab import BackendError
from usf_lab.attack.programs import Program
from usf_lab.attack.run import Attack
from usf_lab.core.contract import Implementation
from usf_lab.growth.curves import GrowthLimits, measure_curves
from usf_lab.measuring.callgrind import why_no_counts
from usf_lab.measuring.replay_process import ReplayProcess
from usf_lab.plugins.lookup import resolve

BUDGET = 10.0
LONGEST_REPLAY = 10.0  # seconds; a program that takes longer is as costly as any
RULES = ("shortcut:rule=halve", "shortcut:rule=split")
OWN_FORESTS = ("walk", "shortcut", "unionfind", "linkcut", "tiers", *RULES)


def cost_of(program: Program, attack: Attack) -> float:
    (part,) = program.stream(4 * attack.size).parts
    with ReplayProcess(attack.subject) as process:
        reading = process.run(part, time.monotonic() + LONGEST_REPLAY)
    return (reading.steps or reading.seconds) / len(part.ops) if reading else math.inf


def growth_of(attack: Attack, programs: list[Program], runs: Implementation) -> dict[str, object]:
    worst = max(programs, key=lambda program: cost_of(program, attack))
    print(f"{runs.name}, after {attack.tried:,} runs by {attack.measure}:\n{worst}\n")
    (curve,) = measure_curves(runs, {"worst": worst.stream}, measure, limits)
    costs = {f"n = {n:,}": cost for n, cost in zip(curve.sizes, curve.costs, strict=True)}
    return {"shape": curve.shape if costs else TOO_SLOW, **costs}


def failure_of(name: str, error: BackendError) -> dict[str, object]:
    failure = {"backend": name, "workload": "the attack", "status": "error", "error": error}
    return {"shape": gap_for(run, failure)}


def table_of(names: list[str]) -> Table:
    cells, attacks, programs = {}, {}, []
    for name in names:
        try:
            attack = Attack(resolve(name), size, budget, run.seed)  # its clock starts now
            programs.append(attack.search().program)
            attacks[name] = attack
        except BackendError as error:
            cells[name] = failure_of(name, error)
    for name, runs in run.on_footing(list(attacks)).items():
        try:
            cells[name] = growth_of(attacks[name], programs, runs)
        except BackendError as error:
            cells[name] = failure_of(name, error)
    return [{"structure": name} | cells[name] for name in names]


run = options(__doc__, takes=STRUCTURES)
count = 1 if run.quick else None
groups = {
    "backends": run.lineup((*COMPILED, "sortedlist")[:count], kinds=BACKENDS),
    "forests": run.lineup(OWN_FORESTS[:count], kinds=FORESTS),
}
measure, size, budget = ("instructions", 64, 0.5) if run.quick else ("instructions", 2048, BUDGET)
limits = GrowthLimits((16, 64, 256)) if run.quick else GrowthLimits()
if run.quick and run.guests:
    groups = {title: names for title, names in groups.items() if set(names) & set(run.guests)}
elif run.quick:
    measure, groups = "steps", {"forests": groups["forests"]}  # so that it needs no valgrind
if measure == "instructions" and (obstacle := why_no_counts()):
    raise ValueError(obstacle)
publish(run, {title: table_of(names) for title, names in groups.items()})
