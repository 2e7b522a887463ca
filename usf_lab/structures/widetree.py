"""Lists as wide trees, whose nodes keep up to 64 children in rings.

The elements are the leaves. Each child knows its slot, so no node is searched. A ring grows and
shrinks at both ends, so no child is shifted, and a cut node gives up only its smaller part. Two
children are enough for a node, and one for a bottom node, so none has to borrow. A small node or
part is merged into its neighbour if it fits, which keeps most of them far wider.

Two arrays hold it all. In `items`, leaf x is cell x, and each node has four cells after the leaves.
In `slots`, each node has a ring of 64 cells, in the same order. So a slot's owner is found by a
shift, and no pointer to a parent is stored.

    items   | leaf 0 | leaf 1 | ... | SLOT FIRST LAST HEIGHT | SLOT FIRST LAST HEIGHT | ...
                                      node `base`              node `base + 4`
    slots                           | 0 .. 63                | 64 .. 127              | ...

A tiny list has no node. It is a chain: a cycle through its elements' own cells. Each holds
~(16 * next + length), where the length is 0 in all but the last. The list [2 0 1] is

    index       0         1          2
    items    ~(16*1)  ~(16*2 + 3)  ~(16*0)

>>> lists = WideTree(16)
>>> lists.union(0, 1)
>>> lists.union(2, 0)
>>> [divmod(~cell, 16) for cell in lists._items[:3]]
[(1, 0), (2, 3), (0, 0)]

A chain has at most 15 elements. Append 3 to 14, and put 15 in front, and the list moves into node
16. Its ring wraps round:

    index     0   1   2   3  ...  15  |  16     17     18     19          index   0  1  2  3 ... 63
    items     1   2   0   3  ...  63  | ~14     63     14      1          slots   2  0  1  3 ... 15
              SLOT of each leaf       |  SLOT  FIRST  LAST  HEIGHT

find(15) reads items[15] = 63. That slot is in the first ring, so its owner is node 16. items[16] is
negative, so node 16 is the root, and the answer is ~items[16] = 14.

>>> for element in range(3, 15):
...     lists.union(0, element)
>>> lists.union(15, 0)
>>> list(lists._items[15:20]), list(lists._slots[:4])
([63, -15, 63, 14, 1], [2, 0, 1, 3])
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from ..core.arrays import NONE, flags, grown_ints, ints
from ..core.interfaces import Lists, same_list

# The fields of a node in `items`. A leaf has only SLOT, so items[item] is the slot of either.
SLOT: Final = 0  # where it stands in `slots`; for a root, ~last, the list's last element
FIRST: Final = 1  # the slot of its first child
LAST: Final = 2
END: Final = FIRST  # END + side is FIRST or LAST
HEIGHT: Final = 3  # 1 for a bottom node, whose children are leaves
FIELDS: Final = 4

WIDTH: Final = 64
WRAP: Final = WIDTH - 1
SPREAD: Final = 4  # a node's ring in `slots` is 2^SPREAD times as long as its fields
SMALL: Final = 16  # children: the most in a node that is merged, and what a full one gives away

LENGTH_BITS: Final = 4  # all that a cell has left, beside its sign and an element
LONGEST_CHAIN: Final = (1 << LENGTH_BITS) - 1
TINY: Final = 8  # leaves: the most in a list that a split turns into a chain

# A side is also used as a number, to save branches that cannot be predicted: `i64(test)` is RIGHT
# if the test holds, `1 - side` is the other side, and `2 * side - 1` is a step towards that side.
LEFT: Final = 0
RIGHT: Final = 1
MAX_SLOTS: Final = (1 << 31) - 1


@final
class WideTree(Lists):
    """One tree per list. Each operation takes O(log n) at worst, but for growing the pool of nodes.

    >>> lists = WideTree(3)
    >>> lists.union(2, 0)
    >>> lists.find(2)
    0
    """

    def __init__(self, size: i64) -> None:
        self._size = size
        self._base = (size + FIELDS - 1) & -FIELDS
        # One operation takes fewer new nodes than this: a few for each node on a climb.
        self._headroom: i64 = FIELDS * 4 * (int(size).bit_length() + 1)
        self._used = self._base
        self._free: i64 = NONE  # freed nodes, chained through SLOT
        # A node for 16 leaves is seldom too few, since a shorter list is built as a chain.
        pool = self._headroom + FIELDS * (size // 16 + 2)
        items = ints(self._base + pool, 0)
        for element in range(size):
            _set_link(items, element, element, 1)
        self._items = items
        self._slots = ints(pool << SPREAD, 0)

    def find(self, x: i64) -> i64:
        """Return the last element of x's list, in O(log n)."""
        items = self._items
        if items[x] < 0:
            return _last_of_chain(items, x)
        return ~i64(items[self._root(items, x)])

    def union(self, x: i64, y: i64) -> None:
        """Put y's list after x's, in O(log n)."""
        self._reserve()
        items = self._items
        if items[x] >= 0 and items[y] >= 0:
            left = self._root(items, x)
            right = self._root(items, y)
            if left == right:
                raise same_list(x, y)
            last = items[right]
            items[self._join(items, self._slots, left, right)] = last
        elif items[x] >= 0:
            end = _last_of_chain(items, y)
            items[self._attach(items, self._slots, self._root(items, x), RIGHT, end)] = i32(~end)
        elif items[y] >= 0:
            right = self._root(items, y)
            last = items[right]
            items[self._attach(items, self._slots, right, LEFT, _last_of_chain(items, x))] = last
        else:
            self._unite_chains(items, x, y)

    def split(self, x: i64) -> None:
        """Cut x's list after x, in O(log n)."""
        self._reserve()
        items = self._items
        if items[x] < 0:
            _split_chain(items, x)
        elif not self._split_near_an_end(items, self._slots, x):
            self._split_ancestors(items, self._slots, x)

    def _unite_chains(self, items: vec[i32], x: i64, y: i64) -> None:
        left = _last_of_chain(items, x)
        right = _last_of_chain(items, y)
        if left == right:
            raise same_list(x, y)
        length = _length(items, left) + _length(items, right)
        if length <= LONGEST_CHAIN:
            first = _next(items, left)
            _set_link(items, left, _next(items, right), 0)
            _set_link(items, right, first, length)
        else:
            node = self._new_node(items, 1)
            _add_chain(items, self._slots, node, LEFT, left)
            _add_chain(items, self._slots, node, RIGHT, right)
            items[node] = i32(~right)

    def _attach(self, items: vec[i32], slots: vec[i32], root: i64, side: i64, last: i64) -> i64:
        """Add the chain that ends in `last` at one side of a tree, and return the root."""
        node = root
        while items[node + HEIGHT] > 1:
            node = i64(slots[i64(items[node + END + side])])
        if _count(items, node) + _length(items, last) <= WIDTH:
            _add_chain(items, slots, node, side, last)
            return root
        return self._attach_as_node(items, slots, root, side, last)

    def _attach_as_node(
        self, items: vec[i32], slots: vec[i32], root: i64, side: i64, last: i64
    ) -> i64:
        """The rare case of `_attach`, apart so that the common one stays small."""
        node = self._new_node(items, 1)
        _add_chain(items, slots, node, side, last)
        return self._graft(items, slots, root, side, node)

    def _split_near_an_end(self, items: vec[i32], slots: vec[i32], x: i64) -> bool:
        """Split and return True, if the list's first or last bottom node can spare one part.

        No other node then changes. Most splits of an Euler tour are like this.
        """
        slot = i64(items[x])
        node = self._owner(slot)
        root = node
        off_first: i64 = 0  # it stays 0 while the climb is through first children
        off_last: i64 = 0
        while (above := i64(items[root])) >= 0:
            root = self._owner(above)
            off_first |= above ^ i64(items[root + FIRST])
            off_last |= above ^ i64(items[root + LAST])
        if min(off_first, off_last) > 0:
            return False
        last = ~above
        if last == x:
            return True
        before = ((slot - i64(items[node + FIRST])) & WRAP) + 1
        after = (i64(items[node + LAST]) - slot) & WRAP
        side = i64(after < before if node == root else off_last == 0)
        taken = after if side == RIGHT else before
        if before + after - taken <= TINY:
            return False
        if taken <= TINY:
            start = _step(slot, 1) if side == RIGHT else i64(items[node + FIRST])
            _make_chain(items, slots, start, taken)
        else:
            part = self._new_node(items, 1)
            _move(items, slots, _step(slot, side), taken, part, side)
            items[part] = i32(~(last if side == RIGHT else x))
        items[node + END + side] = i32(_step(slot, 1 - side))
        items[root] = i32(~(x if side == RIGHT else last))
        return True

    def _split_ancestors(self, items: vec[i32], slots: vec[i32], x: i64) -> None:
        """Climb from x, and cut each ancestor in two.

        The smaller part goes to a sibling, or is joined to what has been taken out on its side.
        The larger stays in its parent, unless it is small too.
        """
        left: i64 = NONE
        right: i64 = NONE
        slot = i64(items[x])
        stays_left: i64 = 1  # 1 if the child in `slot` is still there, to the left of the cut
        stays_right: i64 = 0
        while slot >= 0:
            node = self._owner(slot)
            before = ((slot - i64(items[node + FIRST])) & WRAP) + stays_left
            after = ((i64(items[node + LAST]) - slot) & WRAP) + stays_right
            slot = i64(items[node])
            side = i64(after < before)
            taken = min(before, after)
            kept = max(before, after)
            smaller: i64 = NONE
            larger: i64 = NONE
            if taken > 0 and not self._give_to_sibling(items, slots, node, side, taken):
                smaller = self._cut_off(items, slots, node, side, taken)
            _keep(items, node, side, kept)
            stays_left = side
            stays_right = 1 - side
            if slot < 0 or kept <= SMALL:
                larger = self._without_lone_child(items, slots, node)
                stays_left = stays_right = 0
            if max(smaller, larger) != NONE:
                left = self._join(items, slots, larger if side == RIGHT else smaller, left)
                right = self._join(items, slots, right, smaller if side == RIGHT else larger)
        self._make_list(items, slots, left, x)
        self._make_list(items, slots, right, ~slot)

    def _give_to_sibling(
        self, items: vec[i32], slots: vec[i32], node: i64, side: i64, count: i64
    ) -> bool:
        """Move the node's `count` children at one side to its sibling there, if that has room."""
        slot = i64(items[node])
        if slot < 0 or slot == i64(items[self._owner(slot) + END + side]):
            return False
        sibling = i64(slots[_step(slot, 2 * side - 1)])
        if _count(items, sibling) + count > WIDTH:
            return False
        _move(items, slots, i64(items[node + END + side]), count, sibling, 1 - side)
        return True

    def _cut_off(self, items: vec[i32], slots: vec[i32], node: i64, side: i64, count: i64) -> i64:
        """Return a tree of the node's `count` children at one side. `_keep` must follow."""
        end = i64(items[node + END + side])
        height = i64(items[node + HEIGHT])
        if count == 1 and height > 1:
            return i64(slots[end])
        part = self._new_node(items, height)
        _move(items, slots, end, count, part, 1 - side)
        return part

    def _without_lone_child(self, items: vec[i32], slots: vec[i32], node: i64) -> i64:
        """Return the node, or its only child if that is a node too."""
        first = items[node + FIRST]
        if first != items[node + LAST] or items[node + HEIGHT] == 1:
            return node
        self._release(items, node)
        return i64(slots[i64(first)])

    def _make_list(self, items: vec[i32], slots: vec[i32], root: i64, last: i64) -> None:
        """Make a tree a list of its own. A tiny one becomes a chain, and gives up its node."""
        if items[root + HEIGHT] == 1 and _count(items, root) <= TINY:
            _make_chain(items, slots, i64(items[root + FIRST]), _count(items, root))
            self._release(items, root)
        else:
            items[root] = i32(~last)

    def _join(self, items: vec[i32], slots: vec[i32], left: i64, right: i64) -> i64:
        """Concatenate two trees, either of which may be NONE, and return the root.

        The lower tree, or of two equally tall the narrower, is grafted on to the other.
        """
        if min(left, right) == NONE:
            return max(left, right)
        gap = i64(items[left + HEIGHT] - items[right + HEIGHT])
        side = i64(gap * WIDTH + _count(items, left) >= _count(items, right))
        root = left if side == RIGHT else right
        return self._graft(items, slots, root, side, right if side == RIGHT else left)

    def _graft(self, items: vec[i32], slots: vec[i32], root: i64, side: i64, tree: i64) -> i64:
        """Add a tree that is no taller at one side of `root`, and return the root of the whole."""
        height = i64(items[tree + HEIGHT])
        neighbour = root
        while i64(items[neighbour + HEIGHT]) > height:
            neighbour = i64(slots[i64(items[neighbour + END + side])])
        count = _count(items, tree)
        if count <= min(WIDTH - _count(items, neighbour), SMALL):
            _move(items, slots, i64(items[tree + END + 1 - side]), count, neighbour, side)
            self._release(items, tree)
            return root
        while neighbour != root:
            height += 1
            neighbour = self._owner(i64(items[neighbour]))
            if _count(items, neighbour) < WIDTH:
                _push(items, slots, neighbour, side, tree)
                return root
            sibling = self._cut_off(items, slots, neighbour, side, SMALL)
            _keep(items, neighbour, side, WIDTH - SMALL)
            _push(items, slots, sibling, side, tree)
            tree = sibling
        above = self._new_node(items, height + 1)
        _push(items, slots, above, side, root)
        _push(items, slots, above, side, tree)
        return above

    def _root(self, items: vec[i32], leaf: i64) -> i64:
        node = self._owner(i64(items[leaf]))
        while (slot := i64(items[node])) >= 0:
            node = self._owner(slot)
        return node

    def _owner(self, slot: i64) -> i64:
        return (self._base + (slot >> SPREAD)) & -FIELDS

    def _new_node(self, items: vec[i32], height: i64) -> i64:
        """Return a node with no children yet: its LAST slot is the one before its FIRST."""
        node = self._free
        if node == NONE:
            node = self._used
            self._used += FIELDS
        else:
            self._free = i64(items[node])
        ring = (node - self._base) << SPREAD
        items[node + FIRST] = i32(ring)
        items[node + LAST] = i32(ring + WRAP)
        items[node + HEIGHT] = i32(height)
        return node

    def _release(self, items: vec[i32], node: i64) -> None:
        items[node] = i32(self._free)
        self._free = node

    def _reserve(self) -> None:
        """Grow the pool before an operation starts, so that it can keep the arrays in locals."""
        if self._used + self._headroom > len(self._items):
            self._grow()

    def _grow(self) -> None:
        needed = (self._used + self._headroom - self._base) << SPREAD
        if 2 * needed > MAX_SLOTS:
            raise MemoryError("the wide tree has outgrown 32-bit offsets")
        self._slots = grown_ints(self._slots, needed)
        cells = self._base + (len(self._slots) >> SPREAD)
        self._items = grown_ints(self._items, cells)[:cells]

    def _check(self) -> None:
        items = self._items
        is_free = flags(self._used)
        node = self._free
        while node != NONE:
            assert not is_free[node], "a node is freed twice"
            is_free[node] = 1
            node = i64(items[node])
        unclaimed = self._size  # items, less the roots and those that a node or a chain holds
        for leaf in range(self._size):
            if items[leaf] < 0 and _length(items, leaf) > 0:
                _check_chain(items, leaf)
                unclaimed -= _length(items, leaf)
        for node in range(self._base, self._used, FIELDS):
            if not is_free[node]:
                self._check_node(items, node)
                unclaimed += i64(items[node] >= 0) - _count(items, node)
                if items[node] >= 0:
                    assert not is_free[self._owner(i64(items[node]))], "a parent has been freed"
        assert unclaimed == 0, "an item is missing from its parent or its chain"

    def _check_node(self, items: vec[i32], node: i64) -> None:
        first = i64(items[node + FIRST])
        height = i64(items[node + HEIGHT])
        assert self._owner(first) == self._owner(i64(items[node + LAST])) == node, "a foreign ring"
        assert height == 1 or _count(items, node) > 1, "an upper node has one child"
        for position in range(_count(items, node)):
            child = i64(self._slots[_step(first, position)])
            assert i64(items[child]) == _step(first, position), "a child names another slot"
            below = i64(0) if child < self._size else i64(items[child + HEIGHT])
            assert below + 1 == height, "uneven depth"
        if items[node] < 0:
            assert height > 1 or _count(items, node) > TINY, "a tiny list has a node"
            last = node
            while last >= self._size:
                last = i64(self._slots[i64(items[last + LAST])])
            assert i64(items[node]) == ~last, "a root names the wrong last"


