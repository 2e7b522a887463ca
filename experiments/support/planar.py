"""A random planar network like a road map, but larger than the real ones that we have."""

import numpy as np
from scipy.spatial import Delaunay

from maxflow import Network
from maxflow.families.parts import assemble

LANES = (400, 400, 400, 800, 1200, 3600)  # a road's capacity is one of these
TERMINAL = 10**5  # more than the roads at any junction hold
STRIPS = 100  # junctions are numbered strip by strip, so that neighbours have near numbers


def planar_map(junctions: int, seed: int) -> Network:
    """Keep half of the edges of a Delaunay triangulation, and send traffic from west to east."""
    random = np.random.default_rng(seed)
    points = random.random((junctions, 2))
    points = points[np.lexsort((points[:, 0], (STRIPS * points[:, 1]).astype(int)))]
    triangles = np.sort(Delaunay(points).simplices)
    edges = np.unique(triangles[:, [[0, 1], [1, 2], [0, 2]]].reshape(-1, 2), axis=0)
    a, b = edges[random.random(len(edges)) < 0.5].T
    capacities = random.choice(LANES, len(a))
    source, sink = junctions, junctions + 1
    return assemble(
        sink + 1,
        source,
        sink,
        (a, b, capacities),
        (b, a, capacities),
        (source, np.flatnonzero(points[:, 0] < 0.1), TERMINAL),
        (np.flatnonzero(points[:, 0] > 0.9), sink, TERMINAL),
    )
