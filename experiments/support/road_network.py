"""Write the traffic that a road map can carry as a DIMACS file, for versus_solvers.py.

The map is the database of an AequilibraE project. Traffic goes `across`, from the southernmost
tenth of the junctions to the northernmost, or `outwards`, from the inner fifth to the outer.
"""

import argparse
import sqlite3
import struct
from contextlib import closing
from pathlib import Path

import numpy as np

import maxflow
from maxflow.families.parts import assemble

# Vehicles an hour in one lane. These are our guesses, since a map from OpenStreetMap has none.
LANE = {"motorway": 2000, "trunk": 1800, "primary": 1200, "secondary": 900, "tertiary": 700}
OTHER_LANE = 400
TERMINAL = 10**5  # more than the roads at any junction hold
A_TO_B_ONLY, B_TO_A_ONLY = 1, -1  # a link's direction; 0 is both ways
POINT_OFFSET = 43  # where x and y stand in a SpatiaLite point

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("database", type=Path, help="project_database.sqlite")
parser.add_argument("traffic", choices=("across", "outwards"))
parser.add_argument("out", type=Path)
given = parser.parse_args()
try:
    address = f"{given.database.resolve().as_uri()}?mode=ro"
    with closing(sqlite3.connect(address, uri=True)) as database:
        nodes = database.execute("SELECT node_id, geometry FROM nodes").fetchall()
        columns = "a_node, b_node, direction, link_type, lanes_ab, lanes_ba"
        links = database.execute(f"SELECT {columns} FROM links").fetchall()
except sqlite3.Error as error:
    parser.error(f"{given.database}: {error}")

vertex = {node: index for index, (node, _) in enumerate(nodes)}
roads = []
for a, b, direction, kind, lanes_ab, lanes_ba in links:
    lane = LANE.get(kind, OTHER_LANE)
    if direction != B_TO_A_ONLY:
        roads.append((vertex[a], vertex[b], int(lane * (lanes_ab or 1))))
    if direction != A_TO_B_ONLY:
        roads.append((vertex[b], vertex[a], int(lane * (lanes_ba or 1))))
coordinates = np.array([struct.unpack_from("<dd", point, POINT_OFFSET) for _, point in nodes])
if given.traffic == "across":
    progress, share = coordinates[:, 1], 0.1
else:
    progress, share = np.hypot(*(coordinates - np.median(coordinates, axis=0)).T), 0.2
origins = np.flatnonzero(progress < np.quantile(progress, share))
destinations = np.flatnonzero(progress > np.quantile(progress, 1 - share))
tails, heads, capacities = np.array(roads).T
source, sink = len(nodes), len(nodes) + 1
groups = (source, origins, TERMINAL), (tails, heads, capacities), (destinations, sink, TERMINAL)
maxflow.write_dimacs(assemble(sink + 1, source, sink, *groups), given.out)
