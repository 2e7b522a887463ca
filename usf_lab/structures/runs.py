"""Lists as chains of runs, for structures that can only search one fixed order.

A run is a stretch x, x+1, ... of a list, named by its last element, its end. A sorted set of the
ends takes an element to its run, and the run carries the label of its list. That label is what a
splice makes costly: one of the two sides must be relabelled, run by run.
"""

from mypy_extensions import i32, i64

from ..core.arrays import NONE, counting, ints
from ..core.interfaces import Lists, same_list
from ..core.interrupts import MANY_STEPS, allow_interrupts


class Ends:
    """A sorted set that starts as 0 .. size-1, and never loses size-1."""

    def successor(self, x: i64) -> i64:
        """Return the least member that is at least x."""
        raise NotImplementedError

    def add(self, x: i64) -> None:
        raise NotImplementedError

    def remove(self, x: i64) -> None:
        raise NotImplementedError

    def _check(self) -> None:
        raise NotImplementedError


class Runs(Lists):
    def __init__(self, size: i64, ends: Ends) -> None:
        self._ends = ends
        # By run:
        self._start = counting(size)
        self._next = ints(size, NONE)
        self._previous = ints(size, NONE)
        self._label = counting(size)
        # By label:
        self._first = counting(size)
        self._last = counting(size)
        self._free: i64 = NONE  # unused labels, chained through _first
        self._walked: i64 = 0  # runs passed since Ctrl-C last had a chance

    def find(self, x: i64) -> i64:
        """Return the last element of x's list, in O(1) plus one search of the ends."""
        return i64(self._last[i64(self._label[self._ends.successor(x)])])

    def union(self, x: i64, y: i64) -> None:
        """Put y's list after x's, in O(r) plus three calls on the ends.

        r counts the runs of the list that has fewer.
        """
        if self._walked > MANY_STEPS:
            self._allow_interrupts()
        left_label = i64(self._label[self._ends.successor(x)])
        right_label = i64(self._label[self._ends.successor(y)])
        if left_label == right_label:
            raise same_list(x, y)
        left = i64(self._last[left_label])
        right = i64(self._first[right_label])
        if self._left_is_shorter(left, right):
            kept, dropped = right_label, left_label
            self._first[kept] = self._first[dropped]
            self._relabel_backwards(left, kept)
        else:
            kept, dropped = left_label, right_label
            self._last[kept] = self._last[dropped]
            self._relabel_forwards(right, kept)
        self._first[dropped] = i32(self._free)
        self._free = dropped
        if i64(self._start[right]) == left + 1:
            self._ends.remove(left)
            self._inherit_start(right, left)
        else:
            self._next[left] = i32(right)
            self._previous[right] = i32(left)

    def split(self, x: i64) -> None:
        """Cut x's list after x, in O(r) plus two calls on the ends.

        r counts the runs of the part that has fewer.
        """
        if self._walked > MANY_STEPS:
            self._allow_interrupts()
        right = self._ends.successor(x)
        old = i64(self._label[right])
        if right == x:
            right = i64(self._next[x])
            if right == NONE:
                return
        else:
            self._ends.add(x)
            self._label[x] = i32(old)
            self._inherit_start(x, right)
            self._start[right] = i32(x + 1)
        self._next[x] = NONE
        self._previous[right] = NONE
        new = self._free
        self._free = i64(self._first[new])
        if self._left_is_shorter(x, right):
            self._first[new] = self._first[old]
            self._last[new] = i32(x)
            self._first[old] = i32(right)
            self._relabel_backwards(x, new)
        else:
            self._first[new] = i32(right)
            self._last[new] = self._last[old]
            self._last[old] = i32(x)
            self._relabel_forwards(right, new)

    def _allow_interrupts(self) -> None:
        self._walked = 0
        allow_interrupts()

    def _inherit_start(self, run: i64, other: i64) -> None:
        """Let `run` begin where `other` begins, and follow what `other` follows."""
        before = i64(self._previous[other])
        self._start[run] = self._start[other]
        self._previous[run] = i32(before)
        if before == NONE:
            self._first[i64(self._label[run])] = i32(run)
        else:
            self._next[before] = i32(run)

    def _left_is_shorter(self, left: i64, right: i64) -> bool:
        """Return whether the left side has no more runs, in time for the shorter side alone."""
        previous = self._previous
        following = self._next
        steps: i64 = 0
        while left != NONE and right != NONE:
            steps += 1
            left = i64(previous[left])
            right = i64(following[right])
        self._walked += steps
        return left == NONE

    def _relabel_backwards(self, run: i64, label: i64) -> None:
        labels = self._label
        previous = self._previous
        while run != NONE:
            labels[run] = i32(label)
            run = i64(previous[run])

    def _relabel_forwards(self, run: i64, label: i64) -> None:
        labels = self._label
        following = self._next
        while run != NONE:
            labels[run] = i32(label)
            run = i64(following[run])

    def _check(self) -> None:
        self._ends._check()
        start: i64 = 0
        while start < len(self._start):
            run = self._ends.successor(start)
            label = i64(self._label[run])
            after = i64(self._next[run])
            assert i64(self._start[run]) == start, "the runs do not tile the elements"
            if self._previous[run] == NONE:
                assert i64(self._first[label]) == run, "a list names the wrong first run"
            if after == NONE:
                assert i64(self._last[label]) == run, "a list names the wrong last run"
            else:
                assert i64(self._previous[after]) == run, "a link goes one way only"
                assert i64(self._label[after]) == label, "a list has two labels"
                assert i64(self._start[after]) != run + 1, "two runs should be one"
            start = run + 1
