"""Reach on a graph with cycles: contract them, and search what is left."""

from collections.abc import Callable
from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from ..core.arrays import NONE, Boxed, accumulate, flags, ints
from ..core.interfaces import Trees
from ..core.interrupts import CALL_MASK, allow_interrupts
from .components import Components
from .search import TARGET, Search


@final
class CondensedReach:
    """Reach on the graph of strongly connected components.

    The caller has checked the arguments and dropped the arcs that leave targets. No answer needs
    those arcs, and without them a deletion never breaks up a component.
    """

    def __init__(
        self,
        size: i64,
        boxed_tails: Boxed,
        boxed_heads: Boxed,
        boxed_targets: Boxed,
        make_forest: Callable[[int], Trees],
        name: str,
    ) -> None:
        tails: vec[i32] = boxed_tails
        heads: vec[i32] = boxed_heads
        targets: vec[i32] = boxed_targets
        first = ints(size + 1, 0)
        for tail in tails:
            first[i64(tail)] += 1
        accumulate(first)
        head = ints(len(heads), 0)
        for arc in range(len(tails) - 1, -1, -1):
            first[i64(tails[arc])] -= 1
            head[i64(first[i64(tails[arc])])] = heads[arc]
        allow_interrupts()
        components = Components(size, first, head)
        allow_interrupts()
        first, head, _ = components.contract(first, head)
        self._component = components.of
        self._state = flags(components.count)
        self._target = ints(components.count, NONE)
        for target in targets:
            node = i64(components.of[i64(target)])
            self._state[node] = TARGET
            self._target[node] = target
        forest = make_forest(components.count)
        self.search = Search(first, head, self._state, forest, name)

    def query(self, vertex: i64) -> i64:
        node = self.search.query(i64(self._component[vertex]))
        return i64(NONE) if node == NONE else i64(self._target[node])

    def delete(self, target: i64) -> bool:
        """Delete a target, and return whether it was a live one."""
        node = i64(self._component[target])
        if self._state[node] != TARGET:
            return False
        self.search.delete(node)
        return True

    def run_queries(self, boxed_vertices: Boxed, boxed_deleting: Boxed) -> vec[i32]:
        """Query each vertex in turn, deleting the target found wherever `deleting` is not 0."""
        vertices: vec[i32] = boxed_vertices
        deleting: vec[i32] = boxed_deleting
        answers = ints(len(vertices), NONE)
        for index in range(len(vertices)):
            if (index & CALL_MASK) == 0:
                allow_interrupts()
            target = self.query(i64(vertices[index]))
            answers[index] = i32(target)
            if deleting[index] and target != NONE:
                self.delete(target)
        return answers
