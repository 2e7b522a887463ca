"""The families of the first DIMACS challenge and its successors. `size` is about the arc count."""

import math

import numpy as np

from ..network import Network
from .parts import assemble, distinct_draws, neighbours


def genrmf_long(size: int, seed: int, capacity: int = 10_000) -> Network:
    """Goldfarb and Grigoriadis's frames: about n^(1/2) grids of side n^(1/4)."""
    return _genrmf(size, max(round((size / 5) ** (1 / 4)), 2), seed, capacity)


def genrmf_wide(size: int, seed: int, capacity: int = 10_000) -> Network:
    """Goldfarb and Grigoriadis's frames: about n^(1/5) grids of side n^(2/5)."""
    return _genrmf(size, max(round((size / 5) ** (2 / 5)), 2), seed, capacity)


def _genrmf(size: int, side: int, seed: int, capacity: int) -> Network:
    """Build grids of wide arcs, each joined to the next by a random matching of narrow ones."""
    random = np.random.default_rng(seed)
    frames = max(round(size / (5 * side * side - 4 * side)), 2)
    grids = np.arange(frames * side * side).reshape(frames, side, side)
    flat = grids.reshape(frames, -1)
    onward = random.permuted(flat[1:], axis=1)
    return assemble(
        grids.size,
        0,
        grids.size - 1,
        *((tails, heads, capacity * side * side) for tails, heads in neighbours(grids)),
        (flat[:-1], onward, random.integers(1, capacity + 1, onward.shape)),
    )


def rlg_long(size: int, seed: int, capacity: int = 10_000) -> Network:
    """A Washington random level graph with 64 vertices in each level."""
    return _random_levels(max(round(size / 192), 2), 64, seed, capacity)


def rlg_wide(size: int, seed: int, capacity: int = 10_000) -> Network:
    """A Washington random level graph with 64 levels."""
    return _random_levels(64, max(round(size / 192), 3), seed, capacity)


def _random_levels(depth: int, width: int, seed: int, capacity: int) -> Network:
    """Build levels in which each vertex has arcs to three random vertices of the next."""
    random = np.random.default_rng(seed)
    levels = np.arange(1, depth * width + 1).reshape(depth, width)
    draws = distinct_draws(random, (depth - 1) * width, 3, width).reshape(depth - 1, width, 3)
    heads = levels[1:, :1, None] + draws
    sink = levels.size + 1
    return assemble(
        sink + 1,
        0,
        sink,
        (0, levels[0], 3 * capacity),
        (levels[:-1, :, None], heads, random.integers(1, capacity + 1, heads.shape)),
        (levels[-1], sink, 3 * capacity),
    )


def line_moderate(size: int, seed: int, capacity: int = 1_000_000) -> Network:
    """A Washington line: each vertex has d = √n/4 arcs into the 4d vertices that follow it."""
    random = np.random.default_rng(seed)
    length = max(round((4 * size) ** (2 / 3)), 8)
    degree = max(round(math.sqrt(length) / 4), 2)
    line = np.arange(1, length + 1)
    tails = np.repeat(line[:, None], degree, axis=1)
    heads = tails + 1 + distinct_draws(random, length, degree, 4 * degree)
    inside = heads <= length
    return assemble(
        length + 2,
        0,
        length + 1,
        (0, line[:4], degree * capacity),
        (tails[inside], heads[inside], random.integers(1, capacity + 1, inside.sum())),
        (line[-4:], length + 1, degree * capacity),
    )


def acyclic_dense(size: int, seed: int, capacity: int = 1_000_000) -> Network:
    """An arc of random capacity from each vertex to every later one."""
    n = max(round(math.sqrt(2 * size) + 0.5), 2)
    tails, heads = np.triu_indices(n, 1)
    capacities = np.random.default_rng(seed).integers(1, capacity + 1, len(tails))
    return Network(n, tails, heads, capacities, 0, n - 1)


def ak(size: int, seed: int, k: int = 0) -> Network:
    """Cherkassky and Goldberg's hard case: 4k+6 vertices, 6k+7 arcs and the value 2k+3."""
    k = k or max(round((size - 7) / 6), 1)
    # The first half: a path that narrows, as each vertex sheds a unit onto a second path.
    upper = 2 + np.arange(k + 1)
    lower = upper[-1] + 1 + np.arange(k + 1)
    # The second half: one long path, with unit chords nested round its middle.
    path = lower[-1] + 1 + np.arange(2 * k + 2)
    wide = max(1_000_000, 2 * k + 3)
    return assemble(
        4 * k + 6,
        0,
        1,
        (upper[:-1], upper[1:], np.arange(k + 1, 1, -1)),
        (upper, lower[0], 1),
        (upper[-1], lower[-1], 1),
        (lower[:-1], lower[1:], k + 1),
        (path[:-1], path[1:], k),
        (path[:k], path[::-1][:k], 1),
        (0, [upper[0], path[0]], wide),
        ([lower[-1], path[-1]], 1, wide),
    )


def dinic_bad(size: int, seed: int) -> Network:
    """Washington's bad case for Dinitz: a wide path that leaks a unit at each vertex."""
    n = max(size // 2 + 1, 2)  # on the path, which starts at the source
    path = np.arange(n)
    return assemble(n + 1, 0, n, (path[:-1], path[1:], n), (path, n, 1))


def grid(size: int, seed: int, smoothness: int = 40) -> Network:
    """Segmenting a noisy picture of blobs: a terminal arc and four neighbours for each pixel."""
    random = np.random.default_rng(seed)
    side = max(round(math.sqrt(size / 5)), 2)
    y, x = np.mgrid[:side, :side] / side
    waves = sum(
        np.sin(2 * np.pi * (a * x + b * y + phase)) for a, b, phase in random.uniform(-3, 3, (4, 3))
    )
    picture = (30 * np.sign(waves) + random.normal(0, 40, (side, side))).ravel()
    pixels = np.arange(side * side)
    source, sink = side * side, side * side + 1
    pull = np.abs(picture).astype(np.int64) + 1
    bright = picture > 0
    # Like neighbours are tied more tightly than unlike ones.
    ties = [
        (a, b, 1 + (smoothness * np.exp(-(((picture[a] - picture[b]) / 80) ** 2))).astype(np.int64))
        for a, b in neighbours(pixels.reshape(side, side))
    ]
    return assemble(
        sink + 1,
        source,
        sink,
        (source, pixels[bright], pull[bright]),
        (pixels[~bright], sink, pull[~bright]),
        *ties,
    )


def matching(size: int, seed: int, degree: int = 5) -> Network:
    """Bipartite matching: each left vertex has unit arcs to `degree` random right ones."""
    half = max(round(size / (degree + 2)), degree)
    left = 1 + np.arange(half)
    right = left + half
    heads = right[distinct_draws(np.random.default_rng(seed), half, degree, half)]
    sink = 2 * half + 1
    return assemble(sink + 1, 0, sink, (0, left, 1), (left[:, None], heads, 1), (right, sink, 1))
