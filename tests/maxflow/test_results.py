"""`Stats.work` beside the three older fields, and pickles of every format."""

import copy
import json
import math
import pickle
from dataclasses import asdict, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import maxflow
from helpers import ROOT, SMALL_FILE, run
from maxflow import Stats
from maxflow.result import pickling

# Each sample has a network of each of these kinds, with its result.
VALUES = {
    "small integers": 18,
    "huge integers": 2**70 + 8,
    "fractions": Fraction(10, 21),
    "decimals": Decimal("0.35"),
    "floats": 0.75,
    "infinite": 18,
    "labels": 18,
    "networkx": 2.5,
    "three methods": 87,
}


@pytest.fixture(params=range(1, pickling.FORMAT + 1))
def sample(request):
    file = ROOT / "tests" / "stored" / f"solves-format-{request.param}.pickle"
    return pickle.loads(file.read_bytes())


@pytest.mark.parametrize("kind", VALUES)
def test_a_stored_network_and_its_result_load_whole(sample, kind):
    network, stored = sample["solved"][kind]
    fresh = maxflow.maximum_flow(network)
    assert stored.value == fresh.value == VALUES[kind]
    assert type(stored.value) is type(VALUES[kind])
    assert stored.source_side.tolist() == fresh.source_side.tolist()
    assert stored.cut_arcs.tolist() == fresh.cut_arcs.tolist()
    assert sum(amount for amount, _ in maxflow.decompose(network, stored)) == stored.value
    assert vars(stored).keys() == vars(fresh).keys()
    assert vars(stored.stats).keys() == vars(fresh.stats).keys()
    assert not network.capacities.flags.writeable


def test_stored_stats_have_their_work(sample):
    stats = sample["solved"]["three methods"][1].stats
    assert stats.work == {"han": 720, "ibfs": 1756, "push-relabel": 441}
    assert (stats.han_work, stats.ibfs_work, stats.push_relabel_work) == (720, 1756, 441)


def test_a_stored_network_keeps_its_labels_and_its_advice(sample):
    assert sample["solved"]["labels"][0].labels == ["s", ("a", 1), 2, "t"]
    network = sample["solved"]["networkx"][0]
    network.capacities = [math.inf, math.inf]
    with pytest.raises(maxflow.UnboundedError, match="They have 'weight'"):
        maxflow.maximum_flow(network)


def test_a_stored_step_task_and_audit_load(sample):
    assert sample["step"].method == "ibfs"
    assert sample["task"].run("splay")["value"] == 18
    assert sample["audit"].holds
    assert sample["audit"].stats.work["han"] == sample["audit"].stats.han_work > 0


def test_a_pickle_of_a_later_format_is_refused(sample, monkeypatch):
    network, result = sample["solved"]["small integers"]
    later = pickling.FORMAT + 1
    for value in (network, replace(result, stats=None), result.stats, sample["step"]):
        with monkeypatch.context() as patch:
            patch.setattr(pickling, "FORMAT", later)
            data = pickle.dumps(value)
        with pytest.raises(ValueError, match=f"{type(value).__name__} has format {later}.*upgrade"):
            pickle.loads(data)


def test_work_and_the_three_fields_agree_however_they_are_given():
    stats = Stats(*range(12))
    assert stats.work == {"han": 9, "ibfs": 10, "push-relabel": 11}
    assert stats == Stats(*range(9), work=stats.work) == Stats(**asdict(stats))
    assert replace(stats, han_work=0) == Stats(*range(9), 0, 10, 11)
    changed = copy.copy(stats)
    changed.ibfs_work += 5
    assert changed == Stats(*range(9), 9, 15, 11)
    assert stats.work["ibfs"] == 10
    changed.work = {"han": 1}
    assert (changed.han_work, changed.ibfs_work) == (1, 0)
    assert type(Stats().han_work) is int


def test_the_work_of_a_method_without_a_field_survives_copies():
    stats = Stats(work={"newcomer": 7})
    for other in (replace(stats, ibfs_work=1), pickle.loads(pickle.dumps(stats))):
        assert other.work["newcomer"] == 7


@pytest.mark.slow
def test_rows_and_json_have_work_and_the_three_fields():
    Path("small.max").write_text(SMALL_FILE)
    row = maxflow.FlowTask(maxflow.read_dimacs("small.max"), "adaptive").run("splay")
    printed = json.loads(run("maxflow", "solve", "small.max", "--json").stdout)["stats"]
    for fields in (row, printed):
        assert type(fields["work"]) is dict
        assert fields["work"]["ibfs"] == fields["ibfs_work"] > 0
        assert fields["work"]["han"] == fields["han_work"] == 0
        assert fields["work"]["push-relabel"] == fields["push_relabel_work"] == 0
