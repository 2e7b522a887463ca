"""Binary lengths, distance labels and canonical cuts (section 4)."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64, u8

from usf_lab.arrays import NONE, flags, ints

from .residual import Residual

FAR: Final = 1 << 30  # the distance of a vertex that has not been reached
PLENTY: Final = 1 << 61  # more than any residual capacity; sums stop growing here


def is_zero_length(forward: i64, backward: i64, delta: i64) -> bool:
    """Whether an arc within one level has length 0: it holds 3Δ, or is special."""
    return forward >= 3 * delta or (forward >= 2 * delta and backward >= 3 * delta)


@final
class Wave:
    """A 0-1 breadth-first search from one vertex, which advances a level at a time.

    `order[:closed]` holds the finished levels. `_next[:waiting]` holds the vertices one arc beyond
    them, whose distances are set already and can only fall to the coming level.
    """

    def __init__(self, size: i64) -> None:
        self.distance = ints(size, FAR)
        self.order = ints(size + 1, 0)
        self.closed: i64 = 0
        self.level: i64 = NONE
        self.level_start: i64 = 0
        self._next = ints(size + 1, 0)
        self.waiting: i64 = 0
        self.scanned: i64 = 0

    def restart(self, origin: i64) -> None:
        distance = self.distance
        order = self.order
        if self.closed * 8 > len(distance):  # a plain fill is then the quicker way to forget
            for vertex in range(len(distance)):
                distance[vertex] = FAR
        else:
            for index in range(self.closed):
                distance[i64(order[index])] = FAR
            for index in range(self.waiting):
                distance[i64(self._next[index])] = FAR
        self.closed = 0
        self.level = NONE
        self.scanned = 0
        self._next[0] = i32(origin)
        self.waiting = 1
        distance[origin] = 0

    def advance(self, graph: Residual, capacity: vec[i64], wide: i64, other: vec[i32]) -> bool:
        """Finish the next level, and say whether it has a vertex with a distance in `other`."""
        first = graph.first
        head = graph.head
        distance = self.distance
        order = self.order
        following = self._next
        level = self.level + 1
        position = self.closed
        end = position
        for index in range(self.waiting):
            order[end] = following[index]
            end += i64(i64(distance[i64(following[index])]) == level)
        self.level_start = position
        waiting: i64 = 0
        scanned: i64 = 0
        nearest: i32 = FAR
        while position < end:
            vertex = i64(order[position])
            position += 1
            nearest = min(nearest, other[vertex])
            start = i64(first[vertex])
            stop = i64(first[vertex + 1])
            scanned += stop - start
            for arc in range(start, stop):
                room = capacity[arc]
                neighbour = i64(head[arc])
                known = i64(distance[neighbour])
                # Whether a neighbour is new cannot be predicted, so neither case branches on it.
                if room >= wide:
                    order[end] = i32(neighbour)
                    end += i64(known > level)
                    distance[neighbour] = i32(min(known, level))
                else:
                    is_new = i64(room > 0) & (known >> 30)
                    following[waiting] = i32(neighbour)
                    waiting += is_new
                    distance[neighbour] = i32(known - is_new * (FAR - level - 1))
        self.level = level
        self.closed = end
        self.waiting = waiting
        self.scanned += scanned
        return nearest != FAR


@final
class Labels:
    """`level[v]` is v's distance to the sink, at least for every v on a shortest path."""

    def __init__(self, graph: Residual) -> None:
        self._graph = graph
        self._from_sink = Wave(graph.size)
        self._from_source = Wave(graph.size)
        self._traced = ints(graph.size + 1, 0)
        self._traced_count: i64 = 0
        self.level = self._from_sink.distance

    def measure(self, delta: i64, both_ends: bool) -> i64:
        """Label the graph and return d(s), or NONE if the sink is out of reach. O(m).

        From the sink alone, every vertex as near as the source gets its label. From both ends,
        the search grows where its frontier is smaller, and meets in the middle.
        """
        graph = self._graph
        near = self._from_sink
        far = self._from_source
        for index in range(self._traced_count):
            self.level[i64(self._traced[index])] = FAR
        self._traced_count = 0
        near.restart(graph.sink)
        far.restart(graph.source)
        met = False
        while not met:
            if near.waiting == 0 or far.waiting == 0:
                return NONE
            # What the source's wave covers must be traced back as well, so it has to be well ahead.
            if both_ends and near.level >= 0 and 2 * far.waiting < near.waiting:
                met = far.advance(graph, graph.forward, 3 * delta, near.distance)
            else:
                met = near.advance(graph, graph.backward, 3 * delta, far.distance)
        distance = near.level + far.level + 1
        if far.level >= 0:
            self._trace_back(distance, 3 * delta)
        return distance

    def work(self) -> i64:
        """The arcs that the last labelling looked at."""
        return self._from_sink.scanned + self._from_source.scanned

    def _trace_back(self, distance: i64, wide: i64) -> None:
        """Label the vertices of the source's wave that lead on to the sink's."""
        first = self._graph.first
        head = self._graph.head
        backward = self._graph.backward
        level = self.level
        far = self._from_source
        from_source = far.distance
        traced = self._traced
        count: i64 = 0
        for index in range(far.level_start, far.closed):
            traced[count] = far.order[index]
            count += i64(level[i64(far.order[index])] != FAR)
        position: i64 = 0
        while position < count:
            vertex = i64(traced[position])
            position += 1
            own = i64(from_source[vertex])
            for arc in range(i64(first[vertex]), i64(first[vertex + 1])):
                room = backward[arc]
                neighbour = i64(head[arc])
                expected = own - i64(room < wide)
                known = i64(level[neighbour])
                is_new = i64(room > 0) & i64(i64(from_source[neighbour]) == expected) & (known >> 30)
                traced[count] = i32(neighbour)
                count += is_new
                level[neighbour] = i32(known - is_new * (FAR - distance + expected))
        self._traced_count = count

    def smallest_cut(self) -> tuple[i64, i64]:
        """After labelling from the sink alone: the capacity and level of the least canonical cut.

        The cut of level k is the arcs from level k to level k-1. With d(s) = 0 there is none, and
        the answer is (PLENTY, 0).
        """
        first = self._graph.first
        head = self._graph.head
        forward = self._graph.forward
        level = self.level
        wave = self._from_sink
        order = wave.order
        best: i64 = PLENTY
        best_level: i64 = 0
        position = wave.closed - 1
        for own in range(wave.level, 0, -1):
            total: i64 = 0
            while i64(level[i64(order[position])]) == own:
                # The rest of a level that has already lost is only skipped over.
                if total < best:
                    vertex = i64(order[position])
                    for arc in range(i64(first[vertex]), i64(first[vertex + 1])):
                        crosses = i64(i64(level[i64(head[arc])]) < own)
                        total = min(total + crosses * forward[arc], best)
                position -= 1
            if total < best:
                best = total
                best_level = own
        return best, best_level

    def source_side(self, cut_level: i64) -> vec[u8]:
        """Mark the source side of a canonical cut, or with NONE, of the cut that ended a search."""
        side = flags(self._graph.size)
        if cut_level == NONE and self._from_source.waiting == 0:
            for index in range(self._from_source.closed):
                side[i64(self._from_source.order[index])] = 1
            return side
        least = i64(FAR) if cut_level == NONE else cut_level
        for vertex in range(len(side)):
            side[vertex] = u8(i64(self.level[vertex]) >= least)
        return side

    def reachable_from_source(self) -> vec[u8]:
        wave = self._from_source
        wave.restart(self._graph.source)
        while wave.waiting > 0:
            wave.advance(self._graph, self._graph.forward, 1, self.level)
        return self.source_side(NONE)
