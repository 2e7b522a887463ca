"""Does `tiers` take b + log_b n steps on its worst sequences?"""

import math

import numpy as np

from support.options import options
from support.output import publish
from usf_lab import Stream
from usf_lab.measuring.replay_process import ReplayProcess
from usf_lab.plugins.lookup import resolve
from usf_lab.streams.loops import SPLIT, UNION
from usf_lab.workload.streams import rows


def promotions(size: int, base: int) -> Stream:
    """Grow a path at its bottom. Each link crosses every tier, and promotes a vertex in each."""
    vertices = np.arange(size)
    return Stream.of(size, rows(UNION, vertices[1:], vertices[:-1]), forest=True)


def spines(size: int, base: int) -> Stream:
    """Merge a cluster of many spines with one of its own tier, and part them again, over and over.

    The first is a spider, with as many legs of b vertices as leave the two in tier 1.
    """
    legs = max(min(base - 2, size // (4 * base)), 1)
    paths = np.arange((legs + 1) * base).reshape(
        -1, base
    )  # each from its top; the last stays apart
    body, path = paths.size, paths[-1, 0]
    build = [rows(UNION, paths[:, 1:].ravel(), paths[:, :-1].ravel())]
    build.append(rows(UNION, paths[:-1, 0], np.full(legs, body)))
    rounds = [
        call
        for new in range(body + 1, size)
        for call in ((UNION, path, new), (UNION, body, new), (SPLIT, new, 0))
    ]
    return Stream.of(size, np.concatenate([*build, rounds]), forest=True)


def steps_per_operation(stream: Stream, base: int) -> float:
    with ReplayProcess(resolve(f"tiers:base={base}")) as process:
        reading = process.run(stream.parts[0])
    return reading.steps / len(stream) if reading and reading.steps else math.nan


run = options(__doc__)
sizes = [256] if run.quick else [2**12, 2**16, 2**20]
bases = [2, 4] if run.quick else [2, 3, 4, 6, 8, 12, 16, 24, 32]
sequences = {"a path that grows at its bottom": promotions, "spines merged and parted": spines}
rows_by_base = [
    {"sequence": title, "base": base}
    | {f"n = {size:,}": steps_per_operation(build(size, base), base) for size in sizes}
    for title, build in sequences.items()
    for base in bases
]
publish(run, {"steps": rows_by_base})
