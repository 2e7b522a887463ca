"""The counts in the proof of `tiers`, at bases so small that small cases reach every branch."""

import random
from collections import Counter
from fractions import Fraction

import pytest

import usf_lab
from usf_lab.core.arrays import NONE
from usf_lab.forest import tiers
from usf_lab.forest.path_sums import PathSums
from usf_lab.forest.tiers import Tiers, default_base
from usf_lab.forest.tiers_check import Truth
from usf_lab.forest.tiers_layout import CLUSTER, NEXT, loose_limit, tier_of

pytestmark = pytest.mark.interpreted
BASES = [2, 3, 4]


class Model:
    """Plain parent pointers, which also choose the next call."""

    def __init__(self, size, seed):
        self.parent = dict.fromkeys(range(size))
        self.draw = random.Random(seed)
        self._deleting = self.draw.choice([0.02, 0.1, 0.3])

    def path(self, vertex):
        path = [vertex]
        while self.parent[path[-1]] in self.parent:
            path.append(self.parent[path[-1]])
        return path

    def calls(self):
        """Yield (root, parent) for a link, and (root, None) for a deletion."""
        while len(self.parent) > 1:
            one, other = self.draw.sample(list(self.parent), 2)
            roots = [vertex for vertex in self.parent if self.parent[vertex] not in self.parent]
            # A random vertex's root tends to have a large tree, and a random root a small one.
            root = self.draw.choice([self.path(one)[-1], self.draw.choice(roots)])
            if len(roots) == 1 or self.draw.random() < self._deleting:
                yield root, None
                del self.parent[root]
            elif self.path(other)[-1] != root:
                yield root, other
                self.parent[root] = other


def potential(truth, base):
    leaves = sum(not truth.children_in_cluster(vertex) for vertex in truth.top)
    least = {top: loose_limit(base) * base ** (truth.tier[top] - 1) for top in truth.members}
    return sum(Fraction(truth.size[top], least[top]) for top in truth.members) - leaves


def depths_of_spines(forest, truth):
    """Sum, over the spines, the number of others between each and its cluster's top."""
    total = 0
    for top in truth.members:
        spine = forest.spines[forest.spine_of[top] + CLUSTER]
        depth = {spine: 0}
        while (spine := forest.spines[spine + NEXT]) != NONE:
            depth[spine] = depth[forest.spine_of[forest.spines[spine + tiers.ABOVE]]] + 1
        total += sum(depth.values())
    return total


def assert_second_count(forest, truth, size, removals):
    """`removals` counts the times that a vertex has left a tier other than 0."""
    assert forest.spines_scanned <= (2 * forest.base - 1) * removals
    assert removals <= size * tier_of(size, forest.base)
    assert forest.spines_moved <= forest.spines_scanned + depths_of_spines(forest, truth)


def removals_between(before, after):
    return sum(0 < tier != after.tier.get(vertex) for vertex, tier in before.tier.items())


def is_hung_by_step_4(truth, root, parent, base):
    """Say so from the forest before the link: some vertex above is already of the root's tier."""
    size, tier = truth.size[root], truth.tier[root]
    while parent in truth.size and truth.tier[parent] < tier:
        parent = next((v for v, below in truth.children.items() if parent in below), None)
    return tier > 0 and parent in truth.size and tier_of(truth.size[parent] + size, base) == tier


@pytest.mark.parametrize("base", BASES)
@pytest.mark.slow
def test_the_invariants_and_the_counts_of_the_proof(base):
    seen = Counter()
    for seed in range(12):
        size = 20 + 6 * seed
        forest, model, count = Tiers(size, base), Model(size, seed), tier_of(size, base) + 1
        before, promotions, calls = Truth(forest), Counter(), Counter()
        removals = 0
        for root, parent in model.calls():
            hangings = forest.hangings
            forest.delete(root) if parent is None else forest.link(root, parent)
            calls["delete" if parent is None else "link"] += 1
            forest._check()
            after = Truth(forest)
            rise = potential(after, base) - potential(before, base)
            if parent is None:
                assert (forest.hangings, rise <= 0) == (hangings, True)
            else:
                by_step_4 = is_hung_by_step_4(before, root, parent, base)
                by_step_2 = forest.hangings - hangings - by_step_4
                assert 0 <= by_step_2 < 1 + Fraction(base, base - 1) - rise
                seen.update({"step 2": by_step_2, "step 4": by_step_4})
            assert potential(after, base) >= 0
            assert forest.hangings <= 4 * calls["link"]
            promotions.update(v for v in after.tier if after.tier[v] != before.tier[v])
            removals += removals_between(before, after)
            assert_second_count(forest, after, size, removals)
            before = after
            assert forest.steps <= calls["link"] * (11 * base + 2 * count) + calls["delete"]
        assert 0 < max(promotions.values()) < count
    # At base 2 a cluster is a single path: two subtrees of one tier make the next.
    assert min(seen.values()) > 5 if base > 2 else not seen.total()


@pytest.mark.parametrize("base", [17, 40])
@pytest.mark.slow
def test_the_invariants_and_the_second_count_where_tier_0_ends_before_the_base(base):
    size = 420
    forest, model, removals = Tiers(size, base), Model(size, seed=1), 0
    before = Truth(forest)
    for root, parent in model.calls():
        forest.delete(root) if parent is None else forest.link(root, parent)
        after = Truth(forest)
        assert potential(after, base) >= 0
        removals += removals_between(before, after)
        assert_second_count(forest, after, size, removals)
        if len(model.parent) % 10 == 0:
            forest._check()
        before = after
    assert min(forest.spines_moved, forest.spines_scanned) > 20


