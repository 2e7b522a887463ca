"""Which degree makes the B-tree fastest? The paper's is 4."""

from common import options, race

TREES = [f"btree:degree={degree}" for degree in (3, 4, 8, 16, 32, 64, 128)]

race(options(__doc__), ["splices", "find-heavy", "recorded-flow"], TREES, [100_000])