# Rings


def _step(slot: i64, steps: i64) -> i64:
    """Return the slot that is so many steps further round the same ring."""
    return (slot & ~WRAP) | ((slot + steps) & WRAP)


def _count(items: vec[i32], node: i64) -> i64:
    return (i64(items[node + LAST] - items[node + FIRST]) & WRAP) + 1


def _keep(items: vec[i32], node: i64, side: i64, count: i64) -> None:
    """Drop children from one side until `count` remain."""
    far_end = i64(items[node + END + 1 - side])
    items[node + END + side] = i32(_step(far_end, (2 * side - 1) * (count - 1)))


def _push(items: vec[i32], slots: vec[i32], node: i64, side: i64, child: i64) -> None:
    slot = _step(i64(items[node + END + side]), 2 * side - 1)
    items[node + END + side] = i32(slot)
    slots[slot] = i32(child)
    items[child] = i32(slot)


def _move(items: vec[i32], slots: vec[i32], start: i64, count: i64, node: i64, side: i64) -> None:
    """Push `count` children at one side of the node. They lie from `start` towards that side."""
    direction = 2 * side - 1
    end = i64(items[node + END + side])
    items[node + END + side] = i32(_step(end, count * direction))
    old_ring = start & ~WRAP
    new_ring = end & ~WRAP
    leftmost = start - (1 - side) * (count - 1)
    shift = end + direction - start
    for position in range(leftmost, leftmost + count):
        child = slots[old_ring + (position & WRAP)]
        slot = new_ring + ((position + shift) & WRAP)
        slots[slot] = child
        items[i64(child)] = i32(slot)


