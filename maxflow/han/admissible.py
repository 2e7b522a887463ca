"""The admissible graph (section 2): the arcs on shortest paths, copied out and renumbered."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from usf_lab.arrays import NONE, grown_ints, ints

from .labels import is_zero_length
from .residual import Residual


@final
class Arcs:
    """Node v has the arcs first[v] .. first[v+1]-1; `residual_arc` says which each one is."""

    def __init__(self, first: vec[i32], head: vec[i32], residual_arc: vec[i32]) -> None:
        self.first = first
        self.head = head
        self.residual_arc = residual_arc


@final
class Admissible:
    """The part of the admissible graph that the source reaches. The source is node 0.

    Length-1 arcs are `exits`, since they leave a level; the rest are `zeros`. The arrays outlive
    a step, and only their beginnings are in use.
    """

    def __init__(self, graph: Residual) -> None:
        self._graph = graph
        self.size: i64 = 0
        self.vertex = ints(graph.size + 1, 0)  # by node
        self.node = ints(graph.size, NONE)  # by vertex
        self.exits = Arcs(ints(graph.size + 1, 0), ints(0, 0), ints(0, 0))
        self.zeros = Arcs(ints(graph.size + 1, 0), ints(0, 0), ints(0, 0))

    def collect(self, level: vec[i32], delta: i64) -> None:
        """O(m), and less where few vertices lie on shortest paths."""
        graph = self._graph
        first = graph.first
        head = graph.head
        forward = graph.forward
        backward = graph.backward
        vertices = self.vertex
        nodes = self.node
        exits = self.exits
        zeros = self.zeros
        for node in range(self.size):
            nodes[i64(vertices[node])] = NONE
        vertices[0] = i32(graph.source)
        nodes[graph.source] = 0
        exit_arcs = exits.residual_arc
        zero_arcs = zeros.residual_arc
        size: i64 = 1
        exit_count: i64 = 0
        zero_count: i64 = 0
        done: i64 = 0
        while done < size:
            vertex = i64(vertices[done])
            start = i64(first[vertex])
            stop = i64(first[vertex + 1])
            if exit_count + stop - start > len(exit_arcs):
                exit_arcs = _make_room(exits, exit_count + stop - start)
            if zero_count + stop - start > len(zero_arcs):
                zero_arcs = _make_room(zeros, zero_count + stop - start)
            old_exits = exit_count
            old_zeros = zero_count
            own = level[vertex]
            # Each arc is written down, and kept only if the count moves on: that needs no branch.
            for arc in range(start, stop):
                room = forward[arc]
                other = level[i64(head[arc])]
                exit_arcs[exit_count] = i32(arc)
                exit_count += i64(room > 0) & i64(other < own)
                if room >= 2 * delta:
                    zero_arcs[zero_count] = i32(arc)
                    zero_count += i64(other == own) & i64(is_zero_length(room, backward[arc], delta))
            size = self._number_heads(exits, old_exits, exit_count, size)
            if zero_count > old_zeros:
                size = self._number_heads(zeros, old_zeros, zero_count, size)
            done += 1
            exits.first[done] = i32(exit_count)
            zeros.first[done] = i32(zero_count)
        self.size = size

    def _number_heads(self, arcs: Arcs, start: i64, stop: i64, size: i64) -> i64:
        """Fill in the heads of some new arcs, making nodes as needed; return the new size."""
        for index in range(start, stop):
            vertex = self._graph.head[i64(arcs.residual_arc[index])]
            node = i64(self.node[i64(vertex)])
            is_new = i64(node == NONE)
            node += is_new * (size - NONE)
            self.node[i64(vertex)] = i32(node)
            self.vertex[size] = vertex
            size += is_new
            arcs.head[index] = i32(node)
        return size


def _make_room(arcs: Arcs, needed: i64) -> vec[i32]:
    arcs.head = grown_ints(arcs.head, needed)
    arcs.residual_arc = grown_ints(arcs.residual_arc, needed)
    return arcs.residual_arc
