"""How `tiers` lays out its spines, which the structure and its check both read."""

from typing import Final

from mypy_extensions import i64

# What `spine_of` holds for a vertex that is on no spine.
LOOSE: Final = -1
DELETED: Final = -2

# A spine is the offset of its cells in `spines`.
CLUSTER: Final = 0  # a cluster goes by its first spine, which holds its top
TOP: Final = 1  # the spine's highest vertex
ABOVE: Final = 2  # that vertex's parent
WEIGHT: Final = 3  # the sum of its vertices' weights
NEXT: Final = 4  # in the cluster's list, where each spine comes after the one that it hangs from
# Only a cluster's first spine uses these.
LAST: Final = 5  # of that list
SIZE: Final = 6  # of the cluster's top, which is the sum of its spines' weights
LIMIT: Final = 7  # c·b^t for tier t: the least size that has outgrown it
WIDTH: Final = 8

NO_LIMIT: Final = (1 << 31) - 1  # stands for any limit past 32 bits, which no size reaches
LOOSE_LIMIT: Final = 16  # below this size, parent pointers are quicker than clusters


def loose_limit(base: i64) -> i64:
    """Return c, the least size that has outgrown tier 0."""
    return min(base, LOOSE_LIMIT)


def tier_of(size: i64, base: i64) -> i64:
    """Return the least t with size < c·base^t.

    >>> [tier_of(size, 100) for size in (15, 16, 1599, 1600)]
    [0, 1, 1, 2]
    """
    size //= loose_limit(base)
    tier: i64 = 0
    while size > 0:
        size //= base
        tier += 1
    return tier
