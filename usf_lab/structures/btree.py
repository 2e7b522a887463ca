"""Lists as B-trees, the structure of the paper's section 3.

The elements are the leaves. Leaves and inner nodes share one array: leaf x is cell x, an inner
node is the offset of its cells, and both start with their parent, so a climb is one load a node.
A root has no parent, so that cell holds ~last, the list's last element, as a negative.
"""

from typing import Final, final

from librt.vecs import extend, vec
from mypy_extensions import i32, i64

from ..core.arrays import NONE, ints, ints_with_room
from ..core.interfaces import Lists, same_list

PARENT: Final = 0
HEIGHT: Final = 1
COUNT: Final = 2
CHILDREN: Final = 3

MAX_DEGREE: Final = 1024
MAX_CELLS: Final = (1 << 31) - 1


def _root(cells: vec[i32], node: i64) -> i64:
    parent = i64(cells[node + PARENT])
    while parent >= 0:
        node = parent
        parent = i64(cells[node + PARENT])
    return node


def _append(cells: vec[i32], node: i64, child: i64) -> None:
    count = cells[node + COUNT]
    cells[node + CHILDREN + i64(count)] = i32(child)
    cells[node + COUNT] = count + 1
    cells[child + PARENT] = i32(node)


def _insert(cells: vec[i32], node: i64, position: i64, child: i64) -> None:
    slot = node + CHILDREN + i64(cells[node + COUNT])
    while slot > node + CHILDREN + position:
        cells[slot] = cells[slot - 1]
        slot -= 1
    cells[slot] = i32(child)
    cells[node + COUNT] += 1
    cells[child + PARENT] = i32(node)


def _move_right(cells: vec[i32], left: i64, right: i64, amount: i64) -> None:
    """Move the last `amount` children of `left` to the front of `right`."""
    slot = right + CHILDREN + i64(cells[right + COUNT])
    while slot > right + CHILDREN:
        slot -= 1
        cells[slot + amount] = cells[slot]
    kept = i64(cells[left + COUNT]) - amount
    for index in range(amount):
        child = cells[left + CHILDREN + kept + index]
        cells[right + CHILDREN + index] = child
        cells[i64(child) + PARENT] = i32(right)
    cells[left + COUNT] = i32(kept)
    cells[right + COUNT] += i32(amount)


def _move_left(cells: vec[i32], left: i64, right: i64, amount: i64) -> None:
    """Move the first `amount` children of `right` to the end of `left`."""
    for index in range(amount):
        _append(cells, left, i64(cells[right + CHILDREN + index]))
    kept = i64(cells[right + COUNT]) - amount
    for slot in range(right + CHILDREN, right + CHILDREN + kept):
        cells[slot] = cells[slot + amount]
    cells[right + COUNT] = i32(kept)


