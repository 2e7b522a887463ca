"""Lists as splay trees."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from ..core.interfaces import Lists, same_list
from .binary import NIL, PARENT, RIGHT, check_trees, node_of, single_nodes

OTHER_SIDE: Final = 1  # side ^ OTHER_SIDE swaps LEFT and RIGHT


def splay(cells: vec[i32], node: i64) -> None:
    """Rotate `node` to the root. The root's negative PARENT cell moves up with it."""
    parent = i64(cells[node + PARENT])
    while parent > 0:
        side = i64(cells[parent + RIGHT] == i32(node))  # LEFT is 0 and RIGHT is 1: no branch
        other = side ^ OTHER_SIDE
        grandparent = i64(cells[parent + PARENT])
        inner = i64(cells[node + other])
        cells[parent + side] = i32(inner)
        cells[inner + PARENT] = i32(parent)
        cells[node + other] = i32(parent)
        cells[parent + PARENT] = i32(node)
        if grandparent <= 0:
            parent = grandparent
            break
        # The second rotation is fused in, so `node` is attached above only once per pair.
        above = i64(cells[grandparent + PARENT])
        if cells[grandparent + side] == i32(parent):
            middle = i64(cells[parent + other])
            cells[grandparent + side] = i32(middle)
            cells[parent + other] = i32(grandparent)
            cells[grandparent + PARENT] = i32(parent)
        else:
            middle = i64(cells[node + side])
            cells[grandparent + other] = i32(middle)
            cells[node + side] = i32(grandparent)
            cells[grandparent + PARENT] = i32(node)
        cells[middle + PARENT] = i32(grandparent)
        if above > 0:
            grandparent_side = i64(cells[above + RIGHT] == i32(grandparent))
            cells[above + grandparent_side] = i32(node)
        parent = above
    cells[node + PARENT] = i32(parent)


@final
class Splay(Lists):
    """One splay tree per list. O(log n) amortized per operation; a single one can take O(n).

    >>> lists = Splay(3)
    >>> lists.union(2, 0)
    >>> lists.find(2)
    0
    """

    def __init__(self, size: i64) -> None:
        self._cells = single_nodes(size)

    def find(self, x: i64) -> i64:
        """Return the last element of x's list, in O(log n) amortized."""
        cells = self._cells
        node = node_of(x)
        splay(cells, node)
        return ~i64(cells[node + PARENT])

    def union(self, x: i64, y: i64) -> None:
        """Put y's list after x's, in O(log n) amortized."""
        cells = self._cells
        last = node_of(x)
        splay(cells, last)
        last = node_of(~i64(cells[last + PARENT]))
        splay(cells, last)
        node = node_of(y)
        splay(cells, node)
        if cells[last + PARENT] > 0 or last == node:
            raise same_list(x, y)
        cells[last + PARENT] = cells[node + PARENT]
        cells[last + RIGHT] = i32(node)
        cells[node + PARENT] = i32(last)

    def split(self, x: i64) -> None:
        """Cut x's list after x, in O(log n) amortized."""
        cells = self._cells
        node = node_of(x)
        splay(cells, node)
        rest = i64(cells[node + RIGHT])
        cells[rest + PARENT] = cells[node + PARENT]
        cells[node + RIGHT] = NIL
        cells[node + PARENT] = i32(~x)

    def _check(self) -> None:
        check_trees(self._cells)
