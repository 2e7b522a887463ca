"""Does Han's blocking flow match Sleator and Tarjan's dynamic trees, and beat them when dense?

Han's method and the dynamic trees find the same flow in every step of the paper's schedule, which
is checked. Each input is raced twice: on the blocking flow with its recovery, and on the whole
solve.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import maxflow
from maxflow.blocking.exchange import timing_overhead
from support.measured import Tables
from support.options import ANY_KIND, STANDARD, options, read_files
from support.output import publish
from support.racing import Heat, heats_for, race_heats, steps_of
from usf_lab import WrongAnswerError
from usf_lab.comparison.inputs import Input
from usf_lab.core.contract import Implementation
from usf_lab.core.stopwatch import Stopwatch

SCHEDULE = "paper:early_phases=off"  # as published
RIVAL = "dynamic-trees"
# Han's method on its best backend and its best forest; no structure at all; the paper's backend.
OWN = (RIVAL, "splay", "tiers", "dfs", "btree")
LOADED = {"corridor": 5000, "chains": 20_000, "lattice": 20_000, "lanes": 200_000}
VERTICES = 600
DENSITIES = (2, 8, 32, 128, 300)  # arcs for each vertex; the last is complete

Outline = list[tuple[int, int, int]]


def outline(steps: list[maxflow.StepRecord]) -> Outline:
    return [(step.components, step.paths, step.flow) for step in steps]


@dataclass(frozen=True)
class Whole:
    """As in any race, the lab's copying and checking for a plugin's blocking flow are left out."""

    network: maxflow.Network

    level: ClassVar[str] = "flow"

    def run(self, contender: Implementation) -> dict[str, float]:
        with timing_overhead() as overhead, Stopwatch() as watch:
            maxflow.maximum_flow(self.network, contender, SCHEDULE)
        return {name: time - overhead.readings()[name] for name, time in watch.readings().items()}


@dataclass(frozen=True)
class Blocking(Whole):
    expected: Outline

    def run(self, contender: Implementation) -> dict[str, float]:
        with timing_overhead() as overhead:
            steps = steps_of(self.network, contender, SCHEDULE)
        # A plugin's own method may well find another blocking flow.
        if not overhead.seconds and outline(steps) != self.expected:
            raise WrongAnswerError(f"{contender.name} found other flows than {RIVAL}")
        seconds = sum(step.seconds["blocking"] + step.seconds["recovery"] for step in steps)
        return {"seconds": seconds - overhead.seconds}


def whole_at(title: str, make: Callable[..., maxflow.Network], size: int | None) -> Input:
    network = make(size)
    return Input.of(f"{title}, {len(network.tails)} arcs: whole", Whole(network))


def network_of(heat: Heat) -> maxflow.Network:
    task = heat.entry.build()
    assert isinstance(task, Whole)
    return task.network


def blocking_beside(whole: Heat) -> Heat:
    network = network_of(whole)
    task = Blocking(network, outline(steps_of(network, RIVAL, SCHEDULE)))
    label = whole.entry.label.removesuffix("whole") + "blocking"
    return replace(whole, entry=Input.of(label, task), gaps=dict(whole.gaps))


def heats_on(title: str, make: Callable[..., maxflow.Network], size: int | None) -> list[Heat]:
    return heats_for(run, partial(whole_at, title, make), names, [size])


run = options(__doc__, takes=ANY_KIND, files="DIMACS, to add")
names = run.lineup(OWN, RIVAL)
own_files = read_files(run)
rows: list[tuple[str, dict[str, object], Heat]] = []  # the table's suffix, the labels, the heat
sizes = {"corridor": 300} if run.quick else dict.fromkeys(STANDARD, 4000) | LOADED
for family, size in sizes.items():
    for heat in heats_on(family, partial(maxflow.generate, family, seed=run.seed), size):
        rows.append(("", {"network": family, "arcs": len(network_of(heat).tails)}, heat))
for name, network in own_files.items():
    (heat,) = heats_on(name, partial(lambda given, _: given, network), None)
    rows.append(("", {"network": name, "arcs": len(network.tails)}, heat))
for density in DENSITIES[: 1 if run.quick else None]:  # at another size it would be another sweep
    network = maxflow.generate("wide-dag", density * VERTICES, run.seed, vertices=VERTICES)
    (heat,) = heats_on("wide-dag", partial(lambda given, _: given, network), None)
    rows.append(("-by-density", {"arcs for each vertex": density}, heat))

wholes = [heat for *_, heat in rows]
without_btree = [name for name in names if name != "btree" or len(names) < len(OWN)]
races = {"blocking": (list(map(blocking_beside, wholes)), without_btree), "whole": (wholes, names)}
tables: Tables = {}
for title, (heats, raced) in races.items():
    race_heats(run, heats, raced, RIVAL, 3.5 * len(raced))
    for (suffix, labels, _), heat in zip(rows, heats, strict=True):
        tables.setdefault(title + suffix, []).append(labels | heat.ratios(raced[1:]))
publish(run, tables)
