"""A flow network."""

from collections.abc import Collection, Hashable, Sequence
from typing import Any, Self
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from usf_lab.core.arguments import checked_size

from ..result.pickling import VersionedPickle
from .capacities import checked_capacities
from .edges import Capacity, edge_capacity, edges_of, missing_attribute
from .entries import entry_capacities
from .vertices import checked_ends, checked_labels, checked_vertex

MAX_ARCS = 500_000_000  # each becomes two residual arcs, numbered in 32 bits


ARRAYS = ("tails", "heads", "capacities")
_our_arrays: WeakValueDictionary[int, NDArray[Any]] = WeakValueDictionary()


class Network(VersionedPickle):
    """A flow network on the vertices 0 .. n-1.

    Arc a goes from `tails[a]` to `heads[a]` and holds `capacities[a]`. The arrays are read-only
    copies. `labels[v]` is what vertex v was called where the network came from: its number in a
    DIMACS file, or its NetworkX node.

    >>> Network(3, [0, 1], [1, 2], [5, float("inf")], source=0, sink=2)
    <Network: 3 vertices, 2 arcs, from 0 to 2>
    """

    _why_infinite = ""  # for the message, should the flow turn out to be unbounded

    def __init__(
        self,
        n: int,
        tails: Any,
        heads: Any,
        capacities: Any,
        source: int,
        sink: int,
        *,
        labels: Sequence[Hashable] | None = None,
    ) -> None:
        self.n = n
        self.source = source
        self.sink = sink
        self.tails: NDArray[np.int32] = tails
        self.heads: NDArray[np.int32] = heads
        self.capacities: NDArray[Any] = capacities
        self._check(copied=ARRAYS)
        self.labels = checked_labels(labels, self.n)
        for name in ARRAYS:
            _locked(getattr(self, name))

    def __repr__(self) -> str:
        arcs = len(self.tails)
        return f"<Network: {self.n} vertices, {arcs} arcs, from {self.source} to {self.sink}>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Take the arrays over, since NumPy makes a copied or unpickled array writable."""
        super().__setstate__(state)
        for name in ARRAYS:
            if isinstance(state[name], np.ndarray) and not _is_ours(state[name]):
                setattr(self, name, _locked(state[name].copy()))

    @classmethod
    def from_scipy(cls, matrix: Any, source: int, sink: int) -> Self:
        """Make an arc of each stored entry of a square sparse array, in the order of `tocoo()`.

        Entries stored in one cell add up, as in SciPy: True and True make 1, and 5 and -2 make 3.
        """
        if not hasattr(matrix, "tocoo"):
            raise ValueError(f"matrix must be a SciPy sparse array, not {type(matrix).__name__}")
        if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ValueError(f"matrix must be square, not of shape {matrix.shape}")
        entries = matrix.tocoo()
        capacities = entry_capacities(entries)
        return cls(matrix.shape[0], entries.row, entries.col, capacities, source, sink)

    @classmethod
    def from_networkx(
        cls, graph: Any, source: Hashable, sink: Hashable, capacity: Capacity = "capacity"
    ) -> Self:
        """Make an arc of each edge, in the order of `graph.edges`.

        A missing capacity is infinite.

        `capacity` names an attribute, or is a function of (u, v, data) that gives None to hide an
        edge. An undirected edge gives two arcs in a row, one each way. Multigraphs are welcome.
        """
        for role, node in (("source", source), ("sink", sink)):
            if node not in graph:
                raise ValueError(f"the {role} {node!r} is not in the graph")
        nodes = list(graph)
        vertex = {node: index for index, node in enumerate(nodes)}
        both_ways = not graph.is_directed()
        tails, heads, capacities = [], [], []
        for u, v, given in edges_of(graph, capacity):
            amount = edge_capacity(u, v, given)
            tails.append(vertex[u])
            heads.append(vertex[v])
            capacities.append(amount)
            if both_ways:
                tails.append(vertex[v])
                heads.append(vertex[u])
                capacities.append(amount)
        ends = vertex[source], vertex[sink]
        network = cls(len(nodes), tails, heads, capacities, *ends, labels=nodes)
        if network.capacities.dtype.kind != "i":
            network._why_infinite = missing_attribute(graph, capacity)
        return network

    def _check(self, copied: Collection[str]) -> None:
        """Put each attribute but the labels in its stored form, or raise ValueError."""
        self.n = checked_size(self.n, "n")
        self.source = checked_vertex(self.source, self.n, "the source")
        self.sink = checked_vertex(self.sink, self.n, "the sink")
        if self.source == self.sink:
            raise ValueError(f"the source and the sink are both vertex {self.source}")
        self.tails = checked_ends(self.tails, self.n, "tail", "tails" in copied)
        self.heads = checked_ends(self.heads, self.n, "head", "heads" in copied)
        self.capacities = checked_capacities(self.capacities, "capacities" in copied)
        lengths = len(self.tails), len(self.heads), len(self.capacities)
        if len(set(lengths)) > 1:
            raise ValueError(f"tails, heads and capacities must be equally long, not {lengths}")
        if lengths[0] > MAX_ARCS:
            raise ValueError(f"{lengths[0]:,} arcs are more than the limit of {MAX_ARCS:,}")


def checked_network(network: Network) -> Network:
    """Check the network again, since its attributes may have been set anew.

    The copy that is returned shares only the arrays that a Network made and locked. Any other could
    change under a pass that does not check its indexes, so it is copied.
    """
    if not isinstance(network, Network):
        raise ValueError(f"network must be a maxflow.Network, not {type(network).__name__}")
    current = object.__new__(Network)
    vars(current).update(vars(network))
    current._check(copied=[name for name in ARRAYS if not _is_ours(getattr(current, name))])
    return current


def _locked(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    _our_arrays[id(array)] = array
    return array


def _is_ours(array: Any) -> bool:
    return id(array) in _our_arrays and not array.flags.writeable