@final
class BTree(Lists):
    """One B-tree per list, each node with at most `degree` children.

    At worst, find takes O(log n / log degree), and union and split `degree` times that. Above
    degree 4, many short lists can outgrow the pool of nodes, and copying it is amortized on top.

    >>> lists = BTree(3, degree=4)
    >>> lists.union(2, 0)
    >>> lists.find(2)
    0
    """

    def __init__(self, size: i64, degree: int = 4) -> None:
        if not 3 <= degree <= MAX_DEGREE:
            raise ValueError(f"degree must be from 3 to {MAX_DEGREE}, not {degree}")
        self._size = size
        self._max_children: i64 = degree
        self._min_children: i64 = (degree + 1) // 2
        self._width: i64 = CHILDREN + degree + 1  # one spare child, held until the node divides
        # One operation takes fewer new nodes than this: a few for each node on a climb.
        self._headroom: i64 = self._width * 4 * (int(size).bit_length() + 1)
        self._used = size
        self._free: i64 = NONE  # freed nodes, chained through PARENT
        # Room for the nodes of one long list, so that no call has to copy the pool.
        most = size + self._width * (size // (self._min_children - 1)) + 2 * self._headroom
        cells = ints_with_room(size + self._headroom, min(most, MAX_CELLS))
        for element in range(size):
            cells[element] = i32(~element)
        self._cells = cells

    def find(self, x: i64) -> i64:
        """Return the last element of x's list, in O(log n / log degree)."""
        cells = self._cells
        return ~i64(cells[_root(cells, x) + PARENT])

    def union(self, x: i64, y: i64) -> None:
        """Put y's list after x's, in O(degree·log n / log degree)."""
        self._reserve()
        cells = self._cells
        left = x
        right = y
        # Climbing both at once lets their cache misses overlap.
        while cells[left + PARENT] >= 0 and cells[right + PARENT] >= 0:
            left = i64(cells[left + PARENT])
            right = i64(cells[right + PARENT])
        left = _root(cells, left)
        right = _root(cells, right)
        if left == right:
            raise same_list(x, y)
        last = cells[right + PARENT]
        cells[self._join(cells, left, right) + PARENT] = last

    def split(self, x: i64) -> None:
        """Cut x's list after x, in O(degree·log n / log degree).

        It climbs from x, cutting each ancestor in two and joining the halves to what is below.
        """
        self._reserve()
        cells = self._cells
        left = x
        right: i64 = NONE
        child = x
        node = i64(cells[x + PARENT])
        while node >= 0:
            above = i64(cells[node + PARENT])
            position: i64 = 0
            while i64(cells[node + CHILDREN + position]) != child:
                position += 1
            after = i64(cells[node + COUNT]) - position - 1
            if after > 0:
                if after == 1:
                    piece = i64(cells[node + CHILDREN + position + 1])
                else:
                    piece = self._new_node(cells, i64(cells[node + HEIGHT]))
                    _move_right(cells, node, piece, after)
                right = piece if right == NONE else self._join(cells, right, piece)
            if position > 1:
                cells[node + COUNT] = i32(position)
                left = self._join(cells, node, left)
            else:
                piece = i64(cells[node + CHILDREN])
                self._release(cells, node)
                if position == 1:
                    left = self._join(cells, piece, left)
            child = node
            node = above
        if right != NONE:
            cells[right + PARENT] = i32(node)
        cells[left + PARENT] = i32(~x)

    def _join(self, cells: vec[i32], left: i64, right: i64) -> i64:
        """Concatenate two trees in time linear in the difference of their heights."""
        left_height = self._height(cells, left)
        right_height = self._height(cells, right)
        if left_height == right_height:
            if left_height > 0 and self._even_out(cells, left, right):
                return left
            return self._new_root(cells, left, right, left_height + 1)
        if left_height > right_height:
            node = left
            for _level in range(left_height - right_height - 1):
                node = i64(cells[node + CHILDREN + i64(cells[node + COUNT]) - 1])
            if right_height > 0 and i64(cells[right + COUNT]) < self._min_children:
                neighbour = i64(cells[node + CHILDREN + i64(cells[node + COUNT]) - 1])
                if self._even_out(cells, neighbour, right):
                    return left
            _append(cells, node, right)
            return self._divide(cells, node, left, True)
        node = right
        for _level in range(right_height - left_height - 1):
            node = i64(cells[node + CHILDREN])
        if (
            left_height > 0
            and i64(cells[left + COUNT]) < self._min_children
            and self._even_out(cells, left, i64(cells[node + CHILDREN]))
        ):
            cells[node + CHILDREN] = i32(left)
            cells[left + PARENT] = i32(node)
            return right
        _insert(cells, node, 0, left)
        return self._divide(cells, node, right, False)

    def _even_out(self, cells: vec[i32], left: i64, right: i64) -> bool:
        """Merge two neighbours into `left` and return True, or else leave neither underfull."""
        left_count = i64(cells[left + COUNT])
        right_count = i64(cells[right + COUNT])
        if left_count + right_count <= self._max_children:
            _move_left(cells, left, right, right_count)
            self._release(cells, right)
            return True
        if left_count < self._min_children:
            _move_left(cells, left, right, self._min_children - left_count)
        elif right_count < self._min_children:
            _move_right(cells, left, right, self._min_children - right_count)
        return False

    def _divide(self, cells: vec[i32], node: i64, root: i64, right_spine: bool) -> i64:
        """Split overfull nodes in half, from `node` up its spine, and return the root."""
        while i64(cells[node + COUNT]) > self._max_children:
            height = i64(cells[node + HEIGHT])
            sibling = self._new_node(cells, height)
            _move_right(cells, node, sibling, self._min_children)
            if node == root:
                return self._new_root(cells, node, sibling, height + 1)
            node = i64(cells[node + PARENT])
            if right_spine:
                _append(cells, node, sibling)
            else:
                _insert(cells, node, 1, sibling)
        return root

    def _height(self, cells: vec[i32], node: i64) -> i64:
        return i64(0) if node < self._size else i64(cells[node + HEIGHT])

    def _new_root(self, cells: vec[i32], left: i64, right: i64, height: i64) -> i64:
        root = self._new_node(cells, height)
        _append(cells, root, left)
        _append(cells, root, right)
        return root

    def _new_node(self, cells: vec[i32], height: i64) -> i64:
        node = self._free
        if node == NONE:
            node = self._used
            self._used += self._width
        else:
            self._free = i64(cells[node + PARENT])
        cells[node + HEIGHT] = i32(height)
        cells[node + COUNT] = 0
        return node

    def _release(self, cells: vec[i32], node: i64) -> None:
        cells[node + PARENT] = i32(self._free)
        cells[node + COUNT] = 0
        self._free = node

    def _reserve(self) -> None:
        """Grow the pool before an operation starts, so that it can keep the array in a local."""
        if self._used + self._headroom > len(self._cells):
            if len(self._cells) + self._headroom > MAX_CELLS:
                raise MemoryError("the B-tree has outgrown 32-bit offsets; use a smaller degree")
            self._cells = extend(self._cells, ints(self._headroom, 0))

    def _check(self) -> None:
        cells = self._cells
        unclaimed: i64 = 0  # nodes that name a parent, less the children that parents list
        for leaf in range(self._size):
            if cells[leaf + PARENT] >= 0:
                unclaimed += 1
            else:
                assert i64(cells[leaf + PARENT]) == ~leaf, "a lone leaf names another as last"
        node = self._size
        while node < self._used:
            count = i64(cells[node + COUNT])
            if count > 0:
                self._check_node(cells, node)
                unclaimed += i64(cells[node + PARENT] >= 0) - count
            node += self._width
        assert unclaimed == 0, "a node is missing from its parent"

    def _check_node(self, cells: vec[i32], node: i64) -> None:
        count = i64(cells[node + COUNT])
        is_root = cells[node + PARENT] < 0
        assert (2 if is_root else self._min_children) <= count <= self._max_children, (
            "a node's size is illegal"
        )
        for slot in range(node + CHILDREN, node + CHILDREN + count):
            child = i64(cells[slot])
            assert i64(cells[child + PARENT]) == node, "a child names another parent"
            assert self._height(cells, child) + 1 == self._height(cells, node), "uneven depth"
        if is_root:
            last = node
            while last >= self._size:
                last = i64(cells[last + CHILDREN + i64(cells[last + COUNT]) - 1])
            assert i64(cells[node + PARENT]) == ~last, "a root names the wrong last"
