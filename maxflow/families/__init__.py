"""Seeded generators of networks."""

from collections.abc import Callable

from usf_lab.core.arguments import checked_size
from usf_lab.core.specs import defaults_of, unknown_name_error

from ..network import Network
from . import reach_heavy, standard

DEFAULT_SIZE = 20_000

FAMILIES: dict[str, Callable[..., Network]] = {
    "genrmf-long": standard.genrmf_long,
    "genrmf-wide": standard.genrmf_wide,
    "rlg-long": standard.rlg_long,
    "rlg-wide": standard.rlg_wide,
    "line-moderate": standard.line_moderate,
    "acyclic-dense": standard.acyclic_dense,
    "ak": standard.ak,
    "dinic-bad": standard.dinic_bad,
    "grid": standard.grid,
    "matching": standard.matching,
    "corridor": reach_heavy.corridor,
    "chains": reach_heavy.chains,
    "lattice": reach_heavy.lattice,
    "wide-dag": reach_heavy.wide_dag,
    "lanes": reach_heavy.lanes,
}
DESCRIPTIONS = {name: (family.__doc__ or "").rstrip(".") for name, family in FAMILIES.items()}
LARGEST = {
    "capacity": 10**9,
    "smoothness": 10**9,
    "k": 10**7,
    "degree": 1000,
    "routes": 1000,
    "vertices": 20_000,
}


def generate(family: str, size: int = DEFAULT_SIZE, seed: int = 0, **parameters: int) -> Network:
    """Generate a network of about `size` arcs.

    >>> generate("ak", k=10)
    <Network: 46 vertices, 67 arcs, from 0 to 1>
    """
    if family not in FAMILIES:
        raise unknown_name_error("family", family, FAMILIES)
    known = defaults_of(FAMILIES[family])
    for name, value in parameters.items():
        if name not in known:
            raise unknown_name_error(f"{family} parameter", name, known)
        if value != known[name] and not 1 <= value <= LARGEST[name]:
            raise ValueError(f"{family}: {name} must be from 1 to {LARGEST[name]:,}, not {value}")
    if seed < 0:
        raise ValueError(f"the seed must not be negative, but is {seed}")
    return FAMILIES[family](checked_size(size), seed, **parameters)