# Chains


def _next(items: vec[i32], element: i64) -> i64:
    return ~i64(items[element]) >> LENGTH_BITS


def _length(items: vec[i32], element: i64) -> i64:
    """Return the length of the chain that ends in this element, or 0 if none does."""
    return ~i64(items[element]) & LONGEST_CHAIN


def _set_link(items: vec[i32], element: i64, following: i64, length: i64) -> None:
    items[element] = i32(~((following << LENGTH_BITS) | length))


def _last_of_chain(items: vec[i32], element: i64) -> i64:
    while _length(items, element) == 0:
        element = _next(items, element)
    return element


def _split_chain(items: vec[i32], x: i64) -> None:
    last = x
    after: i64 = 0
    while _length(items, last) == 0:
        last = _next(items, last)
        after += 1
    if after > 0:
        first = _next(items, last)
        before = _length(items, last) - after
        _set_link(items, last, _next(items, x), after)
        _set_link(items, x, first, before)


def _make_chain(items: vec[i32], slots: vec[i32], start: i64, count: i64) -> None:
    """Make a chain of the `count` leaves from slot `start` on."""
    first = i64(slots[start])
    element = first
    for position in range(1, count):
        following = i64(slots[_step(start, position)])
        _set_link(items, element, following, 0)
        element = following
    _set_link(items, element, first, count)


def _add_chain(items: vec[i32], slots: vec[i32], node: i64, side: i64, last: i64) -> None:
    """Add the chain that ends in `last` at one side of a bottom node."""
    count = _length(items, last)
    old_end = i64(items[node + END + side])
    new_end = _step(old_end, (2 * side - 1) * count)
    items[node + END + side] = i32(new_end)
    start = _step(old_end, 1) if side == RIGHT else new_end
    element = _next(items, last)
    for position in range(count):
        following = _next(items, element)
        slots[_step(start, position)] = i32(element)
        items[element] = i32(_step(start, position))
        element = following


def _check_chain(items: vec[i32], last: i64) -> None:
    element = last
    for position in range(_length(items, last)):
        assert position == 0 or _length(items, element) == 0, "a chain is shorter than it says"
        element = _next(items, element)
        assert items[element] < 0, "a chain leads into a tree"
    assert element == last, "a chain is longer than it says"
