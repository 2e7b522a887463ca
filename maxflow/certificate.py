"""The proof that a flow is maximum. It is exact, and shares no code with the algorithm."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import CertificateError
from .network import Network
from .scaling import Scaled, exact_sum, summable


def feasible_value(network: Network, scaled: Scaled, flow: NDArray[Any]) -> int:
    """Check capacities and conservation, and return the value, all in the scaled integers."""
    over = flow > scaled.integers
    over[scaled.infinite] = False
    for arc in np.flatnonzero(over | (flow < 0))[:1]:
        raise CertificateError(
            f"{_arc_name(network, arc)} carries {scaled.number(int(flow[arc]))}, "
            f"outside 0 .. {network.capacities[arc]}"
        )
    flow = summable(flow)
    gain = np.zeros(network.n, flow.dtype)
    np.add.at(gain, network.heads, flow)
    np.subtract.at(gain, network.tails, flow)
    value = int(gain[network.sink])
    gain[[network.source, network.sink]] = 0
    for vertex in np.flatnonzero(gain)[:1]:
        raise CertificateError(
            f"flow is not conserved at vertex {network.labels[vertex]}: "
            f"in minus out is {scaled.number(int(gain[vertex]))}"
        )
    return value


def crossing(network: Network, source_side: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return source_side.take(network.tails) & ~source_side.take(network.heads)


def certify(
    network: Network, scaled: Scaled, flow: NDArray[Any], source_side: NDArray[np.bool_]
) -> int:
    """Return the value of a feasible flow that a cut of equal capacity shows to be maximum."""
    value = feasible_value(network, scaled, flow)
    if not source_side[network.source] or source_side[network.sink]:
        raise CertificateError("the flow is not maximum: more can still reach the sink")
    cut = crossing(network, source_side)
    if cut[scaled.infinite].any() or exact_sum(scaled.integers[cut]) != value:
        raise CertificateError(f"the cut's capacity is not the flow's value, {scaled.number(value)}")
    return value


def _arc_name(network: Network, arc: int) -> str:
    tail, head = network.labels[network.tails[arc]], network.labels[network.heads[arc]]
    return f"the arc from {tail} to {head}"
