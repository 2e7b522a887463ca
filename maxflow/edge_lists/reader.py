"""The reader of a table of edges as a network."""

import difflib
import os
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from usf_lab.core.arrays import NONE
from usf_lab.text.lines import Source
from usf_lab.text.rows import TextFile, reading, whole_number
from usf_lab.text.signatures import shortened
from usf_lab.workload import graph_files
from usf_lab.workload.graph_files.choices import Choices, Column, parse_columns, parse_header
from usf_lab.workload.graph_files.numbering import Numbering

from ..network import Network
from .capacities import CapacityColumn

NEAREST = 3  # labels, which are offered for an unknown one
MOST_COMPARED = 20_000  # labels, since each comparison is slow
NOT_A_TABLE = {
    "dimacs": "it is a DIMACS file, which is read without a source and a sink",
    "mtx": "it is a Matrix Market file; in Python, give its matrix to Network.from_scipy",
    "metis": "its suffix says METIS, which has no row for each edge",
}


def read_edge_list(
    path: Source,
    source: str | int,
    sink: str | int,
    columns: str | Sequence[Column] | None = None,
    undirected: bool = False,
    *,
    header: bool | None = None,
) -> Network:
    """Read a table with a row for each edge, given as a path, `-` or a binary file.

    `source` and `sink` are labels. `columns` names the tail, the head and perhaps the capacity, by
    heading or by number from 1: "from+to+4", or ["from", "to", 4]. An undirected edge gives two
    arcs in a row, one each way. The network's `labels` are the file's, as text. A doubtful reading
    gives a warning, and a bad file raises ValueError.
    """
    return read_table(path, source, sink, columns, undirected, header, "{}={}")[0]


def read_table(
    path: Source,
    source: str | int,
    sink: str | int,
    columns: str | Sequence[Column] | None,
    undirected: bool,
    header: str | bool | None,
    spelling: str,
) -> tuple[Network, bool]:
    """Return the network, and whether it is undirected. `spelling` is that of an option."""
    terminals = str(source), str(sink)
    choices = Choices(
        parse_header(header),
        parse_columns(columns, most=3),
        is_declared=True,
        special_labels=terminals,
        spelling=spelling,
    )
    with reading(path, graph_files.GRAPH) as file:
        _require_a_table(file, path, choices)
        column = CapacityColumn(file, choices)
        table = graph_files.read_edge_list(file, choices, column.collect)
        if table.numbering is None:
            raise ValueError("it is bipartite in KONECT's way, so a label names two vertices")
        labels = table.numbering.labels()
        _check_spellings(labels, file)
        ends = [
            _vertex(label, role, labels, table.numbering)
            for label, role in zip(terminals, ("source", "sink"), strict=True)
        ]
        if ends[0] == ends[1]:
            raise ValueError(f"the source and the sink are both {shortened(labels[ends[0]])}")
        capacities = column.capacities(table)
    arcs = table.graph.edges
    if not table.graph.directed and not undirected:
        file.note("its opening comments say that its edges are undirected")
    if undirected := undirected or not table.graph.directed:
        arcs, capacities = np.hstack([arcs, arcs[:, ::-1]]).reshape(-1, 2), capacities.repeat(2)
    network = Network(len(labels), arcs[:, 0], arcs[:, 1], capacities, *ends, labels=labels)
    return network, undirected


def _require_a_table(file: TextFile, path: Source, choices: Choices) -> None:
    found = graph_files.format_by_content(file)
    is_metis = isinstance(path, str | os.PathLike) and (
        graph_files.format_by_suffix(Path(path)) == "metis"
    )
    if found or (is_metis and not choices.columns):
        raise ValueError(NOT_A_TABLE[found or "metis"])


def _check_spellings(labels: list[str], file: TextFile) -> None:
    """Doubt labels such as `Depot` and `DEPOT`: a slip in one row would cut its edge off."""
    if len(set(labels)) < len(labels):
        label = Counter(labels).most_common(1)[0][0]
        raise ValueError(f"the label {shortened(label)} is encoded or quoted in two ways")
    seen: dict[str, str] = {}
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().rstrip(".\0")
        if len(key) > 1 and (other := seen.setdefault(key, label)) != label:
            file.note(
                f"the labels {shortened(other)} and {shortened(label)} are different vertices"
            )
            return


def _vertex(label: str, role: str, labels: list[str], numbering: Numbering) -> int:
    if label.strip() in labels:
        return labels.index(label.strip())
    # Where all labels are whole numbers, 7 is also 7.0. But it is never 007.
    if NONE not in numbering.values and not _is_padded(label):
        for vertex in np.flatnonzero(numbering.values == whole_number(label)).tolist():
            if not _is_padded(labels[vertex]):
                return int(vertex)
    nearest = ", ".join(map(shortened, _nearest(label, labels)))
    raise ValueError(
        f"the {role} {shortened(label)} is in no edge; the nearest labels are {nearest}"
    )


def _is_padded(label: str) -> bool:
    return label[:1] == "0" and label[1:2].isdigit()


def _nearest(label: str, labels: list[str]) -> list[str]:
    wanted = label.casefold()[:100]
    letters = set(wanted)
    candidates = sorted(labels, key=lambda each: len(letters ^ set(each.casefold())))

    def distance(other: str) -> float:
        return -difflib.SequenceMatcher(None, other.casefold()[:100], wanted).ratio()

    return sorted(candidates[:MOST_COMPARED], key=distance)[:NEAREST]
