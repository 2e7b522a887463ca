"""The exact residual capacities, and their rounding to multiples of 2^h (section 5).

The steps see capacities in units of 2^h, clipped to a few times F. So they work in machine
integers however large the input is, and only this file meets the true numbers.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from usf_lab.arguments import from_vec
from usf_lab.arrays import longs, longs_from

from .residual import Residual

# An arc gets at most twice the flow that is pushed, so one clipped to 5F still holds 3F >= 3Δ.
CLIP = 5
UNIT_BITS = 56  # F must fit this many bits, in units, for sums of clipped arcs to fit 61


class ExactResidual:
    """`capacity` has an entry for each arc of `graph`, and a spare one for the dropped arcs."""

    def __init__(self, graph: Residual, given: NDArray[Any]) -> None:
        self._graph = graph
        self._given = given
        self._slot = from_vec(graph.slot)
        self.capacity = self._merged()
        self._shift = 0
        self._ceiling = 0

    def load(self, shift: int, bound: int) -> None:
        """Give the graph these capacities in units of 2^shift, for a flow of at most `bound`."""
        self._shift = shift
        self._ceiling = CLIP * ((bound >> shift) + 1)
        self._graph.forward = longs(0, 0)  # freed first, to lower the peak of memory
        self._graph.load(longs_from(self._units()))

    def store(self) -> None:
        """Take in the flow that the steps have pushed since `load`."""
        used = self._units()
        used -= from_vec(self._graph.forward)
        if self.capacity.dtype == object or self._shift:
            changed = np.flatnonzero(used)
            self.capacity[changed] -= used[changed].astype(self.capacity.dtype) << self._shift
        else:
            self.capacity -= used

    def load_signs(self) -> None:
        """Make sure that the graph has room in just those arcs that truly have some."""
        if self._shift or not self._ceiling:
            self.load(0, 0)

    def cut_capacity(self, source_side: NDArray[Any]) -> int:
        side = source_side.astype(bool)
        graph = self._graph
        leaves = np.repeat(side, np.diff(from_vec(graph.first))) & ~side.take(from_vec(graph.head))
        return int(self.capacity[:-1][leaves].sum())

    def flows(self) -> NDArray[Any]:
        """The flow on each input arc. Parallel arcs are filled in the order given."""
        net = self._merged()
        net -= self.capacity
        flow: NDArray[Any] = net.take(self._slot)
        np.maximum(flow, 0, out=flow)
        # Only where an arc's slot carries flow can it matter that others share the slot.
        used = np.flatnonzero(flow)
        shared = used[np.bincount(self._slot[used]).take(self._slot[used]) > 1]
        if len(shared):
            shared = shared[np.argsort(self._slot[shared], kind="stable")]
            slots, given = self._slot[shared], self._given[shared]
            before = np.cumsum(given) - given
            before -= before[np.searchsorted(slots, slots)]
            flow[shared] = np.minimum(np.maximum(flow[shared] - before, 0), given)
        return flow

    def _merged(self) -> NDArray[Any]:
        merged = np.zeros(self._graph.arcs + 1, self._given.dtype)
        np.add.at(merged, self._slot, self._given)
        merged[-1] = 0
        return merged

    def _units(self) -> NDArray[np.int64]:
        units = self.capacity >> self._shift if self._shift else self.capacity
        clipped: NDArray[Any] = np.minimum(units, self._ceiling)
        return clipped.astype(np.int64, copy=False)
