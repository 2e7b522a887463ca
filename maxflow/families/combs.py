"""A dense network on which one step makes a forest call for nearly every arc.

Each level is a wide chain of entries, whose end has wide arcs to some targets. Each target has a
unit arc to every entry of the next level. So every path enters each level with a pair of entry and
target that no earlier path had, and needs a find there that no ancestor link can save.

Theorem 4 allows so many calls only up to m = O(n^(4/3)), which the default `degree` reaches.
"""

import math

import numpy as np

from ..network import Network
from .parts import assemble
from .reach_heavy import FIRST_FREE, HUB, SINK, SOURCE, WIDE


def combs(size: int, seed: int, degree: int = 0) -> Network:
    """Unit paths that each enter every level's wide chain at a new place, or leave at a new one."""
    # Rounding would take the unit arcs if F passed 8m, so Δ = F/Λ lets a step have about 7m/Λ
    # paths. This many levels leave fewer than that for each.
    depth = max(round(math.sqrt(size) / 6), 1)
    paths = max(size // depth, 1)
    targets_each = min(degree or math.isqrt(paths), paths)
    entries_each = paths // targets_each
    paths = entries_each * targets_each
    entries = FIRST_FREE + np.arange((depth + 1) * entries_each).reshape(depth + 1, -1)
    targets = entries.max() + 1 + np.arange(depth * targets_each).reshape(depth, -1)
    # As in `lanes`, the source does not reach these layers. They keep every canonical cut over F/4.
    width = math.ceil(size**0.25 / 2)
    padding = targets.max() + 1 + np.arange((depth + 3) * width).reshape(-1, width)
    n = int(padding.max()) + 1
    m = depth * (paths + entries_each + targets_each) + (depth + 2) * width**2
    bound = int(1.1 * paths * min(n ** (2 / 3), math.sqrt(m)))  # so that Δ is just over `paths`
    return assemble(
        n,
        SOURCE,
        SINK,
        (SOURCE, entries[0, 0], paths),
        (entries[:, :-1], entries[:, 1:], WIDE),
        (entries[:-1, -1:], targets, WIDE),
        (targets[:, :, None], entries[1:, None, :], 1),
        (entries[-1, -1], SINK, paths),
        (SOURCE, HUB, max(bound - paths, 1)),
        (padding[:-1, :, None], padding[1:, None, :], 2 * paths),
        (padding[-1], SINK, WIDE),
    )
