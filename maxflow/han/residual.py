"""The residual graph that the steps work on, in machine integers."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from usf_lab.arrays import NONE, accumulate, ints, longs


@final
class Residual:
    """Vertex v has the arcs first[v] .. first[v+1]-1, and `mate` is each arc's reverse.

    All the input arcs between two vertices become one such pair, as the n^(2/3) bound requires.
    `slot` gives the arc that each input arc went into. An input arc that can carry nothing useful
    (a loop, one into the source or one out of the sink) gets the slot `arcs`, one past the last.
    """

    def __init__(self, size: i64, tails: vec[i32], heads: vec[i32], source: i64, sink: i64) -> None:
        self.size = size
        self.source = source
        self.sink = sink
        self.first = ints(size + 1, 0)
        self.slot = ints(len(tails), NONE)
        group_first, grouped = _group_by_lower_end(size, tails, heads, source, sink)
        self.arcs = _count_pairs(self.first, group_first, grouped, tails, heads) * 2
        self.head = ints(self.arcs, 0)
        self.mate = ints(self.arcs, 0)
        # Each arc's residual capacity, and a copy of its mate's, which spares a search from the
        # sink one cache miss per arc.
        self.forward = longs(0, 0)
        self.backward = longs(self.arcs, 0)
        self._place_pairs(group_first, grouped, tails, heads)

    def load(self, capacities: vec[i64]) -> None:
        mate = self.mate
        backward = self.backward
        for arc in range(self.arcs):
            backward[arc] = capacities[i64(mate[arc])]
        self.forward = capacities

    def push(self, arc: i64, amount: i64) -> None:
        mate = i64(self.mate[arc])
        ahead = self.forward[arc] - amount
        behind = self.backward[arc] + amount
        self.forward[arc] = ahead
        self.backward[arc] = behind
        self.forward[mate] = behind
        self.backward[mate] = ahead

    def _place_pairs(
        self, group_first: vec[i32], grouped: vec[i32], tails: vec[i32], heads: vec[i32]
    ) -> None:
        first = self.first
        head = self.head
        mate = self.mate
        slot = self.slot
        free = first[:]
        latest = ints(self.size, NONE)  # the newest arc into each vertex from a lower one
        for low in range(self.size):
            for index in range(i64(group_first[low]), i64(group_first[low + 1])):
                given = i64(grouped[index])
                tail = i64(tails[given])
                high = tail + i64(heads[given]) - low
                up = latest[high]
                if up < first[low]:
                    up = free[low]
                    down = free[high]
                    free[low] = up + 1
                    free[high] = down + 1
                    latest[high] = up
                    head[i64(up)] = i32(high)
                    head[i64(down)] = i32(low)
                    mate[i64(up)] = down
                    mate[i64(down)] = up
                slot[given] = up if tail == low else mate[i64(up)]
        for given in range(len(slot)):
            if slot[given] == NONE:
                slot[given] = i32(self.arcs)


def _group_by_lower_end(
    size: i64, tails: vec[i32], heads: vec[i32], source: i64, sink: i64
) -> tuple[vec[i32], vec[i32]]:
    """Counting-sort the input arcs; the useless ones go in a last group of their own."""
    first = ints(size + 1, 0)
    for arc in range(len(tails)):
        first[_group(i64(tails[arc]), i64(heads[arc]), size, source, sink)] += 1
    accumulate(first)
    grouped = ints(len(tails), 0)
    for arc in range(len(tails) - 1, -1, -1):
        group = _group(i64(tails[arc]), i64(heads[arc]), size, source, sink)
        place = first[group] - 1
        first[group] = place
        grouped[i64(place)] = i32(arc)
    return first, grouped


def _group(tail: i64, head: i64, size: i64, source: i64, sink: i64) -> i64:
    return size if tail == head or head == source or tail == sink else min(tail, head)


def _count_pairs(
    first: vec[i32], group_first: vec[i32], grouped: vec[i32], tails: vec[i32], heads: vec[i32]
) -> i64:
    """Fill in `first` from the number of distinct neighbours that each vertex has."""
    size = len(first) - 1
    seen_from = ints(size, NONE)
    for low in range(size):
        degree: i32 = 0
        for index in range(i64(group_first[low]), i64(group_first[low + 1])):
            given = i64(grouped[index])
            high = i64(tails[given]) + i64(heads[given]) - low
            if seen_from[high] != i32(low):
                seen_from[high] = i32(low)
                first[high + 1] += 1
                degree += 1
        first[low + 1] += degree
    accumulate(first)
    return i64(first[size]) >> 1
