"""A union-find that is repaired after each deletion.

Each vertex points at a node of the union-find, whose set is its tree. A link is a union. A deletion
leaves the old set to the largest subtree, and gives each of the others a new one.
"""

from typing import final

from mypy_extensions import i32, i64

from ..core.arrays import NONE, counting, flags, ints
from ..core.interfaces import Trees
from ..core.interrupts import MANY_STEPS, allow_interrupts


@final
class UnionFind(Trees):
    """Union by rank with path halving. Link and find_root take O(α(n)) amortized.

    A deletion also pays for each vertex of all its subtrees but the largest. That is O(n), and
    Θ(n) amortized where two large trees are linked and parted again and again.

    >>> forest = UnionFind(3)
    >>> forest.link(0, 2)
    >>> forest.find_root(0)
    2
    """

    def __init__(self, size: i64) -> None:
        self._size = size
        self._node = counting(size)
        # The union-find, with as many nodes again for the repairs.
        self._up = counting(2 * size)
        self._rank = flags(2 * size)
        self._root = counting(2 * size)  # the root of a set's tree, kept at the set's top node
        self._used = size
        # The forest itself, for walking a subtree.
        self._parent = ints(size, NONE)
        self._first_child = ints(size, NONE)
        self._next_sibling = ints(size, NONE)
        self._tops = ints(size, 0)  # of the subtrees that a deletion is still walking
        self._cursors = ints(size, 0)
        self.steps: i64 = 0  # nodes climbed and vertices walked
        self._pause_at: i64 = MANY_STEPS

    def find_root(self, vertex: i64) -> i64:
        """Return the root above the vertex, in O(α(n)) amortized."""
        return i64(self._root[self._set_of(vertex)])

    def link(self, root: i64, parent: i64) -> None:
        """Make the root a child of `parent`, in O(α(n)) amortized."""
        lower = self._set_of(root)
        upper = self._set_of(parent)
        rank = self._rank
        if rank[lower] > rank[upper]:
            self._up[upper] = i32(lower)
            self._root[lower] = self._root[upper]
        else:
            self._up[lower] = i32(upper)
            if rank[lower] == rank[upper]:
                rank[upper] += 1
        self._parent[root] = i32(parent)
        self._next_sibling[root] = self._first_child[parent]
        self._first_child[parent] = i32(root)

    def delete(self, root: i64) -> None:
        """Remove the root, in O(n) amortized.

        It walks all the subtrees in turn, a vertex at a time, until only the largest is left.
        """
        if self.steps > self._pause_at:
            self._pause_at = self.steps + MANY_STEPS
            allow_interrupts()
        tops = self._tops
        cursors = self._cursors
        count: i64 = 0
        child = i64(self._first_child[root])
        while child != NONE:
            self._parent[child] = NONE
            tops[count] = i32(child)
            cursors[count] = i32(child)
            count += 1
            child = i64(self._next_sibling[child])
        self.steps += count
        if self._used + count > 2 * self._size:
            self._renumber()
        turn: i64 = 0
        while count > 1:
            following = self._next_in_preorder(i64(cursors[turn]))
            if following == NONE:
                self._give_new_set(i64(tops[turn]))
                count -= 1
                tops[turn] = tops[count]
                cursors[turn] = cursors[count]
            else:
                cursors[turn] = i32(following)
                turn += 1
            if turn >= count:
                turn = 0
        if count == 1:
            self._root[self._set_of(root)] = tops[0]

    def _set_of(self, vertex: i64) -> i64:
        up = self._up
        node = i64(self._node[vertex])
        steps: i64 = 1
        while i64(up[node]) != node:
            up[node] = up[i64(up[node])]
            node = i64(up[node])
            steps += 1
        self.steps += steps
        return node

    def _next_in_preorder(self, vertex: i64) -> i64:
        """Return the next vertex of the tree in preorder, or NONE."""
        self.steps += 1
        if self._first_child[vertex] != NONE:
            return i64(self._first_child[vertex])
        while self._parent[vertex] != NONE:
            if self._next_sibling[vertex] != NONE:
                return i64(self._next_sibling[vertex])
            vertex = i64(self._parent[vertex])
        return NONE

    def _give_new_set(self, top: i64) -> None:
        node = self._used
        self._used += 1
        self._root[node] = i32(top)
        vertex = top
        while vertex != NONE:
            self._node[vertex] = i32(node)
            vertex = self._next_in_preorder(vertex)

    def _renumber(self) -> None:
        """Free the spare nodes: each set becomes the one node with its root's number.

        It takes O(n), but only once n subtrees have been cut off, and each of those was linked.
        """
        for vertex in range(self._size):
            self._node[vertex] = i32(self.find_root(vertex))
        self._up = counting(2 * self._size)
        self._root = counting(2 * self._size)
        self._rank = flags(2 * self._size)
        self._used = self._size
