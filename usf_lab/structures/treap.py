"""Lists as treaps."""

from typing import Final, final

from mypy_extensions import i32, i64

from ..core.interfaces import Lists, same_list
from .binary import EXTRA, LEFT, NIL, PARENT, RIGHT, WIDTH, check_trees, node_of, single_nodes
from .draws import random_bits

PRIORITY: Final = EXTRA


@final
class Treap(Lists):
    """One treap per list. O(log n) expected per operation, over the seed; O(n) at worst.

    >>> lists = Treap(3, seed=7)
    >>> lists.union(2, 0)
    >>> lists.find(2)
    0
    """

    def __init__(self, size: i64, seed: int = 0) -> None:
        cells = single_nodes(size)
        salt: i64 = seed % (1 << 31)
        for element in range(size):
            cells[node_of(element) + PRIORITY] = i32(random_bits(salt, element))
        self._cells = cells

    def find(self, x: i64) -> i64:
        """Return the last element of x's list, in O(log n) expected."""
        cells = self._cells
        above = i64(cells[node_of(x) + PARENT])
        while above > 0:
            above = i64(cells[above + PARENT])
        return ~above

    def union(self, x: i64, y: i64) -> None:
        """Zip the right spine of x's tree with the left spine of y's, in O(log n) expected."""
        cells = self._cells
        left = node_of(x)
        right = node_of(y)
        # Climbing both at once lets their cache misses overlap.
        above_left = i64(cells[left + PARENT])
        above_right = i64(cells[right + PARENT])
        while above_left > 0 and above_right > 0:
            left = above_left
            right = above_right
            above_left = i64(cells[left + PARENT])
            above_right = i64(cells[right + PARENT])
        while above_left > 0:
            left = above_left
            above_left = i64(cells[left + PARENT])
        while above_right > 0:
            right = above_right
            above_right = i64(cells[right + PARENT])
        if left == right:
            raise same_list(x, y)
        parent = above_right
        hole: i64 = NIL + EXTRA  # the cell that awaits a child; at first a spare one
        while left != NIL and right != NIL:
            if cells[left + PRIORITY] >= cells[right + PRIORITY]:
                cells[hole] = i32(left)
                cells[left + PARENT] = i32(parent)
                parent = left
                hole = left + RIGHT
                left = i64(cells[hole])
            else:
                cells[hole] = i32(right)
                cells[right + PARENT] = i32(parent)
                parent = right
                hole = right + LEFT
                right = i64(cells[hole])
        rest = left if right == NIL else right
        cells[hole] = i32(rest)
        cells[rest + PARENT] = i32(parent)

    def split(self, x: i64) -> None:
        """Climb from x, handing each ancestor to the side that it lies on, in O(log n) expected."""
        cells = self._cells
        node = node_of(x)
        left = node
        right = i64(cells[node + RIGHT])
        cells[node + RIGHT] = NIL
        parent = i64(cells[node + PARENT])
        while parent > 0:
            above = i64(cells[parent + PARENT])
            right_cell = parent + RIGHT
            if cells[right_cell] == i32(node):
                cells[right_cell] = i32(left)
                cells[left + PARENT] = i32(parent)
                left = parent
            else:
                cells[parent + LEFT] = i32(right)
                cells[right + PARENT] = i32(parent)
                right = parent
            node = parent
            parent = above
        cells[right + PARENT] = i32(parent)
        cells[left + PARENT] = i32(~x)

    def _check(self) -> None:
        cells = self._cells
        check_trees(cells)
        for node in range(node_of(0), len(cells), WIDTH):
            parent = i64(cells[node + PARENT])
            if parent > 0:
                assert cells[parent + PRIORITY] >= cells[node + PRIORITY], "heap order is broken"
