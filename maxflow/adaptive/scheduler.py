"""The choice of a method for each turn, from what has been measured on this network.

IBFS goes first, and its paths show what kind of work is left. It walks each path from end to end,
so once they prove long, pseudoflow takes over from the flow so far. Han's step contracts or jumps
over wide arcs, so it gets a trial first if the paths are far thinner than those arcs. It also gets
one if no path has turned up yet, and the wide arcs could hold all the flow.

Pseudoflow takes quadratic time along a path, where push-relabel takes a few passes. So those two
take limited turns, in rounds that grow. If each path is longer than the last, push-relabel begins.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from usf_lab.core.arguments import from_vec

from ..borrowed.method import Turn
from ..graph.lengths import HEAD
from ..han.engine import Engine
from .methods import TURNS_PER_PASS, Accounts, BorrowedTurns, HanTurns

LONG_PATH = 12  # paths are long if they average at least this many arcs,
THIN_PATH = 256  # and thin if the wide arcs hold this many times a path's average flow
MOST_PASSES = 12  # IBFS hands over after this many passes, however short its paths are
WAITING_PASSES = 4  # it goes on with long, thin paths for this many, while a trial may come
GAIN = 32  # Han's step keeps the turn while its last flow was at least F / GAIN
PATIENCE = 8  # otherwise the total work must grow by this factor before its next trial
FIRST_ROUND = 128  # passes for pseudoflow, three times what it needs on the largest usual networks
SECOND_SHARE = 4  # push-relabel gets this many times fewer
ROUND_GROWTH = 8
SAMPLE = np.arange(256, dtype=np.int64) * 2_654_435_761  # a prime, so no pattern of arcs fits it


class Widths(NamedTuple):
    """The capacities in a sample of the open arcs between inner vertices."""

    narrow: int  # the first percentile
    wide: int  # the least in the widest eighth


class MethodScheduler:
    """The policy of `methods=all`, which gives each turn to a borrowed method or Han's step."""

    def __init__(self, engine: Engine, accounts: Accounts, bound: int) -> None:
        self._engine = engine
        self._han = HanTurns(engine, bound)
        self._ibfs = BorrowedTurns("ibfs", engine, accounts)
        self._accounts = accounts
        self._passes = {"pseudoflow": FIRST_ROUND, "push-relabel": FIRST_ROUND // SECOND_SHARE}
        self._last_preflow = ""  # the last of those two to have had a turn
        self._work = 0
        self._ibfs_turns = self._ibfs_flow = self._ibfs_paths = self._ibfs_path_arcs = 0
        self._last_ibfs_turn = Turn(0, 0, is_finished=False)
        self._last_han_flow = 0
        self._next_trial = 0  # the total work at which Han's step may be tried again

    def take_turn(self, work_left: int, bound: int) -> Turn:
        if not self._last_preflow and self._paths_keep_lengthening():
            turn = self._preflow_turn("push-relabel", work_left, bound)
        elif GAIN * self._last_han_flow >= bound or self._han_is_due_a_trial(bound):
            turn = self._han_turn(work_left)
        elif self._ibfs_should_hand_over(bound):
            method = "push-relabel" if self._last_preflow == "pseudoflow" else "pseudoflow"
            turn = self._preflow_turn(method, work_left, bound)
        else:
            turn = self._ibfs_turn(work_left, bound)
        self._work += turn.work
        return turn

    def _preflow_turn(self, method: str, work_left: int, bound: int) -> Turn:
        """The method either finishes the solve, or leaves the flow as it was."""
        self._ibfs.reset()  # to free its memory
        allowed = min(self._passes[method] * int(self._engine.graph.arcs), work_left)
        self._passes[method] *= ROUND_GROWTH
        self._last_preflow = method
        return BorrowedTurns(method, self._engine, self._accounts).take_turn(allowed, bound)

    def _ibfs_turn(self, work_left: int, bound: int) -> Turn:
        turn = self._last_ibfs_turn = self._ibfs.take_turn(work_left, bound)
        self._ibfs_turns += 1
        self._ibfs_flow += turn.flow
        self._ibfs_paths += turn.paths
        self._ibfs_path_arcs += turn.path_arcs
        return turn

    def _han_turn(self, work_left: int) -> Turn:
        self._ibfs.reset()  # the step changes the graph under its trees
        turn = self._han.step(self._delta(), work_left)
        self._last_han_flow = turn.flow
        self._next_trial = PATIENCE * (self._work + turn.work)
        return turn

    def _han_is_due_a_trial(self, bound: int) -> bool:
        if self._work < self._next_trial:
            return False
        if self._ibfs_paths == 0:  # half a pass gets beyond the terminals' own arcs
            return 2 * self._ibfs_turns >= TURNS_PER_PASS and self._widths.wide >= 3 * bound
        return (
            self._mean_length() >= LONG_PATH
            and self._paths_are_thin(bound)
            and self._delta() > GAIN * self._last_ibfs_turn.flow
        )

    def _ibfs_should_hand_over(self, bound: int) -> bool:
        passes = self._ibfs_turns / TURNS_PER_PASS
        if passes >= MOST_PASSES:
            return True
        if self._mean_length() < LONG_PATH:
            return False
        if self._paths_are_thin(bound):
            return passes >= WAITING_PASSES
        return self._paths_are_long()

    def _paths_are_long(self) -> bool:
        # Long paths that come only after many short ones are the end of IBFS's work.
        return self._mean_length() >= LONG_PATH * max(self._ibfs_turns / TURNS_PER_PASS, 1)

    def _paths_keep_lengthening(self) -> bool:
        """Say whether there are paths of every length, so that the longest is twice the mean."""
        mean = self._mean_length()
        is_spread = self._ibfs_paths >= mean and self._last_ibfs_turn.longest > 1.8 * mean
        return is_spread and self._paths_are_long()

    def _mean_length(self) -> float:
        """Return the mean length of the paths so far, or with none yet, the least possible."""
        if self._ibfs_paths == 0:
            return self._last_ibfs_turn.distance
        return self._ibfs_path_arcs / self._ibfs_paths

    def _paths_are_thin(self, bound: int) -> bool:
        narrow, wide = self._widths
        if self._ibfs_paths == 0:  # a long path is likely to meet a narrow arc
            return wide >= min(THIN_PATH * narrow, 3 * bound)
        return wide * self._ibfs_paths >= THIN_PATH * self._ibfs_flow

    def _delta(self) -> int:
        """Choose Δ as a quarter of the wide arcs' width, so that they keep length 0.

        A new Δ costs a pass over the arcs, so it follows the phase's F, which seldom changes.
        """
        return min(self._engine.bound >> self._engine.shift, self._widths.wide // 4 + 1)

    @cached_property
    def _widths(self) -> Widths:
        graph = self._engine.graph
        if graph.arcs == 0:
            return Widths(0, 0)
        arcs = SAMPLE % graph.arcs
        room = from_vec(graph.room)[arcs]
        link = from_vec(graph.link)
        heads, tails = link[arcs] >> HEAD, link[from_vec(graph.mate)[arcs]] >> HEAD
        is_counted = room > 0
        for ends in (heads, tails):
            is_counted &= (ends != graph.source) & (ends != graph.sink)
        widths = np.sort(room[is_counted]).tolist() or [0]
        return Widths(widths[len(widths) // 100], widths[7 * len(widths) // 8])
