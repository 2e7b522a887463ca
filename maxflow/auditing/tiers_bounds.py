"""The most steps that the proof lets `tiers` take. docs/audit.md derives these bounds."""

import math

from usf_lab.forest.tiers import default_base
from usf_lab.forest.tiers_layout import loose_limit, tier_of


def steps_at_base(size: int, base: int, calls: int, links: int) -> int:
    """Bound the steps of some finds and links, by the better of the proof's two counts."""
    tiers = tier_of(size, base) + 1
    walks = calls * (loose_limit(base) + tiers)
    return walks + min(links * (10 * base + tiers), 4 * base * size * tiers)


def steps_with_doubling(size: int, calls: int, links: int) -> int:
    """Add up `steps_at_base` over the epochs. Each but the first begins with up to n more links."""
    base = default_base(size)
    steps = done = relinks = 0
    while loose_limit(base) * base <= size and calls >= 2 * base * size:
        in_epoch = 2 * base * size - 1 - done
        steps += steps_at_base(size, base, in_epoch + relinks, links + relinks)
        base, done, relinks = 2 * base, done + in_epoch, size
    return steps + steps_at_base(size, base, calls - done + relinks, links + relinks)


def density_factor(size: int, calls: float) -> float:
    """Return K = 1 + log n / log(m/n + log n), for n of at least 2."""
    return 1 + math.log2(size) / math.log2(calls / size + math.log2(size))
