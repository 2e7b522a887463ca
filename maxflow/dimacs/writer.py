"""The writers of networks, solutions and cuts."""

import os
import sys
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from usf_lab.system.output import atomic_write

from ..network import Network, checked_network
from ..result import Result
from .numbers import format_number, read_number

ARCS_AT_ONCE = 1 << 16


def write_dimacs(network: Network, path: str | os.PathLike[str], comment: str = "") -> None:
    """Write a one-based `p max` file that reads back exactly; the path `-` is standard output.

    A float is written with all its digits. A capacity such as 1/3 has no decimal form, and raises
    ValueError.
    """
    network = checked_network(network)
    if network.capacities.dtype.kind != "i":
        for arc, capacity in enumerate(network.capacities.tolist()):
            try:
                read_number(format_number(capacity))
            except ValueError as error:
                raise ValueError(f"arc {arc} cannot be written as DIMACS: {error}") from None
    header = [
        *(f"c {line}\n" for line in comment.splitlines()),
        f"p max {network.n} {len(network.tails)}\n",
        f"n {network.source + 1} s\nn {network.sink + 1} t\n",
    ]
    lines = _arc_lines("a", network.tails, network.heads, network.capacities, 1)
    write_text(path, chain(header, lines))


def write_solution(network: Network, result: Result, path: str | os.PathLike[str]) -> None:
    """Write the value and each arc's flow, in the order and numbering of the network's file."""
    lines = _arc_lines("f", network.tails, network.heads, result.flow, first_vertex_number(network))
    write_text(path, chain([f"s {format_number(result.value)}\n"], lines))


def write_cut(network: Network, result: Result, path: str | os.PathLike[str]) -> None:
    """Write the source side's vertices and then the cut's arcs, in the file's numbering."""
    base, cut = first_vertex_number(network), result.cut_arcs
    vertices = (f"n {vertex}\n" for vertex in (np.flatnonzero(result.source_side) + base).tolist())
    arcs = _arc_lines("a", network.tails[cut], network.heads[cut], network.capacities[cut], base)
    write_text(path, chain(vertices, arcs))


def first_vertex_number(network: Network) -> int:
    """Return the number that vertex 0 had in the network's file: 0 or 1."""
    return 0 if network.labels[0] == 0 else 1


def _arc_lines(
    letter: str, tails: NDArray[Any], heads: NDArray[Any], amounts: NDArray[Any], base: int
) -> Iterator[str]:
    for start in range(0, len(amounts), ARCS_AT_ONCE):
        part = slice(start, start + ARCS_AT_ONCE)
        numbers = amounts[part].tolist()
        arcs = zip(
            (tails[part] + base).tolist(),
            (heads[part] + base).tolist(),
            numbers if amounts.dtype.kind == "i" else map(format_number, numbers),
            strict=True,
        )
        yield "".join([f"{letter} {tail} {head} {amount}\n" for tail, head, amount in arcs])


def write_text(path: str | os.PathLike[str], pieces: Iterable[str]) -> None:
    if path == "-":
        sys.stdout.writelines(pieces)
        return
    with atomic_write(path) as file:
        file.writelines(piece.encode() for piece in pieces)
