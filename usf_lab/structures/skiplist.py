"""Lists as skip lists with no head node, searched from the element outwards.

A tower is the offset of its cells: its height, then a (next, previous) pair per tier from the top
down, so that a search finds the top links at a fixed offset. A `next` with nothing to point at
holds ~last, the list's last element, so a find ends as soon as it runs off any tier.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from ..core.arrays import NONE, ints
from ..core.interfaces import Lists, same_list
from .draws import random_bits

HEIGHT: Final = 0
NEXT: Final = 1
PREVIOUS: Final = 2


def _random_height(bits: i64) -> i64:
    height: i64 = 1
    while bits & 3 == 3:  # one tower in four goes on: faster than one in two, and smaller
        height += 1
        bits >>= 2
    return height


def _links(cells: vec[i32], tower: i64, tier: i64) -> i64:
    """Return the offset to which NEXT or PREVIOUS is added for the links of `tier`, from 1."""
    return tower + 2 * (i64(cells[tower + HEIGHT]) - tier)


def _nearest_tower(cells: vec[i32], tower: i64, tier: i64, direction: i64) -> i64:
    """Return the nearest tower in `direction` that reaches `tier`; negative if there is none."""
    while tower >= 0 and i64(cells[tower + HEIGHT]) < tier:
        tower = i64(cells[tower + direction])
    return tower


def _last(cells: vec[i32], tower: i64) -> i64:
    """Return the last element of a list, by going up and right until a link holds it."""
    while tower >= 0:
        tower = i64(cells[tower + NEXT])
    return ~tower


def _first(cells: vec[i32], tower: i64) -> i64:
    """Return the first tower of a list, by going up and left, and then down and left."""
    while True:
        link = tower + PREVIOUS
        bottom = _links(cells, tower, 1) + PREVIOUS
        while cells[link] < 0:
            if link == bottom:
                return tower
            link += 2
        tower = i64(cells[link])


@final
class SkipList(Lists):
    """One skip list per list. O(log n) expected per operation, over the seed; O(n) at worst.

    >>> lists = SkipList(3, seed=7)
    >>> lists.union(2, 0)
    >>> lists.find(2)
    0
    """

    def __init__(self, size: i64, seed: int = 0) -> None:
        salt: i64 = seed % (1 << 31)
        towers = ints(size + 1, 0)
        for element in range(size):
            towers[element + 1] = towers[element] + i32(
                1 + 2 * _random_height(random_bits(salt, element))
            )
        cells = ints(i64(towers[size]), NONE)
        for element in range(size):
            tower = i64(towers[element])
            end = i64(towers[element + 1])
            cells[tower + HEIGHT] = i32((end - tower) >> 1)
            for link in range(tower + NEXT, end, 2):
                cells[link] = i32(~element)
        self._towers = towers
        self._cells = cells

    def find(self, x: i64) -> i64:
        """Return the last element of x's list, in O(log n) expected."""
        return _last(self._cells, i64(self._towers[x]))

    def union(self, x: i64, y: i64) -> None:
        """Put y's list after x's, in O(log n) expected."""
        cells = self._cells
        left = i64(self._towers[x])
        right = i64(self._towers[y])
        # Running both finds at once lets their cache misses overlap.
        while left >= 0 and right >= 0:
            left = i64(cells[left + NEXT])
            right = i64(cells[right + NEXT])
        last = _last(cells, left)
        if last == _last(cells, right):
            raise same_list(x, y)
        left = i64(self._towers[last])
        right = _first(cells, i64(self._towers[y]))
        tier: i64 = 1
        while left >= 0:
            # Once y's list has no tower this tall, `right` is its ~last, which belongs here.
            cells[_links(cells, left, tier) + NEXT] = i32(right)
            if right >= 0:
                cells[_links(cells, right, tier) + PREVIOUS] = i32(left)
            tier += 1
            left = _nearest_tower(cells, left, tier, PREVIOUS)
            right = _nearest_tower(cells, right, tier, NEXT)

    def split(self, x: i64) -> None:
        """Cut x's list after x, in O(log n) expected."""
        cells = self._cells
        left = i64(self._towers[x])
        tier: i64 = 1
        while left >= 0:
            link = _links(cells, left, tier) + NEXT
            right = i64(cells[link])
            cells[link] = i32(~x)
            if right >= 0:
                cells[_links(cells, right, tier) + PREVIOUS] = NONE
            tier += 1
            left = _nearest_tower(cells, left, tier, PREVIOUS)

    def _check(self) -> None:
        cells = self._cells
        towers = self._towers
        for element in range(len(towers) - 1):
            tower = i64(towers[element])
            bottom = i64(cells[_links(cells, tower, 1) + NEXT])
            assert bottom >= 0 or bottom == ~element, "a last element names another"
            for tier in range(1, i64(cells[tower + HEIGHT]) + 1):
                links = _links(cells, tower, tier)
                after = i64(cells[links + NEXT])
                before = i64(cells[links + PREVIOUS])
                if after >= 0:
                    assert i64(cells[_links(cells, after, tier) + PREVIOUS]) == tower, "one-way"
                if before >= 0:
                    assert i64(cells[_links(cells, before, tier) + NEXT]) == tower, "one-way"
                if tier > 1:
                    below = i64(cells[links + 2 + NEXT])
                    assert _nearest_tower(cells, below, tier, NEXT) == after, "a link skips a tower"
