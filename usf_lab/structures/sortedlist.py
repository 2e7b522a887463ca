"""Lists as runs, found through sortedcontainers."""

from typing import final

from mypy_extensions import i64
from sortedcontainers import SortedList

from .runs import Ends, Runs


@final
class SortedEnds(Ends):
    def __init__(self, size: i64) -> None:
        self._keys = SortedList(range(int(size)))

    def successor(self, x: i64) -> i64:
        end: i64 = next(self._keys.irange(x))
        return end

    def add(self, x: i64) -> None:
        self._keys.add(x)

    def remove(self, x: i64) -> None:
        self._keys.remove(x)

    def _check(self) -> None:
        self._keys._check()


@final
class SortedRuns(Runs):
    """Runs in a SortedList. Find takes O(log n) at worst.

    Union and split add O(r), where r counts the runs on the side that has fewer, up to n/2. The
    library also shifts a block of at most 2,000 keys, and now and then its list of n/1,000 blocks.

    >>> lists = SortedRuns(3)
    >>> lists.union(2, 0)
    >>> lists.find(2)
    0
    """

    def __init__(self, size: i64) -> None:
        super().__init__(size, SortedEnds(size))
