"""Push-relabel (Goldberg and Tarjan, 1988), in Goldberg's partial augment-relabel form of 2008.

Excess is carried towards the sink along distance labels, a few arcs at a time. No path is walked
from end to end, so long paths cost no more than short ones. The labels are swept in waves, from the
highest down. Always taking the highest would stall on excess that is trapped behind a cut.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from usf_lab.core.arrays import NONE, ints
from usf_lab.core.interrupts import MANY_STEPS, allow_interrupts

from ..graph.lengths import HEAD, OPEN, OPEN_BACK
from ..graph.residual import Residual, push_along
from .method import Turn
from .preflow import Preflow

MAX_PATH: Final = 4  # the most arcs that excess moves at once
RELABEL_WORK: Final = 12  # what a relabel costs beyond its scan, in arcs


@final
class PushRelabel:
    """A preflow and its labels.

    The source's arcs are filled at the start. If that could overflow a sum, the source is instead
    an ordinary vertex with `bound` as its excess. A vertex that cannot reach the sink has the label
    `size`.
    """

    def __init__(self, graph: Residual, bound: i64) -> None:
        size = graph.size
        self._graph = graph
        self.work = graph.mark_open_arcs()  # in arcs scanned
        self._preflow = Preflow(graph, is_backwards=False)
        self.link = graph.link
        self.room = graph.room
        self.excess = self._preflow.excess
        self._preflow.fill_first_arcs(bound)
        self._label = ints(size, 0)
        self._current = ints(size, 0)  # none of a vertex's earlier arcs leads down
        # The vertices of label k form a bucket: a circular list with the sentinel `size + k`.
        self._next = ints(2 * size + 1, 0)
        self._previous = ints(2 * size + 1, 0)
        # The active vertices of each label, which are those with excess, also form a stack.
        self._top_active = ints(size + 1, NONE)
        self._next_active = ints(size, NONE)
        self._highest: i64 = size
        # The wave is at one label, on its way down to another. Excess that turns up behind it is
        # left to the next wave.
        self._wave: i64 = 0
        self._wave_end = size
        self._next_wave: i64 = 0
        self._next_wave_end = size
        self._global_relabel_at: i64 = 0  # the work at which a global relabel is due
        self._path = ints(MAX_PATH, 0)
        self.is_finished = False  # no more excess can reach the sink

    def take_turn(self, length: i64, work_left: i64, bound: i64) -> Turn:
        """Find a maximum flow in one turn, or give up after `work_left` and add nothing."""
        while self.work <= work_left and not self.is_finished:
            if self.work >= self._global_relabel_at:
                self._global_relabel()
            self._discharge(min(self.work + length, work_left + 1, self.work + MANY_STEPS))
            allow_interrupts()
        return self._preflow.end_turn(self.is_finished, self.work, work_left)

    def _global_relabel(self) -> None:
        """Set exact labels by a breadth-first search from the sink. The buckets are its queue."""
        graph = self._graph
        size = graph.size
        first = graph.first
        link = self.link
        label = self._label
        current = self._current
        following = self._next
        previous = self._previous
        for vertex in range(size):
            label[vertex] = i32(size)
            current[vertex] = first[vertex]
        for level in range(self._highest + 1):
            self._top_active[level] = NONE
            following[size + level] = i32(size + level)
            previous[size + level] = i32(size + level)
        label[graph.sink] = 0
        _append_to_bucket(following, previous, graph.sink, size)
        self._wave = self._next_wave = 0
        self._wave_end = self._next_wave_end = size
        work = size
        pause_at = work + MANY_STEPS
        level = 0
        while i64(following[size + level]) < size:
            vertex = i64(following[size + level])
            level += 1
            while vertex < size:
                work += i64(first[vertex + 1] - first[vertex])
                for arc in range(i64(first[vertex]), i64(first[vertex + 1])):
                    neighbour = i64(link[arc]) >> HEAD
                    if link[arc] & OPEN_BACK and i64(label[neighbour]) == size:
                        label[neighbour] = i32(level)
                        _append_to_bucket(following, previous, neighbour, size + level)
                        if self.excess[neighbour] > 0:
                            self._activate(neighbour, level)
                vertex = i64(following[vertex])
                if work > pause_at:
                    pause_at = work + MANY_STEPS
                    allow_interrupts()
        self._highest = level - 1
        self.work += work
        self._global_relabel_at = self.work + 3 * graph.arcs // 2 + 9 * size

    def _activate(self, vertex: i64, level: i64) -> None:
        self._next_active[vertex] = self._top_active[level]
        self._top_active[level] = i32(vertex)
        if level > self._wave:
            self._next_wave = max(self._next_wave, level)
            self._next_wave_end = min(self._next_wave_end, level)
        else:
            self._wave_end = min(self._wave_end, level)

    def _discharge(self, stop: i64) -> None:
        """Discharge the wave's vertices, each until it has no excess or cannot reach the sink."""
        graph = self._graph
        first = graph.first
        mate = graph.mate
        link = self.link
        room = self.room
        excess = self.excess
        label = self._label
        current = self._current
        path = self._path
        start: i64 = NONE
        while self.work < stop:
            if start == NONE:
                start = self._take_active()
                if start == NONE:
                    self.is_finished = True
                    return
            length = self._find_path(first, link, excess, label, current, path, start)
            vertex = start
            for position in range(length):
                arc = i64(path[position])
                head = i64(link[arc]) >> HEAD
                amount = min(excess[vertex], room[arc])
                push_along(link, room, arc, i64(mate[arc]), amount)
                excess[vertex] -= amount
                if position > 0 and excess[vertex] > 0:
                    self._activate(vertex, i64(label[vertex]))
                if position == length - 1 and excess[head] == 0 and head != graph.sink:
                    self._activate(head, i64(label[head]))
                excess[head] += amount
                vertex = head
            self.work += 2 * length
            if excess[start] == 0 or i64(label[start]) == graph.size:
                start = NONE
        if start != NONE:
            self._activate(start, i64(label[start]))

    def _take_active(self) -> i64:
        """Pop the wave's next vertex with excess, or return NONE if there is none anywhere."""
        while self._top_active[self._wave] == NONE:
            self.work += 1
            if self._wave > self._wave_end:
                self._wave -= 1
            elif self._next_wave == 0:
                return NONE
            else:
                self._wave = self._next_wave
                self._wave_end = self._next_wave_end
                self._next_wave = 0
                self._next_wave_end = self._graph.size
        vertex = i64(self._top_active[self._wave])
        self._top_active[self._wave] = self._next_active[vertex]
        return vertex

    def _find_path(
        self,
        first: vec[i32],
        link: vec[i32],
        excess: vec[i64],
        label: vec[i32],
        current: vec[i32],
        path: vec[i32],
        start: i64,
    ) -> i64:
        """Fill `path` with admissible arcs from `start`, and return how many there are.

        The path ends at the sink, at a vertex with excess, or after MAX_PATH arcs. Each dead end on
        the way is relabelled. If `start` is one, the answer is 0.
        """
        vertex = start
        length: i64 = 0
        while True:
            below = label[vertex] - 1
            arc = i64(current[vertex])
            end = i64(first[vertex + 1])
            self.work += 1 - arc  # with the line after the loop, this counts the arcs scanned
            while arc < end and not (link[arc] & OPEN and label[i64(link[arc]) >> HEAD] == below):
                arc += 1
            self.work += arc
            if arc < end:
                current[vertex] = i32(arc)
                path[length] = i32(arc)
                length += 1
                vertex = i64(link[arc]) >> HEAD
                if length == MAX_PATH or below == 0 or excess[vertex] > 0:
                    return length
            else:
                left_a_gap = not self._relabel(first, link, label, current, vertex)
                if left_a_gap or length == 0:
                    return 0
                length -= 1
                vertex = i64(link[i64(path[length - 1])]) >> HEAD if length > 0 else start

    def _relabel(
        self, first: vec[i32], link: vec[i32], label: vec[i32], current: vec[i32], vertex: i64
    ) -> bool:
        """Raise a vertex that has no arc down. Return False if that left a gap."""
        size = self._graph.size
        following = self._next
        previous = self._previous
        after = following[vertex]
        before = previous[vertex]
        if after == before:  # both are the sentinel, so the vertex is alone in its bucket
            self._gap_relabel(i64(label[vertex]))
            return False
        following[i64(before)] = after
        previous[i64(after)] = before
        least = size - 1
        for arc in range(i64(first[vertex]), i64(first[vertex + 1])):
            if link[arc] & OPEN and i64(label[i64(link[arc]) >> HEAD]) < least:
                least = i64(label[i64(link[arc]) >> HEAD])
                current[vertex] = i32(arc)
        self.work += RELABEL_WORK + i64(first[vertex + 1] - first[vertex])
        label[vertex] = i32(least + 1)
        if least + 1 < size:
            _append_to_bucket(following, previous, vertex, size + least + 1)
            self._highest = max(self._highest, least + 1)
        return True

    def _gap_relabel(self, gap: i64) -> None:
        """Give up on every vertex from the label `gap` upwards, since none can reach the sink."""
        size = self._graph.size
        label = self._label
        following = self._next
        for level in range(gap, self._highest + 1):
            vertex = i64(following[size + level])
            while vertex < size:
                label[vertex] = i32(size)
                vertex = i64(following[vertex])
                self.work += 1
            following[size + level] = i32(size + level)
            self._previous[size + level] = i32(size + level)
            self._top_active[level] = NONE
        self._highest = gap - 1


def _append_to_bucket(following: vec[i32], previous: vec[i32], vertex: i64, bucket: i64) -> None:
    """Put a vertex last in a bucket."""
    last = previous[bucket]
    following[i64(last)] = i32(vertex)
    previous[vertex] = last
    following[vertex] = i32(bucket)
    previous[bucket] = i32(vertex)
