"""The proof that a flow is maximum. It is exact, and shares no code with the algorithm."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import CertificateError
from .network import Network
from .scaling import Scaled, exact_sum, summable


def feasible_value(network: Network, scaled: Scaled, flow: NDArray[Any]) -> int:
    """Check capacities and conservation, and return the value, all in the scaled integers."""
    used = np.flatnonzero(flow != 0)
    amounts = flow[used]
    over = (amounts > scaled.integers[used]) & ~np.isin(used, scaled.infinite)
    for arc in used[over | (amounts < 0)][:1]:
        raise CertificateError(
            f"{_arc_name(network, arc)} carries {scaled.number(int(flow[arc]))}, "
            f"outside 0 .. {network.capacities[arc]}"
        )
    amounts = summable(amounts)
    gain = np.zeros(network.n, amounts.dtype)
    np.add.at(gain, network.heads[used], amounts)
    np.subtract.at(gain, network.tails[used], amounts)
    value = int(gain[network.sink])
    gain[[network.source, network.sink]] = 0
    for vertex in np.flatnonzero(gain)[:1]:
        raise CertificateError(
            f"flow is not conserved at vertex {network.labels[vertex]}: "
            f"in minus out is {scaled.number(int(gain[vertex]))}"
        )
    return value


def certify(
    network: Network, scaled: Scaled, flow: NDArray[Any], source_side: NDArray[np.bool_]
) -> tuple[int, NDArray[np.intp]]:
    """Return the value of a feasible flow, and the arcs of a cut whose capacity equals it."""
    value = feasible_value(network, scaled, flow)
    if not source_side[network.source] or source_side[network.sink]:
        raise CertificateError("the flow is not maximum: more can still reach the sink")
    crosses = source_side.take(network.tails) > source_side.take(network.heads)
    cut = np.flatnonzero(crosses)
    if crosses[scaled.infinite].any() or exact_sum(scaled.integers[cut]) != value:
        raise CertificateError(
            f"the cut's capacity is not the flow's value, {scaled.number(value)}"
        )
    return value, cut


def _arc_name(network: Network, arc: int) -> str:
    tail, head = network.labels[network.tails[arc]], network.labels[network.heads[arc]]
    return f"the arc from {tail} to {head}"
