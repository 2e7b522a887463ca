"""Flow recovery, which puts flow on the zero-length arcs that the paths jumped over.

The paper leaves this out. The search logs its links and its jumps, and recovery goes through both
logs in the order of time. It walks each jump's arcs for as long as that stays within a constant
times the step's size. It replays the other jumps on a `tiers` forest, whose base follows the
number of jumps and links, whichever backend drove the search.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from usf_lab.core.arrays import NONE, ints, longs
from usf_lab.core.interrupts import CALL_MASK, MANY_STEPS, allow_interrupts
from usf_lab.forest.path_sums import PathSums
from usf_lab.forest.tiers import Tiers, default_base
from usf_lab.forest.tiers_layout import DELETED
from usf_lab.reach.search import ARC, LINK_WIDTH, TAIL

from ..blocking.flow import StepFlow

# The cells of one jump in the log. JUMP_WIDTH is their number.
ENTRY: Final = 0
LINKS_BEFORE: Final = 1  # the number of links that had been made by then
AMOUNT: Final = 2
JUMP_WIDTH: Final = 3

WALK_ALLOWANCE: Final = 16  # arcs, for each node, link and jump: about what replaying one costs


@final
class Recovery:
    """One run of recovery, which the constructor carries out and writes into `flow`.

    A jump's target has never been linked, so the jump runs from its entry to the root of the tree
    that the links before it have made. `moves` counts the arcs walked and the forest's steps.
    """

    def __init__(self, flow: StepFlow, links: vec[i32], jumps: vec[i64]) -> None:
        self._size = flow.dag.size
        self._head = flow.dag.zero_head
        self._links = links
        self._jumps = jumps
        self._flow_on_link = longs(len(links) // LINK_WIDTH, 0)
        self.moves: i64 = 0
        walked = self._walk()
        if walked < len(jumps):
            self._replay(walked)
        for link in range(len(self._flow_on_link)):
            if self._flow_on_link[link] > 0:
                flow.add_zero_flow(i64(links[LINK_WIDTH * link + ARC]), self._flow_on_link[link])

    def _walk(self) -> i64:
        """Walk the first jumps arc by arc. Return where the others start in the log."""
        links = self._links
        jumps = self._jumps
        flow_on_link = self._flow_on_link
        parent = ints(self._size, NONE)
        last_link = ints(self._size, NONE)
        link: i64 = 0
        moves: i64 = 0
        pause_at: i64 = MANY_STEPS
        jump: i64 = 0
        while jump < len(jumps):
            if moves > WALK_ALLOWANCE * (self._size + link + jump // JUMP_WIDTH):
                break
            if moves > pause_at:
                pause_at = moves + MANY_STEPS
                allow_interrupts()
            while link < jumps[jump + LINKS_BEFORE]:
                tail = i64(links[LINK_WIDTH * link + TAIL])
                parent[tail] = self._head[i64(links[LINK_WIDTH * link + ARC])]
                last_link[tail] = i32(link)
                link += 1
            node = jumps[jump + ENTRY]
            amount = jumps[jump + AMOUNT]
            while parent[node] != NONE:
                flow_on_link[i64(last_link[node])] += amount
                node = i64(parent[node])
                moves += 1
            jump += JUMP_WIDTH
        self.moves = moves
        return jump

    def _replay(self, first_jump: i64) -> None:
        """Send the remaining jumps up a `tiers` forest, in which the links are made again."""
        links = self._links
        jumps = self._jumps
        calls = len(links) // LINK_WIDTH + len(jumps) // JUMP_WIDTH
        replay = Replay(self._size, default_base(self._size, calls), self._flow_on_link)
        link: i64 = 0
        for jump in range(first_jump, len(jumps), JUMP_WIDTH):
            while link < jumps[jump + LINKS_BEFORE]:
                head = i64(self._head[i64(links[LINK_WIDTH * link + ARC])])
                replay.link(i64(links[LINK_WIDTH * link + TAIL]), head, link)
                link += 1
            replay.send(jumps[jump + ENTRY], jumps[jump + AMOUNT])
        replay.finish()
        self.moves += replay.forest.steps


@final
class Replay:
    """The search's forest, made again. A link's flow is what passes its tail while it stands."""

    def __init__(self, size: i64, base: i64, flow_on_link: vec[i64]) -> None:
        self.forest = Tiers(size, base)
        self._sums = PathSums(size)
        self.forest.listener = self._sums
        self._flow_on_link = flow_on_link
        self._last_link = ints(size, NONE)
        self._calls: i64 = 0

    def link(self, tail: i64, head: i64, link: i64) -> None:
        """Make a link. Deletions are not logged: the tail's old ancestors must all be dead."""
        forest = self.forest
        while forest.spine_of[i64(forest.parent[tail])] != DELETED:
            self._delete(forest.find_root(tail))
        self._end_last_link(tail)
        forest.link(tail, head)
        self._last_link[tail] = i32(link)

    def send(self, entry: i64, amount: i64) -> None:
        self._count_call()
        self._sums.send(self.forest, entry, amount)

    def finish(self) -> None:
        """Delete all that is left. Zero-length arcs lead to lower nodes, so parents go first."""
        for node in range(len(self._last_link)):
            if self.forest.spine_of[node] != DELETED:
                self._delete(node)

    def _delete(self, root: i64) -> None:
        self._end_last_link(root)
        self.forest.delete(root)

    def _end_last_link(self, root: i64) -> None:
        self._count_call()
        amount = self._sums.take(self.forest, root)
        if self._last_link[root] != NONE:  # else the amount ended here, at its target
            self._flow_on_link[i64(self._last_link[root])] += amount

    def _count_call(self) -> None:
        self._calls += 1
        if self._calls & CALL_MASK == 0:
            allow_interrupts()
