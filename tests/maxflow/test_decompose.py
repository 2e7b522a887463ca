import math
import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal, localcontext
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import maxflow
from helpers import SCHEDULES, random_network
from maxflow.paths import walk
from maxflow.paths.cycles import cancel_cycles
from maxflow.paths.flow import Flow


def checked_paths(network, result, slack=0):
    paths = maxflow.decompose(network, result)
    carried = Counter()
    for amount, arcs in paths:
        vertices = [network.source, *network.heads[arcs].tolist()]
        assert network.tails[arcs].tolist() == vertices[:-1]
        assert vertices[-1] == network.sink
        assert len(set(vertices)) == len(vertices)
        assert amount > 0
        assert type(amount) is type(result.value)
        carried.update(dict.fromkeys(arcs, Fraction(*amount.as_integer_ratio())))
    flows = [Fraction(*flow.as_integer_ratio()) for flow in result.flow.tolist()]
    value = Fraction(*result.value.as_integer_ratio())
    assert all(amount <= flows[arc] * (1 + slack) for arc, amount in carried.items())
    total = sum(Fraction(*amount.as_integer_ratio()) for amount, _ in paths)
    assert abs(total - value) <= slack * value
    assert len(paths) <= len(flows)
    return paths


@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize(
    ("convert", "slack"),
    [
        (lambda c: c, 0),
        (lambda c: [x * 3**70 for x in c.tolist()], 0),
        (lambda c: [Fraction(x, 3 + i % 5) for i, x in enumerate(c.tolist())], 0),
        (lambda c: [Decimal(f"{x}.{'3' * 40}") for x in c.tolist()], 0),
        (lambda c: c / 7, 1e-12),
        (lambda c: c.astype(np.longdouble) / 7, 1e-12),
    ],
    ids=["int", "large", "Fraction", "Decimal", "float", "longdouble"],
)
@pytest.mark.slow
def test_paths_add_up_to_the_flow(convert, slack, schedule):
    for seed in range(25):
        shape = random_network(seed)
        capacities = convert(shape.capacities)
        network = maxflow.Network(shape.n, shape.tails, shape.heads, capacities, 0, shape.sink)
        with localcontext(prec=3):
            checked_paths(network, maxflow.maximum_flow(network, schedule=schedule), slack)


def with_flow(n, arcs, value):
    """A network from 0 to 1, and a result that has the given flows."""
    tails, heads, amounts = zip(*arcs, strict=True)
    network = maxflow.Network(n, tails, heads, amounts, 0, 1)
    return network, replace(maxflow.maximum_flow(network), flow=network.capacities, value=value)


def tangle(seed):
    draw = random.Random(seed)
    n, arcs, value = draw.randint(3, 25), [], 0
    for _ in range(draw.randint(1, 25)):
        amount = draw.choice([1, draw.randint(1, 50), 2**70])
        route = draw.sample(range(n), draw.randint(1, n))
        if draw.random() < 0.3:
            route = [0, *(vertex for vertex in route if vertex > 1), 1]
            value += amount
        else:
            route.append(route[0])
        arcs += [(route[i], route[i + 1], amount) for i in range(len(route) - 1)]
    draw.shuffle(arcs)
    return n, arcs, value


@pytest.mark.parametrize("steps", [0, walk.CYCLE_STEPS])
def test_cycles_are_left_out(steps, monkeypatch):
    monkeypatch.setattr(walk, "CYCLE_STEPS", steps)
    for seed in range(60):
        checked_paths(*with_flow(*tangle(seed)))


def test_cancelling_keeps_each_balance_and_leaves_no_cycle():
    for seed in range(60):
        tails, heads, before = map(list, zip(*tangle(seed)[1], strict=True))
        after = before.copy()
        cancel_cycles(tails, heads, after)
        change, left = Counter(), nx.DiGraph()
        for tail, head, old, new in zip(tails, heads, before, after, strict=True):
            assert 0 <= new <= old
            change[tail] += old - new
            change[head] -= old - new
            if new:
                left.add_edge(tail, head)
        assert not any(change.values())
        assert nx.is_directed_acyclic_graph(left)


def test_many_cycles_over_one_long_path_are_not_each_walked(monkeypatch):
    k = 1000
    corridor = [(vertex, vertex + 1, k + 1) for vertex in range(2, k + 2)]
    arcs = [(0, 2, 1), *corridor, *[(k + 2, 2, 1)] * k, (k + 2, 1, 1)]
    looks, next_arc = [], Flow.next_arc
    monkeypatch.setattr(Flow, "next_arc", lambda *given: looks.append(0) or next_arc(*given))
    assert len(checked_paths(*with_flow(k + 3, arcs, 1))) == 1
    assert len(looks) < 20 * len(arcs)  # walking each would take k * k


def test_infinite_arcs_and_no_flow():
    network = maxflow.Network(3, [0, 1], [1, 2], [math.inf, 4], 0, 2)
    assert maxflow.decompose(network, maxflow.maximum_flow(network)) == [(4, [0, 1])]
    empty = maxflow.Network(2, [], [], [], 0, 1)
    assert maxflow.decompose(empty, maxflow.maximum_flow(empty)) == []


def test_the_result_of_another_network_is_refused():
    network = maxflow.Network(3, [0, 1], [1, 2], [4, 4], 0, 2)
    result = maxflow.maximum_flow(network)
    for tails, heads in (([0], [2]), ([0, 0], [1, 2]), ([0, 0], [2, 2])):
        with pytest.raises(ValueError, match="not this network's"):
            maxflow.decompose(maxflow.Network(3, tails, heads, [4] * len(tails), 0, 2), result)
    with pytest.raises(ValueError, match=r"must be a maxflow\.Result"):
        maxflow.decompose(network, result.flow)
