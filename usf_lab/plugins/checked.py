"""Structures for use by hand: the same three methods, with their arguments checked.

A compiled or native structure cannot be copied as it stands. So each of these keeps a plain record
of its lists or trees, and a copy or a pickle builds a new structure from that.
"""

from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..core.arguments import checked_index, checked_size
from ..core.arrays import NONE
from ..core.contract import BackendSpec, Implementation, RootedForest, UnionSplitFind
from ..core.interfaces import same_list
from .lookup import DEFAULT_BACKEND, make_lists, make_trees, resolve_structure


class CheckedLists:
    def __init__(self, size: int, backend: Implementation) -> None:
        self._size = size
        self._backend = backend
        self._lists = make_lists(backend, size)
        self._next = np.arange(size, dtype=np.int32).data  # a last element's is its list's first
        self._is_last = bytearray([True]) * size

    def __len__(self) -> int:
        return self._size

    def find(self, x: int) -> int:
        """Return the last element of x's list, at the cost of the backend's find."""
        return self._lists.find(checked_index(x, self._size, "element"))

    def union(self, x: int, y: int) -> None:
        """Put y's list after x's, at the cost of the backend's union and two finds."""
        last_of_x, last_of_y = self.find(x), self.find(y)
        if last_of_x == last_of_y:
            raise same_list(int(x), int(y))
        self._lists.union(int(x), int(y))
        self._swap_next(last_of_x, last_of_y)
        self._is_last[last_of_x] = False

    def split(self, x: int) -> None:
        """Cut x's list after x, at the cost of the backend's split and a find."""
        x = checked_index(x, self._size, "element")
        last = self._lists.find(x)
        self._lists.split(x)
        self._swap_next(x, last)
        self._is_last[x] = True

    def __reduce__(self) -> tuple[Any, ...]:
        return CheckedLists, (self._size, self._backend), list(self._long_lists())

    def __setstate__(self, lists: list[list[int]]) -> None:
        for parts in lists:
            while len(parts) > 1:  # in pairs, so that a union that takes O(n) is seldom long
                for x, y in zip(parts[::2], parts[1::2], strict=False):
                    self.union(x, y)
                parts = parts[::2]

    def _long_lists(self) -> Iterator[list[int]]:
        """Yield each list of two elements or more, in order."""
        for last, following in enumerate(self._next):
            if self._is_last[last] and following != last:
                members = [following]
                while members[-1] != last:
                    members.append(self._next[members[-1]])
                yield members

    def _swap_next(self, x: int, y: int) -> None:
        """Join two circles into one, or cut one in two."""
        self._next[x], self._next[y] = self._next[y], self._next[x]


class CheckedTrees:
    def __init__(self, size: int, backend: Implementation) -> None:
        self._backend = backend
        self._trees = make_trees(backend, size)
        self._parent = array("i", [NONE]) * size
        self._deleted = bytearray(size)

    def find_root(self, vertex: int) -> int:
        """Return the root above the vertex, at the cost of the forest's find_root."""
        vertex = checked_index(vertex, len(self._deleted), "vertex")
        if self._deleted[vertex]:
            raise ValueError(f"vertex {vertex} has been deleted")
        return self._trees.find_root(vertex)

    def link(self, root: int, parent: int) -> None:
        """Make the root a child of `parent`, at the cost of the forest's link and two finds."""
        self._require_root(root)
        if self.find_root(parent) == root:
            raise ValueError(f"link({root}, {parent}): the two are already in one tree")
        self._trees.link(int(root), int(parent))
        self._parent[root] = parent

    def delete(self, root: int) -> None:
        """Remove the root, at the cost of the forest's delete and a find."""
        self._require_root(root)
        self._trees.delete(int(root))
        self._deleted[root] = True

    def __reduce__(self) -> tuple[Any, ...]:
        state = list(self._parent), bytes(self._deleted)
        return CheckedTrees, (len(self._deleted), self._backend), state

    def __setstate__(self, state: tuple[list[int], bytes]) -> None:
        parents, deleted = state
        for vertex, parent in enumerate(parents):
            if deleted[vertex]:
                self.delete(vertex)
            elif parent != NONE and not deleted[parent]:
                self._trees.link(vertex, parent)
                self._parent[vertex] = parent

    def _require_root(self, vertex: int) -> None:
        if self.find_root(vertex) != vertex:
            raise ValueError(f"vertex {vertex} is not a root")


def create(size: int, backend: BackendSpec = DEFAULT_BACKEND) -> UnionSplitFind:
    """Make `size` lists of one element each.

    An element out of range raises IndexError, and a union within one list ValueError. A copy or
    a pickle has the same lists, in a new structure.

    >>> lists = create(3, backend="btree:degree=16")
    >>> lists.union(2, 0)
    >>> lists.find(2)
    0
    """
    return CheckedLists(checked_size(size), resolve_structure(backend))


def create_forest(size: int, backend: BackendSpec = DEFAULT_BACKEND) -> RootedForest:
    """Make `size` roots, in a forest or in the paper's forest over a backend.

    >>> forest = create_forest(3, backend="linkcut")
    >>> forest.link(0, 2)
    >>> forest.find_root(0)
    2
    """
    return CheckedTrees(checked_size(size), resolve_structure(backend))