def test_the_second_count_is_nearly_met_by_spines_that_are_merged_and_parted():
    base, legs, leg, size = 40, 36, 16, 1000
    forest, body = Tiers(size, base), (legs + 1) * leg
    for vertex in range(body):
        if vertex % leg or vertex < legs * leg:  # the last leg stays apart
            forest.link(vertex, vertex - 1 if vertex % leg else body)
    for new in range(body + 1, size):
        forest.link(legs * leg, new)
        forest.link(body, new)
        forest.delete(new)
    rounds = size - body - 1
    assert_second_count(forest, Truth(forest), size, removals=rounds)
    assert min(forest.spines_moved, forest.spines_scanned) >= legs * rounds


def path_on(forest, size):
    for vertex in range(1, size):
        forest.link(vertex, vertex - 1)
    return forest


@pytest.mark.parametrize(("base", "clusters"), [(20, 2), (2048, 1), (10**6, 1)])
def test_a_walk_crosses_15_loose_vertices_at_any_large_base(base, clusters):
    forest = path_on(Tiers(3000, base), 3000)
    assert forest.steps < 3000 * (16 + 2 * clusters)
    steps = forest.steps
    assert forest.find_root(2999) == 0
    assert forest.steps - steps == 15 + clusters


@pytest.mark.slow
def test_the_base_doubles_with_the_calls_until_one_tier_is_left():
    size = 1000
    forest, fixed = path_on(Tiers(size), size), path_on(Tiers(size, default_base(size)), size)
    doubled_at = {}
    for call in range(size, 180 * size):
        forest.find_root(0)
        doubled_at.setdefault(forest.base, call)
    assert doubled_at == {11: size, 22: 22 * size, 44: 44 * size, 88: 88 * size}
    forest._check()
    for _ in range(23 * size):
        fixed.find_root(0)
    assert fixed.base == 11


@pytest.mark.parametrize("seed", range(6))
def test_a_doubling_in_a_find_or_in_a_link_keeps_the_forest(seed):
    size = 130
    forest, model, calls = Tiers(size), Model(size, seed), 0
    first_base = forest.base
    for number, (root, parent) in enumerate(model.calls()):
        if number >= 100 and parent is not None and forest.base == first_base:
            while calls < 2 * first_base * size - seed % 2:  # odd seeds leave it to the link
                vertex = model.draw.choice(list(model.parent))
                assert forest.find_root(vertex) == model.path(vertex)[-1]
                calls += 1
        forest.delete(root) if parent is None else forest.link(root, parent)
        calls += parent is not None
        if number % 10 == 0:
            forest._check()
        if parent is not None:
            assert forest.find_root(root) == model.path(parent)[-1]
            calls += 1
    assert forest.base == 2 * first_base


@pytest.mark.parametrize("base", BASES)
def test_a_find_takes_one_step_for_each_cluster_and_loose_vertex(base):
    for seed in range(6):
        forest, model = Tiers(100, base), Model(100, seed)
        for root, parent in model.calls():
            truth = Truth(forest)
            for vertex in model.draw.sample(list(model.parent), 2):
                path, steps = model.path(vertex), forest.steps
                assert forest.find_root(vertex) == path[-1]
                clusters = len({truth.top[each] for each in path if each in truth.top})
                loose = sum(each not in truth.top for each in path)
                assert forest.steps - steps == clusters + loose
                assert clusters <= tier_of(100, base)
                assert loose < base
            forest.delete(root) if parent is None else forest.link(root, parent)


@pytest.mark.parametrize("base", [*BASES, 20])
def test_path_sums_agree_with_walking(base):
    for seed in range(20):
        forest, sums, model, passed = Tiers(80, base), PathSums(80), Model(80, seed), Counter()
        forest.listener = sums
        for root, parent in model.calls():
            vertex, amount = model.draw.choice(list(model.parent)), model.draw.getrandbits(52)
            sums.send(forest, vertex, amount)
            passed.update(dict.fromkeys(model.path(vertex), amount))
            assert sums.take(forest, root) == passed.pop(root, 0)
            forest.delete(root) if parent is None else forest.link(root, parent)


@pytest.mark.parametrize(
    ("array", "index", "cause"),
    [
        ("weight", 0, "vertex's weight"),
        ("is_fork", 0, "fork's mark"),
        ("spines", tiers.SIZE, "cluster's size"),
        ("spines", tiers.LIMIT, "cluster's tier"),
        ("spines", tiers.WEIGHT, "spine's weight"),
        ("spines", tiers.ABOVE, "spine's parent"),
    ],
)
def test_the_check_notices_a_broken_cell(array, index, cause):
    forest = Tiers(5, 3)
    for vertex in range(1, 5):
        forest.link(vertex, vertex - 1)
    forest._check()
    getattr(forest, array)[index] += 1
    with pytest.raises(AssertionError, match=cause):
        forest._check()


def test_the_default_base_keeps_both_terms_near_log_n_over_log_log_n():
    for bits in range(1, 63):
        base, order = default_base(2**bits - 1), bits / bits.bit_length()
        assert 2 <= base <= min(5 * order, bits + 1)
        assert tier_of(2**bits - 1, base) <= 2 * order


@pytest.mark.parametrize("base", ["1", "0", "-3", "2.5", "big", 2**31])
def test_a_bad_base_is_refused(base):
    with pytest.raises(ValueError, match="base must be a whole number from 2"):
        usf_lab.create_forest(5, f"tiers:base={base}")


def test_a_base_whose_powers_pass_32_bits():
    size = 40
    forest = Tiers(size, 2**30)
    for vertex in range(1, size):
        forest.link(vertex, 0)
    forest._check()
    assert forest.find_root(size - 1) == 0
