"""Amounts that are sent up a forest to its roots, summed at the cost of `tiers`.

An amount passes every vertex on its way. It is booked at once on a loose vertex. In a cluster it is
left *pending* at the vertex by which it enters, and is booked on each top as that is removed.
"""

from typing import final

from mypy_extensions import i64

from ..core.arrays import longs
from .tiers import Listener, Tiers
from .tiers_layout import ABOVE, CLUSTER, DELETED, LOOSE, WIDTH


@final
class PathSums(Listener):
    """Sums on the vertices of `forest`. Call `take` on a root before it is linked or deleted.

    The forest's base must be fixed.

    >>> forest = Tiers(3, base=2)
    >>> sums = forest.listener = PathSums(3)
    >>> forest.link(0, 1)
    >>> sums.send(forest, 0, 5)
    >>> sums.send(forest, 1, 2)
    >>> sums.take(forest, 1), sums.take(forest, 1)
    (7, 0)
    """

    def __init__(self, size: i64) -> None:
        self._booked = longs(size, 0)
        self._pending = longs(size, 0)
        # By a spine's number, which is its offset over WIDTH. No spine is empty, so n will do.
        self._pending_on_spine = longs(size, 0)
        self._pending_in_cluster = longs(size, 0)

    def send(self, forest: Tiers, vertex: i64, amount: i64) -> None:
        """Send an amount from a vertex to its root, by the walk of a find."""
        spine_of = forest.spine_of
        spine = i64(spine_of[vertex])
        while spine != DELETED:
            forest.steps += 1
            if spine == LOOSE:
                self._booked[vertex] += amount
                vertex = i64(forest.parent[vertex])
            else:
                cluster = i64(forest.spines[spine + CLUSTER])
                self._add_pending(vertex, spine, cluster, amount)
                vertex = i64(forest.spines[cluster + ABOVE])
            spine = i64(spine_of[vertex])

    def take(self, forest: Tiers, root: i64) -> i64:
        """Return the amount that has passed a root since it was last taken.

        What is pending in its cluster is cancelled at the root, so that it goes no higher.
        """
        amount = self._booked[root]
        self._booked[root] = 0
        cluster = i64(forest.spine_of[root])
        if cluster != LOOSE:
            pending = self._pending_in_cluster[cluster // WIDTH]
            self._add_pending(root, cluster, cluster, -pending)
            amount += pending
        return amount

    def on_top_removed(self, top: i64, cluster: i64) -> None:
        self._booked[top] += self._pending_in_cluster[cluster // WIDTH]
        self._add_pending(top, cluster, cluster, -self._pending[top])

    def on_spine_moved(self, spine: i64, old_cluster: i64, new_cluster: i64) -> None:
        amount = self._pending_on_spine[spine // WIDTH]
        self._pending_in_cluster[old_cluster // WIDTH] -= amount
        self._pending_in_cluster[new_cluster // WIDTH] += amount

    def _add_pending(self, vertex: i64, spine: i64, cluster: i64, amount: i64) -> None:
        self._pending[vertex] += amount
        self._pending_on_spine[spine // WIDTH] += amount
        self._pending_in_cluster[cluster // WIDTH] += amount
