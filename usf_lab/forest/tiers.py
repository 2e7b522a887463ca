"""A forest for Reach that is optimal for q ≥ n calls. docs/tiers.md has the proof.

Only roots are deleted, so a living vertex's subtree never shrinks. The size of that subtree gives
the vertex its *tier*, and each tier but the first spans a factor b, the base. A *cluster* is a
largest connected set of vertices of one tier, and is covered by downward paths, its *spines*. A
find crosses a cluster in O(1), and a cluster has fewer than 2b spines.

Tier 0 ends at a constant size. Its vertices are *loose*: they are in no cluster, and are crossed by
their parent pointers.
"""

from typing import Final, final

from mypy_extensions import i32, i64

from ..core.arrays import NONE, flags, grown_ints, ints
from ..core.interfaces import Trees
from .tiers_check import check
from .tiers_layout import (
    ABOVE,
    CLUSTER,
    DELETED,
    LAST,
    LIMIT,
    LOOSE,
    LOOSE_LIMIT,
    NEXT,
    NO_LIMIT,
    SIZE,
    TOP,
    WEIGHT,
    WIDTH,
    loose_limit,
)

MOST_TIERS: Final = 32
NEVER: Final = -1  # a countdown that starts here does not reach 0


def default_base(size: i64, calls: i64 = 0) -> i64:
    """Return the larger of calls / n and about 5·log n / log log n.

    The second makes both b and log_b n of that order. It is at most one more than the bits of n,
    which the audit's bounds use.

    >>> default_base(1000), default_base(100_000), default_base(10**8), default_base(1000, 50_000)
    (11, 17, 27, 50)
    """
    bits = max(int(size).bit_length(), 1)
    sparse: i64 = min(5 * bits // bits.bit_length(), bits + 1)
    return max(sparse, calls // max(size, 1))


class Listener:
    """An object that is told how the clusters change, so that it can keep sums of its own."""

    def on_top_removed(self, top: i64, cluster: i64) -> None:
        raise NotImplementedError

    def on_spine_moved(self, spine: i64, old_cluster: i64, new_cluster: i64) -> None:
        raise NotImplementedError


@final
class Tiers(Trees):
    """Clusters of vertices of like size. A find takes O(log_b n), at a base b.

    By default b doubles as the calls for each vertex do, and the call that doubles it builds the
    forest again. Then q calls take O(n + q + q·log n / log(q/n + log n)).

    >>> forest = Tiers(3, base=2)
    >>> forest.link(0, 2)
    >>> forest.find_root(0)
    2
    """

    def __init__(self, size: i64, base: object = None) -> None:
        self.is_base_fixed = base is not None
        if base is None:
            base = default_base(size)
        if not isinstance(base, int) or not 2 <= base <= NO_LIMIT:
            raise ValueError(f"base must be a whole number from 2 to {NO_LIMIT:,}, not {base!r}")
        self.base: i64 = base
        self._loose_limit = loose_limit(self.base)
        # The roots start as children of one extra vertex, which is already deleted.
        self.parent = ints(size, size)
        self.spine_of = ints(size + 1, LOOSE)
        self.spine_of[size] = DELETED
        # 1, plus the sizes of the children in other clusters. For a loose vertex that is its size.
        self.weight = ints(size, 1)
        self.below = ints(size, NONE)  # the next vertex down its spine
        self.is_fork = flags(size)  # whether a spine of its own cluster hangs from it
        self.spines = ints(0, 0)
        self._used: i64 = 0
        self._free: i64 = NONE  # spines that have run empty, chained through NEXT
        self._outgrown = ints(LOOSE_LIMIT + MOST_TIERS, NONE)  # a stack, within one link
        self.listener: Listener | None = None  # it is not told of a doubling, so fix the base
        self.steps: i64 = 0  # loose vertices and clusters crossed, tiers risen, and spines visited
        self.hangings: i64 = 0
        self.spines_moved: i64 = 0
        self.spines_scanned: i64 = 0
        self._calls_to_doubling: i64 = NEVER
        self._plan_doubling(2 * self.base * size)

    def find_root(self, vertex: i64) -> i64:
        """Climb from cluster to cluster up to the root, in O(log n / log log n) amortized."""
        self._count_call()
        spine_of = self.spine_of
        steps: i64 = 1
        spine = i64(spine_of[vertex])
        while spine == LOOSE:
            parent = i64(self.parent[vertex])
            spine = i64(spine_of[parent])
            if spine == DELETED:
                self.steps += steps
                return vertex
            vertex = parent
            steps += 1
        spines = self.spines
        while True:
            cluster = i64(spines[spine + CLUSTER])
            spine = i64(spine_of[i64(spines[cluster + ABOVE])])
            if spine == DELETED:
                self.steps += steps
                return i64(spines[cluster + TOP])
            steps += 1

    def delete(self, root: i64) -> None:
        """Take the root off its cluster, in O(log n / log log n) amortized.

        Its children of lower tiers need no visit.
        """
        cluster = i64(self.spine_of[root])
        if cluster != LOOSE:
            self._remove_top(cluster)
        self.spine_of[root] = DELETED
        self.steps += 1

    def link(self, root: i64, parent: i64) -> None:
        """Link by the four steps of the proof, in O(log n / log log n) amortized."""
        self._count_call()
        self.parent[root] = i32(parent)
        cluster = i64(self.spine_of[root])
        if cluster == LOOSE:
            size = i64(self.weight[root])
            limit = self._loose_limit
        else:
            self.spines[cluster + ABOVE] = i32(parent)
            size = i64(self.spines[cluster + SIZE])
            limit = i64(self.spines[cluster + LIMIT])
        outgrown = self._add_size(parent, size, limit)
        while outgrown > 0:  # from the root down
            outgrown -= 1
            self._promote_down_to(i64(self._outgrown[outgrown]), limit)
        if cluster != LOOSE:
            self._extend_upwards(cluster)
            self._hang_if_same_tier(cluster)

    def _add_size(self, entry: i64, size: i64, root_limit: i64) -> i64:
        """Step 1: add a size on the way to the root. Stack the entries that step 2 must visit.

        Return their number. A loose vertex that only rises to the linked root's tier is left out,
        since it is already set aside for step 3.
        """
        spine_of = self.spine_of
        weight = self.weight
        spines = self.spines
        outgrown: i64 = 0
        steps: i64 = 0
        spine = i64(spine_of[entry])
        while spine != DELETED:
            steps += 1
            weight[entry] += i32(size)
            if spine == LOOSE:
                has_outgrown = i64(weight[entry]) >= root_limit
                above = self.parent[entry]
            else:
                cluster = i64(spines[spine + CLUSTER])
                spines[spine + WEIGHT] += i32(size)
                spines[cluster + SIZE] += i32(size)
                has_outgrown = spines[cluster + SIZE] >= spines[cluster + LIMIT]
                above = spines[cluster + ABOVE]
            if has_outgrown:
                self._outgrown[outgrown] = i32(entry)
                outgrown += 1
            entry = i64(above)
            spine = i64(spine_of[entry])
        self.steps += steps
        return outgrown

    def _promote_down_to(self, entry: i64, root_limit: i64) -> None:
        """Step 2: promote the top of the entry's cluster for as long as it has outgrown its tier.

        A vertex that rises to the linked root's tier is set aside, by leaving it loose.
        """
        if self.spine_of[entry] == LOOSE:
            self._place(entry, self._loose_limit)
            return
        top = i64(NONE)
        while top != entry:
            spines = self.spines
            cluster = i64(spines[i64(self.spine_of[entry]) + CLUSTER])
            size = i64(spines[cluster + SIZE])
            limit = i64(spines[cluster + LIMIT])
            if size < limit:
                return
            top = i64(spines[cluster + TOP])
            self._remove_top(cluster)
            if size >= root_limit:
                self._place(top, limit)

    def _place(self, vertex: i64, limit: i64) -> None:
        """Put a loose vertex, which has outgrown `limit`, into a cluster of its new tier."""
        size = i64(self.weight[vertex])
        while size >= limit:
            limit = min(limit * self.base, NO_LIMIT)
            self.steps += 1
        parent = i64(self.parent[vertex])
        if self._is_of_tier(parent, limit) and self.below[parent] == NONE:
            self.spine_of[vertex] = self.spine_of[parent]
            self.below[parent] = i32(vertex)
            self.weight[parent] -= i32(size)
            return
        spine = self._new_spine()
        spines = self.spines
        spines[spine + TOP] = i32(vertex)
        spines[spine + ABOVE] = i32(parent)
        spines[spine + WEIGHT] = i32(size)
        self._start_cluster(spine, limit)
        self.spine_of[vertex] = i32(spine)
        self._hang_if_same_tier(spine)

    def _extend_upwards(self, cluster: i64) -> None:
        """Step 3: put the vertices that were set aside in front of the cluster's first spine."""
        spines = self.spines
        vertex = i64(spines[cluster + ABOVE])
        while self.spine_of[vertex] == LOOSE:
            self.steps += 1
            weight = self.weight[vertex] - spines[cluster + SIZE]
            self.weight[vertex] = weight
            self.spine_of[vertex] = i32(cluster)
            self.below[vertex] = spines[cluster + TOP]
            spines[cluster + WEIGHT] += weight
            spines[cluster + SIZE] += weight
            spines[cluster + TOP] = i32(vertex)
            vertex = i64(self.parent[vertex])
            spines[cluster + ABOVE] = i32(vertex)

    def _hang_if_same_tier(self, cluster: i64) -> None:
        """Step 4: move a cluster's spines to the cluster above, if that is of the same tier."""
        spines = self.spines
        parent = i64(spines[cluster + ABOVE])
        if not self._is_of_tier(parent, i64(spines[cluster + LIMIT])):
            return
        self.hangings += 1
        self.is_fork[parent] = 1
        parents_spine = i64(self.spine_of[parent])
        self.weight[parent] -= spines[cluster + SIZE]
        spines[parents_spine + WEIGHT] -= spines[cluster + SIZE]
        spine = cluster
        while spine != NONE:
            self.steps += 1
            self.spines_moved += 1
            following = i64(spines[spine + NEXT])
            self._append(spine, i64(spines[parents_spine + CLUSTER]))
            self._tell_of_move(spine, cluster)
            spine = following

    def _remove_top(self, cluster: i64) -> None:
        """Take a cluster's top off it. The vertex is left loose, with its size as its weight."""
        spines = self.spines
        top = i64(spines[cluster + TOP])
        if self.listener is not None:
            self.listener.on_top_removed(top, cluster)
        weight = self.weight[top]
        self.weight[top] = spines[cluster + SIZE]
        self.spine_of[top] = LOOSE
        spines[cluster + WEIGHT] -= weight
        spines[cluster + SIZE] -= weight
        spines[cluster + ABOVE] = i32(top)
        spines[cluster + TOP] = self.below[top]
        self.below[top] = NONE
        if self.is_fork[top]:
            self.is_fork[top] = 0
            self._part(cluster, top)
        if spines[cluster + TOP] == NONE:
            spines[cluster + NEXT] = i32(self._free)
            self._free = cluster

    def _part(self, cluster: i64, fork: i64) -> None:
        """Sort a cluster's spines into new clusters, after the fork at its top has gone."""
        spines = self.spines
        limit = i64(spines[cluster + LIMIT])
        spine = cluster
        while spine != NONE:
            self.steps += 1
            self.spines_scanned += 1
            following = i64(spines[spine + NEXT])
            parent = i64(spines[spine + ABOVE])
            if parent == fork:
                self._start_cluster(spine, limit)
            else:  # the parent's spine came earlier in the list, so it is already sorted
                new_cluster = i64(spines[i64(self.spine_of[parent]) + CLUSTER])
                self._append(spine, new_cluster)
                spines[new_cluster + SIZE] += spines[spine + WEIGHT]
            self._tell_of_move(spine, cluster)
            spine = following

    def _start_cluster(self, spine: i64, limit: i64) -> None:
        spines = self.spines
        spines[spine + CLUSTER] = i32(spine)
        spines[spine + NEXT] = NONE
        spines[spine + LAST] = i32(spine)
        spines[spine + SIZE] = spines[spine + WEIGHT]
        spines[spine + LIMIT] = i32(limit)

    def _append(self, spine: i64, cluster: i64) -> None:
        spines = self.spines
        spines[i64(spines[cluster + LAST]) + NEXT] = i32(spine)
        spines[cluster + LAST] = i32(spine)
        spines[spine + NEXT] = NONE
        spines[spine + CLUSTER] = i32(cluster)

    def _is_of_tier(self, vertex: i64, limit: i64) -> bool:
        """Say whether a vertex is in a cluster of the tier that has this limit."""
        spine = i64(self.spine_of[vertex])
        return spine >= 0 and i64(self.spines[i64(self.spines[spine + CLUSTER]) + LIMIT]) == limit

    def _new_spine(self) -> i64:
        spine = self._free
        if spine != NONE:
            self._free = i64(self.spines[spine + NEXT])
            return spine
        spine = self._used
        self._used += WIDTH
        if self._used > len(self.spines):
            self.spines = grown_ints(self.spines, self._used)
        return spine

    def _tell_of_move(self, spine: i64, old_cluster: i64) -> None:
        if self.listener is not None:
            self.listener.on_spine_moved(spine, old_cluster, i64(self.spines[spine + CLUSTER]))

    def _count_call(self) -> None:
        """Count a find or a link. The deletions are too few to matter: one for each vertex."""
        self._calls_to_doubling -= 1
        if self._calls_to_doubling == 0:
            self._double_base()

    def _double_base(self) -> None:
        """Make every living vertex a lone root, and link it again at twice the base."""
        parents = self.parent
        size = len(parents)
        self.base *= 2
        self._loose_limit = loose_limit(self.base)
        self.parent = ints(size, size)
        self._used = 0
        self._free = NONE
        for vertex in range(size):
            if self.spine_of[vertex] != DELETED:
                self.spine_of[vertex] = LOOSE
                self.weight[vertex] = 1
                self.below[vertex] = NONE
                self.is_fork[vertex] = 0
        self._calls_to_doubling = NEVER
        for vertex in range(size):
            parent = i64(parents[vertex])
            if self.spine_of[parent] != DELETED:  # a deleted vertex's parent is deleted too
                self.link(vertex, parent)
        self._plan_doubling(self.base * size)

    def _plan_doubling(self, calls: i64) -> None:
        """Double the base after so many more calls, unless no vertex can get past tier 1."""
        if not self.is_base_fixed and self._loose_limit * self.base <= len(self.parent):
            self._calls_to_doubling = calls

    def _check(self) -> None:
        check(self)
