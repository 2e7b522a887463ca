"""The adaptive schedule: methods take turns within a budget, with the paper's phase behind them.

Every turn leaves a flow, so only the time bound is at stake. A phase has a budget of O(Λm) work.
If it spends that and F has not halved, the paper's phase takes over, with Δ = F/Λ. So a phase
costs at most a constant times the paper's, and there are as few of them.
"""

import math
from dataclasses import dataclass

from usf_lab.core.arrays import NONE

from ..graph.lengths import UNLIMITED
from ..han.engine import Engine
from ..han.phases import Paper, lambda_of, least_shift
from .methods import Accounts, BorrowedTurns, HanTurns, TurnTaker, method_names
from .scheduler import MethodScheduler


@dataclass(frozen=True)
class Adaptive:
    """The adaptive schedule and its options.

    A phase may spend `budget` times Λ passes over the graph on turns, before it falls back to the
    paper's phase.
    """

    budget: float = 8.0
    methods: str = "all"

    def __post_init__(self) -> None:
        if not 0 <= self.budget < math.inf:
            raise ValueError(f"adaptive: budget must be finite and at least 0, not {self.budget}")
        choices = ["all", *method_names()]
        if self.methods not in choices:
            known = ", ".join(choices)
            raise ValueError(f"adaptive: methods must be one of {known}, not {self.methods!r}")

    def run(self, engine: Engine, bound: int) -> dict[str, int]:
        """Push a maximum flow, and return the work of each borrowed method."""
        accounts = Accounts(engine)
        while bound > 0:
            engine.begin_phase(bound)
            bound = self._take_turns(engine, accounts, bound)
            if 2 * bound > engine.bound:
                engine.counts.fallbacks += 1
                engine.bound = bound
                bound = Paper(early_phases=False).phase(engine, bound)
        return accounts.work

    def _turn_taker(self, engine: Engine, accounts: Accounts, bound: int) -> TurnTaker:
        if self.methods == "all":
            return MethodScheduler(engine, accounts, bound)
        if self.methods == "han":
            return HanTurns(engine, bound)
        return BorrowedTurns(self.methods, engine, accounts)

    def _take_turns(self, engine: Engine, accounts: Accounts, bound: int) -> int:
        """Take turns until the sink is out of reach or a phase's budget is spent; return F."""
        graph = engine.graph
        allowance = int(min(self.budget * lambda_of(graph) * int(graph.arcs), UNLIMITED))
        shift = least_shift(bound)
        engine.load(shift, bound)
        method = self._turn_taker(engine, accounts, bound >> shift)
        is_finished = False
        work_left = allowance
        while work_left > 0 and bound >> shift > 0 and not is_finished:
            if 2 * bound <= engine.bound:
                engine.begin_phase(bound)
                work_left = allowance
            turn = method.take_turn(work_left, bound >> shift)
            is_finished = turn.is_finished
            work_left -= turn.work
            bound -= turn.flow << shift
        engine.exact.store()
        if not is_finished:
            return bound
        if shift == 0:
            return 0
        engine.label(UNLIMITED, both_ends=True)  # finds the cut that the rounded capacities fill
        return min(bound, engine.exact_cut_capacity(NONE))
