"""Routing flow inside the contracted components, as Goldberg and Rao do.

An in-tree gathers a component's surpluses at one root, and an out-tree hands them on to its
deficits. Each tree puts at most Δ on an arc, and a zero-length arc holds at least 2Δ.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from usf_lab.arrays import NONE, flags, ints, longs

from .admissible import Admissible
from .contraction import Contracted
from .labels import is_zero_length
from .residual import Residual


@final
class Tree:
    """A breadth-first tree in one component, grown only as far as its errand needs."""

    def __init__(self, graph: Residual, sign: i64) -> None:
        self._graph = graph
        self._sign = sign  # 1 for the in-tree, which serves surpluses; -1 for the out-tree
        self._order = ints(graph.size, 0)
        self._arc = ints(graph.size, 0)  # by place in the order: the arc from the parent
        self._parent = ints(graph.size, 0)  # likewise: the parent's place
        self._seen = flags(graph.size)
        self._size: i64 = 0

    def grow(
        self,
        root: i64,
        wanted: i64,
        excess: vec[i64],
        node: vec[i32],
        component: vec[i32],
        delta: i64,
    ) -> None:
        """Grow until the tree holds all `wanted` vertices whose excess has its sign."""
        graph = self._graph
        first = graph.first
        head = graph.head
        sign = self._sign
        along = graph.backward if sign > 0 else graph.forward
        against = graph.forward if sign > 0 else graph.backward
        order = self._order
        seen = self._seen
        own = component[i64(node[root])]
        order[0] = i32(root)
        seen[root] = 1
        wanted -= i64(excess[root] * sign > 0)
        size: i64 = 1
        done: i64 = 0
        while wanted > 0 and done < size:
            vertex = i64(order[done])
            for arc in range(i64(first[vertex]), i64(first[vertex + 1])):
                other = i64(head[arc])
                if seen[other] or not is_zero_length(along[arc], against[arc], delta):
                    continue
                if node[other] != NONE and component[i64(node[other])] == own:
                    seen[other] = 1
                    order[size] = i32(other)
                    self._arc[size] = i32(arc)
                    self._parent[size] = i32(done)
                    size += 1
                    wanted -= i64(excess[other] * sign > 0)
            done += 1
        self._size = size

    def drain(self, excess: vec[i64]) -> None:
        """Move every excess of the tree's sign to the root."""
        order = self._order
        sign = self._sign
        carried = longs(self._size, 0)
        for place in range(self._size - 1, 0, -1):
            vertex = i64(order[place])
            self._seen[vertex] = 0
            amount = carried[place]
            if excess[vertex] * sign > 0:
                amount += excess[vertex]
                excess[vertex] = 0
            if amount != 0:
                self._graph.push(i64(self._arc[place]), -amount)
                carried[i64(self._parent[place])] += amount
        self._seen[i64(order[0])] = 0
        excess[i64(order[0])] += carried[0]


@final
class Router:
    def __init__(self, graph: Residual) -> None:
        self._graph = graph
        self._excess = longs(graph.size, 0)
        self._in_tree = Tree(graph, 1)
        self._out_tree = Tree(graph, -1)

    def push(self, arc: i64, amount: i64) -> None:
        """Put flow on an arc between two components."""
        graph = self._graph
        graph.push(arc, amount)
        self._excess[i64(graph.head[arc])] += amount
        self._excess[i64(graph.head[i64(graph.mate[arc])])] -= amount

    def balance(self, admissible: Admissible, contracted: Contracted, value: i64, delta: i64) -> bool:
        """Restore conservation in O(m). Return False if some component's flow does not add up."""
        excess = self._excess
        excess[self._graph.source] += value
        excess[self._graph.sink] -= value
        component = contracted.component
        vertices = admissible.vertex
        surpluses = ints(contracted.size, 0)
        deficits = ints(contracted.size, 0)
        for node in range(admissible.size):
            amount = excess[i64(vertices[node])]
            if amount > 0:
                surpluses[i64(component[node])] += 1
            elif amount < 0:
                deficits[i64(component[node])] += 1
        for node in range(admissible.size):
            root = i64(vertices[node])
            if excess[root] == 0:
                continue
            own = i64(component[node])
            # Both trees are chosen before either changes a capacity.
            self._in_tree.grow(root, i64(surpluses[own]), excess, admissible.node, component, delta)
            self._out_tree.grow(root, i64(deficits[own]), excess, admissible.node, component, delta)
            self._in_tree.drain(excess)
            self._out_tree.drain(excess)
            if excess[root] != 0:
                return False
        return True
