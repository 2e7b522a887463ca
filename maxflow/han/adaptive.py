"""The adaptive schedule: the same steps, with Δ chosen from how the last ones went.

Any Δ gives a valid step, so only the time bound is at stake. A phase has a budget of O(Λm) work.
If it spends that and F has not halved, the paper's phase takes over, with Δ = F/Λ. So a phase
costs at most a constant times the paper's, and there are as few of them.
"""

import math
from dataclasses import dataclass

from usf_lab.arrays import NONE

from .engine import Engine
from .labels import PLENTY
from .phases import Paper, lambda_of, least_shift
from .step import Step

GROWTH = 8  # after a step that reached Δ
HEADROOM = 16  # over the flow of a step that blocked


def next_delta(delta: int, step: Step) -> int:
    return HEADROOM * step.flow.value if step.flow.blocked else GROWTH * delta


@dataclass(frozen=True)
class Adaptive:
    """`budget` is the work that a phase may do its own way, in passes over the graph per Λ."""

    budget: float = 4.0

    def __post_init__(self) -> None:
        if not 0 <= self.budget < math.inf:
            raise ValueError(f"adaptive: budget must be finite and at least 0, not {self.budget}")

    def run(self, engine: Engine, bound: int) -> None:
        while bound > 0:
            engine.begin_phase(bound)
            bound = self._run_freely(engine, bound)
            if 2 * bound > engine.bound:
                engine.stats.fallbacks += 1
                bound = Paper().phase(engine, bound)

    def _run_freely(self, engine: Engine, bound: int) -> int:
        """Step until the sink is out of reach or a phase's budget is spent; return the new F."""
        graph = engine.graph
        allowance = int(min(self.budget * lambda_of(graph) * int(graph.arcs), PLENTY))
        shift = least_shift(bound)
        engine.load(shift, bound)
        delta = bound >> shift
        work_left = allowance
        while work_left > 0 and bound >> shift > 0:
            if 2 * bound <= engine.bound:
                engine.begin_phase(bound)
                work_left = allowance
            if engine.label(min(delta, bound >> shift), both_ends=True) == NONE:
                engine.exact.store()
                return min(bound, engine.true_cut(NONE)) if shift else 0
            step = engine.step(past_delta=True, most_moves=work_left)
            work_left -= engine.labels.work() + step.flow.moves
            bound -= step.flow.value << shift
            delta = next_delta(engine.delta, step)
        engine.exact.store()
        return bound
