"""Path compression that survives deletions.

Only roots are deleted, so a shortcut to an ancestor holds until that ancestor is deleted. Each
vertex keeps a stack of them: its parent at the bottom, the highest ancestor on top.
"""

from typing import Final, final

from mypy_extensions import i32, i64

from ..core.arrays import NONE, flags, grown_ints, ints
from ..core.interfaces import Trees
from ..core.interrupts import MANY_STEPS, allow_interrupts

ANCESTOR: Final = 0
BELOW: Final = 1
WIDTH: Final = 2
MAX_CELLS: Final = (1 << 31) - 1


@final
class Shortcut(Trees):
    """Stacks of shortcuts. Link and delete take O(1); find_root takes O(n) amortized at worst.

    With `rule="compress"` a find points every vertex that it passes at the root. That does take
    Θ(n) a find on a path whose root is deleted after each one. With `rule="halve"` it points every
    second vertex two hops up, and with `rule="split"` every vertex. Those two take O(log² n)
    amortized, as docs/halving.md proves.

    >>> forest = Shortcut(3)
    >>> forest.link(0, 2)
    >>> forest.find_root(0)
    2
    """

    def __init__(self, size: i64, rule: str = "compress") -> None:
        if rule not in ("compress", "halve", "split"):
            raise ValueError(f"rule must be compress, halve or split, not {rule!r}")
        self._halve = rule == "halve"
        self._split = rule == "split"
        self._top = ints(size, NONE)
        self._deleted = flags(size)
        self._entries = ints(WIDTH * (size + 1), 0)
        self._used: i64 = 0
        self._free: i64 = NONE  # popped entries, chained through BELOW
        self.steps: i64 = 0  # shortcuts followed or popped
        self._pause_at: i64 = MANY_STEPS

    def find_root(self, vertex: i64) -> i64:
        """Return the root, in O(n) amortized, or O(log² n) by the rules `halve` and `split`."""
        if self.steps > self._pause_at:
            self._pause_at = self.steps + MANY_STEPS
            allow_interrupts()
        if self._halve:
            return self._find_halving(vertex)
        return self._find_splitting(vertex) if self._split else self._find_compressing(vertex)

    def link(self, root: i64, parent: i64) -> None:
        """Make the root a child of `parent`, in O(1) amortized."""
        self._top_live_ancestor(root)  # clears out the root's dead shortcuts
        self._push(root, parent)

    def delete(self, root: i64) -> None:
        """Remove the root, in O(1)."""
        self._deleted[root] = 1

    def _find_compressing(self, vertex: i64) -> i64:
        root = vertex
        above = self._top_live_ancestor(root)
        while above != NONE:
            root = above
            above = self._top_live_ancestor(root)
        while vertex != root:
            above = i64(self._entries[i64(self._top[vertex]) + ANCESTOR])
            if above != root:
                self._push(vertex, root)
            vertex = above
        return root

    def _find_halving(self, vertex: i64) -> i64:
        while True:
            near = self._top_live_ancestor(vertex)
            if near == NONE:
                return vertex
            far = self._top_live_ancestor(near)
            if far == NONE:
                return near
            self._push(vertex, far)
            vertex = far

    def _find_splitting(self, vertex: i64) -> i64:
        near = self._top_live_ancestor(vertex)
        while near != NONE:
            far = self._top_live_ancestor(near)
            if far != NONE:
                self._push(vertex, far)
            vertex = near
            near = far
        return vertex

    def _top_live_ancestor(self, vertex: i64) -> i64:
        """Pop the vertex's dead shortcuts, and return the top one's ancestor; NONE for a root."""
        entries = self._entries
        entry = i64(self._top[vertex])
        while entry != NONE:
            self.steps += 1
            ancestor = i64(entries[entry + ANCESTOR])
            if not self._deleted[ancestor]:
                return ancestor
            below = entries[entry + BELOW]
            entries[entry + BELOW] = i32(self._free)
            self._free = entry
            self._top[vertex] = below
            entry = i64(below)
        return NONE

    def _push(self, vertex: i64, ancestor: i64) -> None:
        entry = self._free
        if entry == NONE:
            entry = self._used
            self._used += WIDTH
            if self._used > len(self._entries):
                if self._used > MAX_CELLS:
                    raise MemoryError("the stacks of shortcuts have outgrown 32-bit offsets")
                self._entries = grown_ints(self._entries, self._used)
        else:
            self._free = i64(self._entries[entry + BELOW])
        self._entries[entry + ANCESTOR] = i32(ancestor)
        self._entries[entry + BELOW] = self._top[vertex]
        self._top[vertex] = i32(entry)

    def _check(self) -> None:
        for vertex in range(len(self._top)):
            seen_live = False
            entry = i64(self._top[vertex])
            while entry != NONE:
                live = not self._deleted[i64(self._entries[entry + ANCESTOR])]
                assert live or not seen_live, "a dead shortcut lies under a live one"
                seen_live = live
                entry = i64(self._entries[entry + BELOW])
