"""A forest of plain parent pointers, the control that has no structure at all."""

from typing import Final, final

from mypy_extensions import i32, i64

from ..core.arrays import NONE, ints
from ..core.interfaces import Trees
from ..core.interrupts import MANY_STEPS, allow_interrupts

DELETED: Final = -2


@final
class Walk(Trees):
    """Parent pointers. Link and delete take O(1), and find_root the vertex's depth: O(n).

    >>> forest = Walk(3)
    >>> forest.link(0, 2)
    >>> forest.find_root(0)
    2
    """

    def __init__(self, size: i64) -> None:
        self._parent = ints(size, NONE)
        self.steps: i64 = 0  # pointers followed

    def find_root(self, vertex: i64) -> i64:
        """Return the root above the vertex, in O(its depth)."""
        parents = self._parent
        steps: i64 = 0
        parent = i64(parents[vertex])
        while parent != NONE:
            above = i64(parents[parent])
            if above == DELETED:
                break
            vertex = parent
            parent = above
            steps += 1
        self.steps += steps
        if steps > MANY_STEPS:
            allow_interrupts()
        return vertex

    def link(self, root: i64, parent: i64) -> None:
        """Make the root a child of `parent`, in O(1)."""
        self._parent[root] = i32(parent)

    def delete(self, root: i64) -> None:
        """Remove the root, in O(1)."""
        self._parent[root] = DELETED
