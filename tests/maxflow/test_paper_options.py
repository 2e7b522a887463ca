"""Each option of the paper's schedule changes the one thing that it names."""

import math

import pytest

import maxflow


def steps_of(network, schedule):
    steps = []
    maxflow.maximum_flow(network, schedule=schedule, on_step=steps.append)
    return steps


def test_without_rounding_capacities_keep_their_low_bits():
    network = maxflow.generate("acyclic-dense", 500)
    rounded, exact = steps_of(network, "paper"), steps_of(network, "paper:rounding=off")
    unit = 2 ** rounded[0].shift
    assert unit > 1
    assert {step.shift for step in exact} == {0}
    assert rounded[0].delta % unit == 0 != exact[0].delta % unit
    assert sum(step.flow for step in exact) == sum(step.flow for step in rounded)


def test_without_ancestor_links_the_same_paths_take_more_finds():
    network = maxflow.generate("corridor", k=500)
    linked, unlinked = (steps_of(network, s) for s in ("paper", "paper:ancestor_links=off"))
    for with_links, without in zip(linked, unlinked, strict=True):
        assert (with_links.paths, with_links.queries) == (without.paths, without.queries)
        assert with_links.finds <= without.finds
    # Each path after the first enters the corridor at the same vertex, and needs a find to leave.
    assert unlinked[0].finds - linked[0].finds >= linked[0].paths - 1 > 0


@pytest.mark.parametrize("family", ["acyclic-dense", "rlg-long"])  # m^(1/2) is larger, then smaller
@pytest.mark.parametrize("choose", [max, min])
def test_delta_is_the_larger_or_the_smaller_of_the_papers_two_terms(family, choose):
    network = maxflow.generate(family, 1000)
    for step in steps_of(network, f"paper:delta={choose.__name__},early_phases=off"):
        terms = step.bound / network.n ** (2 / 3), step.bound / len(network.tails) ** 0.5
        unit = 2**step.shift
        assert step.delta == unit * math.ceil(choose(terms) / unit)


@pytest.mark.parametrize(("width", "capacity"), [(5000, 1), (1000, 2**70)])
def test_the_early_phases_send_a_wide_and_shallow_flow_in_one_step(width, capacity):
    middle = list(range(2, width + 2))
    tails, heads = [0] * width + middle, middle + [1] * width
    network = maxflow.Network(width + 2, tails, heads, [capacity] * 2 * width, 0, 1)
    (step,) = steps_of(network, "paper")
    assert step.flow == step.delta == step.bound == width * capacity
    assert len(steps_of(network, "paper:early_phases=off")) > 200


@pytest.mark.parametrize("back", [0, 4])
def test_a_phase_is_early_only_while_f_is_above_lambda_times_the_widest_merged_pair(back):
    # F = 100, and Λ is just over 10. Two parallel arcs make u = 6, and an arc back makes it 10.
    middle = list(range(2, 52))
    tails, heads = [0] * 50 + middle + [2, 2, 3], middle + [1] * 50 + [3, 3, 2]
    network = maxflow.Network(52, tails, heads, [2] * 100 + [3, 3, back], 0, 1)
    assert steps_of(network, "paper")[0].delta == (10 if back else 100)
