"""The other solvers, each from a network's arrays to its maximum flow's value.

Each imports its library itself, so that a trial's process loads only its own.
"""

from collections.abc import Callable

import numpy as np

import maxflow


def ours(schedule: str) -> Callable[[maxflow.Network], int]:
    """Return our solver under this schedule, in the same form as the peers."""

    def solve(given: maxflow.Network) -> int:
        # Built anew, so that our checks of the input are timed too.
        arrays = given.tails, given.heads, given.capacities
        network = maxflow.Network(given.n, *arrays, given.source, given.sink)
        return int(maxflow.maximum_flow(network, schedule=schedule).value)

    return solve


def with_ortools(network: maxflow.Network) -> int:
    from ortools.graph.python import max_flow

    solver = max_flow.SimpleMaxFlow()
    solver.add_arcs_with_capacity(network.tails, network.heads, network.capacities)
    if solver.solve(network.source, network.sink) != solver.OPTIMAL:
        raise RuntimeError("OR-Tools found no optimal flow")
    return int(solver.optimal_flow())


def with_pseudoflow(network: maxflow.Network) -> int:
    """Solve by Hochbaum's pseudoflow, for the value and the cut only. Capacities must fit int32."""
    import thinhpf

    solver = thinhpf.hpf(network.n, len(network.tails))
    solver.add_node(network.n)
    solver.set_source(network.source)
    solver.set_sink(network.sink)
    tails, heads = network.tails.astype(np.uint32), network.heads.astype(np.uint32)
    solver.add_edges(tails, heads, network.capacities.astype(np.int32))
    solver.mincut()
    return int(solver.compute_maxflow())


def with_scipy(network: maxflow.Network) -> int:
    import scipy.sparse

    if network.capacities.max() >= 2**31:
        raise ValueError("SciPy would truncate these capacities to 32 bits")
    entries = network.capacities.astype(np.int32), (network.tails, network.heads)
    matrix = scipy.sparse.csr_array(entries, shape=(network.n, network.n))
    return int(scipy.sparse.csgraph.maximum_flow(matrix, network.source, network.sink).flow_value)


def with_igraph(network: maxflow.Network) -> int:
    import igraph

    graph = igraph.Graph(network.n, np.column_stack([network.tails, network.heads]), directed=True)
    return int(graph.maxflow_value(network.source, network.sink, network.capacities.tolist()))


def with_networkx(network: maxflow.Network) -> int:
    """Solve with NetworkX. A DiGraph would lose parallel arcs, but the generators make none."""
    import networkx as nx

    graph = nx.DiGraph()
    arcs = zip(
        network.tails.tolist(), network.heads.tolist(), network.capacities.tolist(), strict=True
    )
    graph.add_weighted_edges_from(arcs, weight="capacity")
    return int(nx.maximum_flow_value(graph, network.source, network.sink))


FASTEST = {"OR-Tools": with_ortools, "pseudoflow": with_pseudoflow}
