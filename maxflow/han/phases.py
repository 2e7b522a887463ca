"""The paper's schedule: phases that each halve F, the bound on the flow still to be found."""

import math
from dataclasses import dataclass
from fractions import Fraction

from usf_lab.core.arrays import NONE

from ..graph.residual import Residual
from ..graph.rounding import UNIT_BITS
from .engine import Engine


def size_of(graph: Residual) -> tuple[int, int]:
    """Return the n and m of the analysis; m counts the pairs of vertices that arcs join."""
    return graph.size, max(graph.arcs // 2, 1)


def lambda_of(graph: Residual) -> float:
    """Return Λ = min(n^(2/3), m^(1/2))."""
    n, m = size_of(graph)
    return min(math.pow(n, 2 / 3), math.sqrt(m))


def least_shift(bound: int) -> int:
    """Return the least h at which a flow of `bound` fits the steps' machine integers."""
    return max(bound.bit_length() - UNIT_BITS, 0)


@dataclass(frozen=True)
class Paper:
    """The schedule of sections 4 and 5. Each option switches one idea, to measure what it does.

    `delta="min"` is Δ as section 5 prints it, the smaller of F/n^(2/3) and F/m^(1/2).
    `early_phases` is ours: while F is above Λ times every capacity, a phase takes Δ = F.
    """

    rounding: bool = True
    ancestor_links: bool = True
    delta: str = "max"
    early_phases: bool = True

    def __post_init__(self) -> None:
        if self.delta not in ("max", "min"):
            raise ValueError(f"paper: delta must be max or min, not {self.delta!r}")

    def run(self, engine: Engine, bound: int) -> None:
        engine.ancestor_links = self.ancestor_links
        while bound > 0:
            engine.begin_phase(bound)
            bound = self.phase(engine, bound)

    def phase(self, engine: Engine, bound: int) -> int:
        """Take O(Λ) steps, and return a new F of at most half the old."""
        m = size_of(engine.graph)[1]
        # The least h >= 0 with 2^h >= F/8m. Rounding then takes under F/4 from any cut.
        shift = ((bound - 1) // (8 * m)).bit_length() if self.rounding else least_shift(bound)
        delta = math.ceil(Fraction(bound, 1 << shift) / self._divisor(engine, bound))
        engine.load(shift, bound)
        left = bound
        cut_level = None
        while 4 * left > bound:
            if engine.label(delta) == NONE:
                cut_level = NONE
                break
            capacity, level = engine.labels.smallest_cut()
            if 4 * (capacity << shift) <= bound:
                cut_level = level
                break
            left -= engine.step().value << shift
        engine.exact.store()
        return left if cut_level is None else min(left, engine.exact_cut_capacity(cut_level))

    def _divisor(self, engine: Engine, bound: int) -> Fraction:
        """Return F/Δ."""
        lambda_ = Fraction(lambda_of(engine.graph))
        if self.early_phases and bound > lambda_ * engine.widest_pair:
            return Fraction(1)  # no arc is wide at Δ = F/Λ either, so nothing needs a small Δ
        n, m = size_of(engine.graph)
        return lambda_ if self.delta == "max" else Fraction(max(n ** (2 / 3), m**0.5))
