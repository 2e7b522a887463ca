"""Write the best pit of a mine's block model as a DIMACS file, for versus_solvers.py.

The model has one whole number a line, a block's value. x runs fastest, then y, then z upwards.
Before a block can go, so must the one above it and that one's four neighbours.
"""

import argparse
from pathlib import Path

import numpy as np

import maxflow
from maxflow.families.parts import assemble, neighbours

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("model", type=Path, help="plain or compressed")
for axis in "xyz":
    parser.add_argument(axis, type=int, help=f"blocks along {axis}")
parser.add_argument("out", type=Path)
given = parser.parse_args()
try:
    values = np.loadtxt(given.model, np.int64, ndmin=1)
except (OSError, ValueError) as error:
    parser.error(f"{given.model}: {error}")
if values.shape != (given.x * given.y * given.z,):
    parser.error(f"{given.model} has {values.size:,} values, which is not x times y times z")

blocks = np.arange(len(values)).reshape(given.z, given.y, given.x)
source, sink = blocks.size, blocks.size + 1
ore, waste = np.flatnonzero(values > 0), np.flatnonzero(values < 0)
uncuttable = int(values[ore].sum()) + 1
level = given.x * given.y
above = [(blocks[:-1], blocks[:-1]), *neighbours(blocks[:-1])]
network = assemble(
    sink + 1,
    source,
    sink,
    (source, ore, values[ore]),
    (waste, sink, -values[waste]),
    *((lower, beside + level, uncuttable) for lower, beside in above),
)
maxflow.write_dimacs(network, given.out)
