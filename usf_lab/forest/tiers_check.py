"""The invariants that the proof of `tiers` uses, checked against plain parent pointers."""

from collections import defaultdict
from typing import Any

from ..core.arrays import NONE
from .tiers_layout import (
    ABOVE,
    CLUSTER,
    DELETED,
    LAST,
    LIMIT,
    LOOSE,
    NEXT,
    NO_LIMIT,
    SIZE,
    TOP,
    WEIGHT,
    loose_limit,
    tier_of,
)

Forest = Any  # a Tiers, whose arrays are read here with plain integers


class Truth:
    """The sizes, tiers and clusters of a forest, worked out from its parent pointers alone."""

    def __init__(self, forest: Forest) -> None:
        parents = list(forest.parent)
        alive = {vertex for vertex in range(len(parents)) if forest.spine_of[vertex] != DELETED}
        self.children: dict[int, list[int]] = defaultdict(list)
        for vertex in alive:
            self.children[parents[vertex]].append(vertex)
        downwards = [vertex for vertex in alive if parents[vertex] not in alive]
        for vertex in downwards:
            downwards.extend(self.children[vertex])
        assert len(downwards) == len(alive), "the parent pointers have a cycle"
        self.size: dict[int, int] = {}
        for vertex in reversed(downwards):
            self.size[vertex] = 1 + sum(self.size[child] for child in self.children[vertex])
        self.tier = {vertex: tier_of(size, forest.base) for vertex, size in self.size.items()}
        self.top: dict[int, int] = {}  # of each vertex's cluster; a loose vertex has none
        self.members: dict[int, set[int]] = defaultdict(set)  # of each top's cluster
        for vertex in filter(self.tier.get, downwards):
            parent = parents[vertex]
            is_top = self.tier.get(parent) != self.tier[vertex]
            self.top[vertex] = vertex if is_top else self.top[parent]
            self.members[self.top[vertex]].add(vertex)

    def children_in_cluster(self, vertex: int) -> set[int]:
        return set(self.children[vertex]) & self.members.get(self.top.get(vertex, NONE), set())


def check(forest: Forest) -> None:
    truth = Truth(forest)
    for vertex, tier in truth.tier.items():
        assert (forest.spine_of[vertex] == LOOSE) == (tier == 0), "just tier 0 must be loose"
        inside = truth.children_in_cluster(vertex)
        weight = truth.size[vertex] - sum(truth.size[child] for child in inside)
        assert forest.weight[vertex] == weight, "a vertex's weight is wrong"
        assert forest.below[vertex] in {NONE, *inside}, "a spine leaves its cluster"
        has_spine_hanging = bool(inside - {forest.below[vertex]})
        assert bool(forest.is_fork[vertex]) == has_spine_hanging, "a fork's mark is wrong"
    for top in truth.members:
        _check_cluster(forest, truth, top)


def _check_cluster(forest: Forest, truth: Truth, top: int) -> None:
    cells, cluster = forest.spines, forest.spine_of[top]
    assert cells[cluster + TOP] == top, "a cluster's first spine does not start at its top"
    assert cells[cluster + SIZE] == truth.size[top], "a cluster's size is wrong"
    limit = min(loose_limit(forest.base) * forest.base ** truth.tier[top], NO_LIMIT)
    assert cells[cluster + LIMIT] == limit, "a cluster's tier is wrong"
    covered: list[int] = []
    listed: list[int] = []
    spine = cluster
    while spine != NONE:
        assert cells[spine + CLUSTER] == cluster, "a spine names another cluster"
        assert cells[spine + ABOVE] == forest.parent[cells[spine + TOP]], (
            "a spine's parent is wrong"
        )
        is_in_order = not listed or forest.spine_of[cells[spine + ABOVE]] in listed
        assert is_in_order, "a spine is listed before the one that it hangs from"
        listed.append(spine)
        assert len(listed) < 2 * forest.base, "a cluster has 2b spines"
        covered += _checked_vertices(forest, spine)
        spine = cells[spine + NEXT]
    assert cells[cluster + LAST] == listed[-1], "a cluster's last spine is wrong"
    assert sorted(covered) == sorted(truth.members[top]), "the spines do not cover their cluster"


def _checked_vertices(forest: Forest, spine: int) -> list[int]:
    vertices = [int(forest.spines[spine + TOP])]
    while forest.below[vertices[-1]] != NONE:
        vertices.append(forest.below[vertices[-1]])
    assert all(forest.spine_of[each] == spine for each in vertices), "a vertex names another spine"
    weight = sum(forest.weight[each] for each in vertices)
    assert forest.spines[spine + WEIGHT] == weight, "a spine's weight is wrong"
    return vertices
