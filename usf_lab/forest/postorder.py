"""The paper's forest (section 3): each tree is one Union-Split-Find list, in postorder."""

from typing import final

from mypy_extensions import i32, i64

from ..core.arrays import NONE, counting, flags, ints
from ..core.interfaces import Lists, Trees


@final
class PostorderForest(Trees):
    """A forest over any backend. A root is last in its list, so a find gives a vertex's root."""

    def __init__(self, size: i64, lists: Lists) -> None:
        self._lists = lists
        # A circular copy of each list gives a vertex's neighbours in O(1).
        self._next = counting(size)
        self._previous = counting(size)
        self._has_parent = flags(size)
        self._last_child = ints(size, NONE)
        self._older_sibling = ints(size, NONE)
        self.unions: i64 = 0
        self.splits: i64 = 0

    def find_root(self, vertex: i64) -> i64:
        """Return the root, by one find."""
        return self._lists.find(vertex)

    def link(self, root: i64, parent: i64) -> None:
        """Splice the list of `root` in just before `parent`: at most one split and two unions."""
        before = i64(self._previous[parent])
        if self._has_parent[before]:  # else the circle has wrapped round: `parent` is first
            self._lists.split(before)
            self._lists.union(before, root)
            self.splits += 1
            self.unions += 1
        self._lists.union(root, parent)
        self.unions += 1
        self._connect(before, i64(self._next[root]))
        self._connect(root, parent)
        self._has_parent[root] = 1
        self._older_sibling[root] = self._last_child[parent]
        self._last_child[parent] = i32(root)

    def delete(self, root: i64) -> None:
        """Remove a root, by one split after each child."""
        child = i64(self._last_child[root])
        while child != NONE:
            older = i64(self._older_sibling[child])
            self._lists.split(child)
            self.splits += 1
            self._connect(child, i64(self._next[root if older == NONE else older]))
            self._has_parent[child] = 0
            child = older

    def _connect(self, before: i64, after: i64) -> None:
        self._next[before] = i32(after)
        self._previous[after] = i32(before)
