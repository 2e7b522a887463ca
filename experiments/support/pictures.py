"""Networks from the photographs that ship inside scikit-image. A pixel is a vertex.

`seed` picks the strokes, the dots and the stereo move. `shrink` keeps one row and one column in
that many.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from skimage import color, data, filters

from maxflow import Network
from maxflow.families.parts import assemble, neighbours

TIE = 50  # between neighbours of one shade
STROKE = 10**6  # more than any cut round a stroke's pixel
MISMATCH = 30  # the most that a pixel pays for its disparity
JUMP = 10  # what neighbours pay for having different disparities


def by_shade(name: str, shrink: int) -> Network:
    """Segment light from dark.

    A pixel's terminal arc grows with its distance from Otsu's threshold.
    """
    shades = _grey_levels(getattr(data, name)(), shrink)
    bias = np.rint(shades - filters.threshold_otsu(shades)).astype(np.int64) // 4
    return _with_terminals(bias, *_neighbour_arcs(shades))


def by_strokes(name: str, seed: int, shrink: int) -> Network:
    """Segment an object from its background, seeded by a square near the middle and the border."""
    shades = _grey_levels(getattr(data, name)(), shrink)
    bias = np.full(shades.shape, -STROKE)
    bias[1:-1, 1:-1] = 0
    row, column = (np.random.default_rng(seed).uniform(0.4, 0.6, 2) * shades.shape).astype(int)
    radius = max(min(shades.shape) // 16, 1)
    bias[row - radius : row + radius, column - radius : column + radius] = STROKE
    return _with_terminals(bias, *_neighbour_arcs(shades))


def by_dots(name: str, seed: int, shrink: int) -> Network:
    """Segment by three small seeds for each terminal, dropped at random. The paths are long."""
    shades = _grey_levels(getattr(data, name)(), shrink)
    bias = np.zeros(shades.shape, np.int64)
    radius = max(min(shades.shape) // 50, 1)
    centres = np.random.default_rng(seed).uniform(0.1, 0.9, (6, 2)) * shades.shape
    for number, (row, column) in enumerate(centres.astype(int)):
        seed_pixels = np.s_[row - radius : row + radius, column - radius : column + radius]
        bias[seed_pixels] = STROKE if number % 2 else -STROKE
    return _with_terminals(bias, *_neighbour_arcs(shades))


def stereo_move(seed: int, shrink: int) -> Network:
    """Build one expansion move on the motorcycle pair: which pixels should take a new disparity?

    Each starts at its own best match. A pixel on the sink's side takes the new one.
    """
    left, right = (_grey_levels(picture, shrink) for picture in data.stereo_motorcycle()[:2])
    disparities = range(max(64 // shrink, 2))
    mismatch = np.array([np.abs(left - np.roll(right, each, axis=1)) for each in disparities])
    costs = np.minimum(mismatch, MISMATCH).astype(np.int64)
    old = filters.gaussian(costs.astype(float), 1, channel_axis=0).argmin(axis=0).ravel()
    new = int(np.random.default_rng(seed).integers(len(disparities) // 4, len(disparities)))
    pixels = np.arange(left.size)
    costs = costs.reshape(-1, left.size)
    bias = costs[new] - costs[old, pixels]
    groups = []
    for ends in neighbours(pixels.reshape(left.shape))[::2]:
        a, b = (each.ravel() for each in ends)
        neither, only_b, only_a = (
            JUMP * x for x in (old[a] != old[b], old[a] != new, old[b] != new)
        )
        bias[a] += only_a - neither
        bias[b] -= only_a
        tie = only_a + only_b - neither
        groups.append((a[tie > 0], b[tie > 0], tie[tie > 0]))
    return _with_terminals(bias, *groups)


def _grey_levels(picture: NDArray[Any], shrink: int) -> NDArray[np.float64]:
    picture = picture[::shrink, ::shrink]
    shades: NDArray[np.float64] = 255 * color.rgb2gray(picture) if picture.ndim == 3 else picture
    return shades.astype(float)


def _neighbour_arcs(shades: NDArray[np.float64]) -> list[tuple[Any, Any, Any]]:
    """Join each pixel to its four neighbours, more weakly across an edge of the picture."""
    pairs = neighbours(np.arange(shades.size).reshape(shades.shape))
    contrasts = [(shades.ravel()[a] - shades.ravel()[b]) ** 2 for a, b in pairs]
    typical = 2 * np.mean([each.mean() for each in contrasts])
    return [
        (a, b, 1 + (TIE * np.exp(-contrast / typical)).astype(np.int64))
        for (a, b), contrast in zip(pairs, contrasts, strict=True)
    ]


def _with_terminals(bias: NDArray[Any], *groups: tuple[Any, Any, Any]) -> Network:
    """Add an arc from the source for each positive bias, and one to the sink for each negative."""
    bias = bias.ravel()
    source, sink = bias.size, bias.size + 1
    up, down = np.flatnonzero(bias > 0), np.flatnonzero(bias < 0)
    terminals = (source, up, bias[up]), (down, sink, -bias[down])
    return assemble(sink + 1, source, sink, *terminals, *groups)
