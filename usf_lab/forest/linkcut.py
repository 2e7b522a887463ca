"""Sleator and Tarjan's link-cut trees, the established tool for a changing forest.

Each preferred path is a splay tree, with the vertex nearest the root leftmost. A splay root's
PARENT cell holds ~v, where v is the vertex that the path hangs from. A path that hangs from
nothing names the extra vertex `size`, which counts as deleted.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from ..core.arrays import ints
from ..core.interfaces import Trees
from ..structures.binary import EXTRA, LEFT, NIL, PARENT, RIGHT, WIDTH, element_of, node_of
from ..structures.splay import splay

DELETED: Final = EXTRA


def _expose(cells: vec[i32], node: i64) -> i64:
    """Put `node` on one path with its root, and return the top of that path's splay tree."""
    splay(cells, node)
    while True:
        above = node_of(~i64(cells[node + PARENT]))
        if cells[above + DELETED]:
            return node
        splay(cells, above)
        cells[i64(cells[above + RIGHT]) + PARENT] = cells[node + PARENT]
        cells[above + RIGHT] = i32(node)
        cells[node + PARENT] = i32(above)
        node = above


@final
class LinkCut(Trees):
    """Link-cut trees. O(log n) amortized per operation; a single one can take O(n).

    >>> forest = LinkCut(3)
    >>> forest.link(0, 2)
    >>> forest.find_root(0)
    2
    """

    def __init__(self, size: i64) -> None:
        cells = ints(node_of(size + 1), NIL)
        for vertex in range(size):
            cells[node_of(vertex) + PARENT] = i32(~size)
        cells[node_of(size) + DELETED] = 1
        self._cells = cells

    def find_root(self, vertex: i64) -> i64:
        """Return the root above the vertex, in O(log n) amortized."""
        cells = self._cells
        node = node_of(vertex)
        if _expose(cells, node) != node:
            splay(cells, node)
        while cells[node + LEFT] != NIL:
            node = i64(cells[node + LEFT])
        splay(cells, node)
        return element_of(node)

    def link(self, root: i64, parent: i64) -> None:
        """Make the root a child of `parent`, in O(log n) amortized."""
        cells = self._cells
        node = node_of(root)
        splay(cells, node)
        # The amortized bound needs `parent` on top before it gains weight.
        _expose(cells, node_of(parent))
        splay(cells, node_of(parent))
        cells[node + PARENT] = i32(~parent)

    def delete(self, root: i64) -> None:
        """Mark the root deleted, in O(log n) amortized. Its children then hang from nothing."""
        cells = self._cells
        node = node_of(root)
        splay(cells, node)
        cells[i64(cells[node + RIGHT]) + PARENT] = i32(~root)
        cells[node + RIGHT] = NIL
        cells[node + DELETED] = 1

    def _check(self) -> None:
        cells = self._cells
        for node in range(node_of(0), len(cells) - WIDTH, WIDTH):
            for cell in range(node + LEFT, node + RIGHT + 1):
                child = i64(cells[cell])
                if child != NIL:
                    assert i64(cells[child + PARENT]) == node, "a child names another parent"
                    assert not cells[child + DELETED], "a deleted vertex is still on a path"
