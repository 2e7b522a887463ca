"""A preflow in the graph, and its conversion to a flow: the last stage of two borrowed methods.

A preflow may leave excess at a vertex. Once no more of it can reach the far terminal, it goes back
to where it started. An arc *leads back* if it undoes some of what the method has pushed. Once the
cycles of such arcs are cancelled, one sweep along them takes all the excess home.
"""

from typing import Final, final

from librt.vecs import append
from mypy_extensions import i32, i64

from usf_lab.core.arrays import grown_ints, ints
from usf_lab.core.interrupts import MANY_STEPS, allow_interrupts

from ..graph.lengths import HEAD, UNLIMITED
from ..graph.residual import Residual, push_along
from ..pages import paged_copy_of_longs, paged_ints, paged_longs
from .method import Turn

# A vertex's state. One that is on the search's path has its position there instead.
UNSEEN: Final = -1
SORTED: Final = -2


@final
class Preflow:
    """Each vertex's excess, on its way from the terminal `start` to the terminal `end`.

    If the method runs backwards, `start` is the sink, and moving excess along an arc puts flow on
    its reverse.
    """

    def __init__(self, graph: Residual, is_backwards: bool) -> None:
        self._graph = graph
        self._is_backwards = is_backwards
        self.start = graph.sink if is_backwards else graph.source
        self.end = graph.source if is_backwards else graph.sink
        self.excess = paged_longs(graph.size, 0)
        self._before = paged_copy_of_longs(graph.room)  # the flow that the graph held
        self._state = ints(0, 0)
        self._current = ints(0, 0)  # none of a vertex's earlier arcs leads back to an unsorted one
        self._path = ints(0, 0)
        self._order = ints(0, 0)  # each vertex comes after all that it leads back to
        self._work = graph.arcs
        self._pause_at: i64 = 0

    def along(self, arc: i64) -> i64:
        """Return the arc that takes flow when excess moves along `arc`."""
        return i64(self._graph.mate[arc]) if self._is_backwards else arc

    def push(self, arc: i64, amount: i64) -> None:
        """Put on the graph the flow that moves an amount of excess along an arc."""
        if amount > 0:
            graph = self._graph
            arc = self.along(arc)
            push_along(graph.link, graph.room, arc, i64(graph.mate[arc]), amount)

    def fill_first_arcs(self, bound: i64) -> bool:
        """Fill the arcs at `start`, and say so. If sums could overflow, give it `bound` instead."""
        graph = self._graph
        first = i64(graph.first[self.start])
        end = i64(graph.first[self.start + 1])
        supply: i64 = 0
        for arc in range(first, end):
            supply = min(supply + graph.room[self.along(arc)], UNLIMITED)
        if supply == UNLIMITED:
            self.excess[self.start] = bound
            return False
        for arc in range(first, end):
            amount = graph.room[self.along(arc)]
            self.push(arc, amount)
            self.excess[i64(graph.link[arc]) >> HEAD] += amount
        return True

    def end_turn(self, is_maximum: bool, work: i64, work_left: i64) -> Turn:
        """Make a maximum preflow into a flow, within `work_left`. Failing that, undo it all."""
        self._work += work
        if is_maximum and self._sort(work_left):
            self._return_excess()
            self._graph.forget_lengths()
            return Turn(self.excess[self.end], self._work, True)
        self._graph.restore(self._before)
        return Turn(0, self._work + self._graph.arcs, False)

    def _way_back(self, arc: i64) -> i64:
        """Return how much excess can go back along an arc. It is not positive if none can."""
        gained = self._graph.room[arc] - self._before[arc]
        return -gained if self._is_backwards else gained

    def _sort(self, work_left: i64) -> bool:
        """Sort all the vertices that excess must pass. Say whether `work_left` was enough."""
        size = self._graph.size
        excess = self.excess
        state = self._state = paged_ints(size, UNSEEN)
        state[self.start] = SORTED
        self._current = self._graph.first[:]
        self._work += size
        for vertex in range(size):
            if excess[vertex] > 0 and vertex != self.end and state[vertex] == UNSEEN:
                self._sort_from(vertex, work_left)
                if self._work > work_left:
                    return False
        return True

    def _sort_from(self, root: i64, work_left: i64) -> None:
        """Sort the vertices depth first along the arcs that lead back, and cancel any cycles."""
        first = self._graph.first
        link = self._graph.link
        state = self._state
        current = self._current
        depth: i64 = 0
        self._enter(root, depth)
        while depth >= 0 and self._work <= work_left:
            vertex = i64(self._path[depth])
            arc = i64(current[vertex])
            end = i64(first[vertex + 1])
            while arc < end and (
                self._way_back(arc) <= 0 or state[i64(link[arc]) >> HEAD] == SORTED
            ):
                arc += 1
            self._count(1 + arc - i64(current[vertex]))
            current[vertex] = i32(arc)
            if arc == end:
                state[vertex] = SORTED
                self._order = append(self._order, i32(vertex))
                depth -= 1
                continue
            head = i64(link[arc]) >> HEAD
            if state[head] == UNSEEN:
                depth += 1
                self._enter(head, depth)
            else:
                depth = self._cancel_cycle(i64(state[head]), depth)

    def _enter(self, vertex: i64, depth: i64) -> None:
        if depth == len(self._path):
            self._path = grown_ints(self._path, depth + 1)
        self._path[depth] = i32(vertex)
        self._state[vertex] = i32(depth)

    def _cancel_cycle(self, low: i64, high: i64) -> i64:
        """Cancel the cycle path[low .. high], and return the position of its first emptied arc."""
        path = self._path
        current = self._current
        first_empty = low
        amount = self._way_back(i64(current[i64(path[low])]))
        for position in range(low, high + 1):
            way_back = self._way_back(i64(current[i64(path[position])]))
            if way_back < amount:
                amount = way_back
                first_empty = position
        for position in range(low, high + 1):
            self.push(i64(current[i64(path[position])]), amount)
            if position > first_empty:
                self._state[i64(path[position])] = UNSEEN
        self._count(2 * (high + 1 - low))
        return first_empty

    def _return_excess(self) -> None:
        """Push each vertex's excess along the arcs that lead back, in topological order."""
        first = self._graph.first
        link = self._graph.link
        excess = self.excess
        order = self._order
        position = len(order)
        while position > 0:
            position -= 1
            vertex = i64(order[position])
            arc = i64(first[vertex])
            while excess[vertex] > 0:
                amount = min(excess[vertex], self._way_back(arc))
                if amount > 0:
                    self.push(arc, amount)
                    excess[vertex] -= amount
                    excess[i64(link[arc]) >> HEAD] += amount
                arc += 1
            self._count(1 + arc - i64(first[vertex]))

    def _count(self, work: i64) -> None:
        self._work += work
        if self._work > self._pause_at:
            self._pause_at = self._work + MANY_STEPS
            allow_interrupts()
