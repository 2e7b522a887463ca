"""The public Reach solver."""

from array import array
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.arguments import checked_index, checked_size, integer_array, require_within, to_vec
from ..core.arrays import NONE
from ..core.contract import BackendSpec, Implementation
from ..plugins.lookup import DEFAULT_BACKEND, make_trees, resolve_structure
from .condensed import CondensedReach


def checked_graph(size: int, arcs: Any, targets: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    """Check the graph, and return its arcs and targets, less the arcs that leave a target."""
    pairs = integer_array(arcs, "arcs", columns=2)
    target_array = integer_array(targets, "targets")
    require_within(pairs, size, "arcs")
    require_within(target_array, size, "targets")
    is_target = np.zeros(size, bool)
    is_target[target_array] = True
    return pairs[~is_target[pairs[:, 0]]], target_array


def condense(
    size: int, arcs: NDArray[Any], targets: NDArray[Any], backend: Implementation
) -> CondensedReach:
    tails, heads = to_vec(arcs[:, 0]), to_vec(arcs[:, 1])
    make_forest = partial(make_trees, backend)
    return CondensedReach(size, tails, heads, to_vec(targets), make_forest, backend.name)


class Reach:
    """Online queries for a reachable target, while targets are deleted (section 3).

    With n vertices and m arcs, making it takes O(n + m). Then q queries and deletions take
    O((m + q) log n) in all on a logarithmic backend. On `tiers`, log n falls to at most
    log n / log log n. A copy or a pickle goes on to give the same answers.

    >>> reach = Reach(4, [(0, 1), (1, 0), (1, 2), (1, 3)], targets=[2, 3])
    >>> reach.query(0)
    2
    >>> reach.delete(2)
    >>> reach.query(0)
    3
    """

    def __init__(
        self,
        size: int,
        arcs: Iterable[tuple[int, int]] | NDArray[Any],
        targets: Iterable[int] | NDArray[Any],
        backend: BackendSpec = DEFAULT_BACKEND,
    ) -> None:
        self._size = checked_size(size)
        pairs, target_array = checked_graph(self._size, arcs, targets)
        self._graph = pairs.astype(np.int32), target_array.astype(np.int32)
        self._backend = resolve_structure(backend)
        self._reach = condense(self._size, *self._graph, self._backend)
        # The calls that changed the forest, for a copy to repeat: v for a query, ~u for a deletion.
        self._changes = array("i")

    def query(self, v: int) -> int | None:
        """Return a live target that v reaches without passing a deleted one, or None.

        It takes O(1) calls on the backend, amortized over the arcs. A single query can make O(m).
        """
        v = checked_index(v, self._size, "vertex")
        search = self._reach.search
        before = search.links + search.deletes
        target = self._reach.query(v)
        if search.links + search.deletes != before:
            self._changes.append(v)
        return None if target == NONE else target

    def delete(self, u: int) -> None:
        """Remove the live target u from the graph, by one split for each arc linked to it."""
        u = checked_index(u, self._size, "vertex")
        if not self._reach.delete(u):
            raise ValueError(f"vertex {u} is not a target, or has been deleted already")
        self._changes.append(~u)

    def __reduce__(self) -> tuple[Any, ...]:
        search = self._reach.search
        state = list(self._changes), search.queries, search.finds
        return Reach, (self._size, *self._graph, self._backend), state

    def __setstate__(self, state: tuple[list[int], int, int]) -> None:
        changes, queries, finds = state
        for change in changes:
            if change < 0:
                self.delete(~change)
            else:
                self.query(change)
        self._reach.search.queries, self._reach.search.finds = queries, finds

    @property
    def stats(self) -> dict[str, int]:
        """Count the queries so far, and the calls that they made on the forest and the backend."""
        return self._reach.search.counts()
