"""Incremental breadth-first search (Goldberg, Hed, Kaplan, Tarjan and Werneck, 2011).

A shortest-path tree grows out of the source and another into the sink, a level at a time. An arc
between them makes a path. The labels are repaired round each arc that fills, not made again.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from usf_lab.core.arrays import NONE
from usf_lab.core.interrupts import MANY_STEPS, allow_interrupts

from ..graph.lengths import HEAD
from ..graph.residual import Residual, push_along
from .method import Turn
from .search_trees import (
    ARC,
    FIELDS,
    FIRST,
    FREE,
    LABEL,
    PARENT,
    SINK_SIDE,
    SOURCE_SIDE,
    SearchTrees,
    growth_bit,
)


@final
class IncrementalBfs:
    """The search, which works on the graph itself and leaves a flow in it after every turn.

    Any other change to the graph spoils the trees.
    """

    def __init__(self, graph: Residual, bound: i64) -> None:
        self._graph = graph
        self._trees = SearchTrees(graph)
        self._level_start = 2 * graph.size
        self._position = self._level_end = self._level_start
        self._resume_at: i64 = NONE  # an arc of the vertex at `_position`
        self._side: i64 = SINK_SIDE  # the one that is growing
        self._adoption_work = vec[i64]([0, 0])  # by side
        self.is_finished = False
        self.flow: i64 = 0
        self.paths: i64 = 0
        self.path_arcs: i64 = 0
        self.longest: i64 = 0
        self.work = graph.size + graph.mark_open_arcs()  # in arcs scanned or walked

    def take_turn(self, length: i64, work_left: i64, bound: i64) -> Turn:
        self._run(length)
        top_label = self._trees.top_label
        distance = (top_label[SOURCE_SIDE] >> 1) + (top_label[SINK_SIDE] >> 1)
        turn = Turn(
            self.flow,
            self.work,
            self.is_finished,
            self.paths,
            self.path_arcs,
            distance,
            self.longest,
        )
        self.flow = self.paths = self.path_arcs = self.work = 0
        return turn

    def _run(self, allowance: i64) -> None:
        """Search for about this much work, or until the flow is maximum."""
        end = self.work + allowance
        graph = self._graph
        while self.work < end and not self.is_finished:
            stop = min(end, self.work + MANY_STEPS)
            while self.work < stop and not self.is_finished:
                self._grow(self._trees.vertices, graph.link, graph.mate, graph.room, stop)
                if self._position == self._level_end:
                    self._begin_level()
            allow_interrupts()
        if self.paths > 0:
            graph.forget_lengths()

    def _begin_level(self) -> None:
        """Start a level of the tree whose orphans have cost less. On a tie the trees alternate."""
        starts = self._trees.frontier_start
        ends = self._trees.frontier_end
        side = self._side
        if starts[side] == ends[side]:
            self.is_finished = True  # that tree has all that its root can reach
            return
        if self._adoption_work[1 - side] <= self._adoption_work[side]:
            side = self._side = 1 - side
        spare = self._level_start
        self._position = self._level_start = starts[side]
        self._level_end = ends[side]
        starts[side] = spare
        ends[side] = spare
        self._trees.top_label[side] += 2

    def _grow(
        self, vertices: vec[i32], link: vec[i32], mate: vec[i32], room: vec[i64], stop: i64
    ) -> None:
        """Scan the level: attach free neighbours, and augment through those of the other tree."""
        side = self._side
        lists = self._trees.lists
        frontier_end = self._trees.frontier_end
        label = self._trees.top_label[side] - 2
        onwards = growth_bit(side)
        while self._position < self._level_end and self.work < stop:
            vertex = i64(lists[self._position])
            own = vertex * FIELDS
            start = max(i64(vertices[own + FIRST]), self._resume_at)
            is_here = i64(vertices[own + LABEL]) == label
            end = i64(vertices[own + FIELDS + FIRST]) if is_here else start
            arc = start
            while arc < end:
                bits = i64(link[arc])
                if bits & onwards:
                    other = (bits >> HEAD) * FIELDS
                    known = i64(vertices[other + LABEL])
                    if known == FREE:
                        vertices[other + LABEL] = i32(label + 2)
                        vertices[other + PARENT] = i32(vertex)
                        vertices[other + ARC] = mate[arc]
                        lists[frontier_end[side]] = i32(bits >> HEAD)
                        frontier_end[side] += 1
                    elif (known & 1) != side:
                        bridge = arc if side == SOURCE_SIDE else i64(mate[arc])
                        self._augment(vertices, link, mate, room, bridge)
                        if self.work >= stop:
                            self.work += arc - start
                            self._resume_at = arc
                            return
                        if i64(vertices[own + LABEL]) != label:
                            break
                        continue  # the arc may have room left
                arc += 1
            self.work += 1 + arc - start
            self._resume_at = NONE
            self._position += 1

    def _augment(
        self, vertices: vec[i32], link: vec[i32], mate: vec[i32], room: vec[i64], bridge: i64
    ) -> None:
        """Fill the path through `bridge`, an arc from the source's tree to the sink's."""
        tail = i64(link[i64(mate[bridge])]) >> HEAD
        head = i64(link[bridge]) >> HEAD
        amount = room[bridge]
        own = tail * FIELDS
        tail_depth = i64(vertices[own + LABEL]) >> 1
        head_depth = i64(vertices[head * FIELDS + LABEL]) >> 1
        length = tail_depth + head_depth + 1
        while vertices[own + PARENT] != NONE:
            amount = min(amount, room[i64(mate[i64(vertices[own + ARC])])])
            own = i64(vertices[own + PARENT]) * FIELDS
        own = head * FIELDS
        while vertices[own + PARENT] != NONE:
            amount = min(amount, room[i64(vertices[own + ARC])])
            own = i64(vertices[own + PARENT]) * FIELDS
        push_along(link, room, bridge, i64(mate[bridge]), amount)
        orphans = self._trees.orphans
        for side in range(i64(2)):
            # Orphans nearest the root go first, or the others might adopt them in vain.
            front: i64 = len(orphans)
            vertex = tail if side == SOURCE_SIDE else head
            parent = i64(vertices[vertex * FIELDS + PARENT])
            while parent != NONE:
                up = i64(vertices[vertex * FIELDS + ARC])
                down = i64(mate[up])
                along = down if side == SOURCE_SIDE else up
                against = up + down - along  # the other of the two, without a second branch
                if push_along(link, room, along, against, amount):
                    vertices[vertex * FIELDS + PARENT] = NONE
                    front -= 1
                    orphans[front] = i32(vertex)
                vertex = parent
                parent = i64(vertices[vertex * FIELDS + PARENT])
            if front < len(orphans):
                work = self._trees.adopt_orphans(vertices, link, side, front)
                self._adoption_work[side] += work
                self.work += work
        self.flow += amount
        self.paths += 1
        self.path_arcs += length
        self.longest = length  # paths never get shorter
        self.work += 2 * length
