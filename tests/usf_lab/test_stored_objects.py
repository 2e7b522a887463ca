"""What the lab's functions returned under a release still opens, wherever its classes are now."""

import pickle
from pathlib import Path

import pytest

import usf_lab
from helpers import ROOT
from usf_lab.plugins.importing import import_plugin
from usf_lab.plugins.sources import PluginFile


def test_the_results_of_25867ab_open_whole():
    stored = pickle.loads((ROOT / "tests/stored/returned-objects-25867ab.pickle").read_bytes())
    assert "Overall: " in repr(stored["compare"])
    assert stored["compare"].rankings[0].like_for_like == []
    assert stored["profile"].profiles[0].simulated.instructions > 100
    assert "simulated, for a call" in repr(stored["profile"])
    assert "polynomial" in repr(stored["growth"])
    assert len(stored["attack"].stream) > 0
    assert stored["check"].passed


# The samples were made as if this file, and a C file beside it, lay in /project.
PLUGIN = {
    "mine.py": b"import helper\nclass Own(helper.Lists): pass\n",
    "helper.py": b"class Lists:\n    def __init__(self, size): self.size = size\n",
}


@pytest.mark.parametrize("release", ["8d15448", "7f0e231"])
def test_the_records_of_older_releases_open_and_work(release):
    module = import_plugin(PluginFile(Path("/project/mine.py"), PLUGIN, None))
    stored = pickle.loads((ROOT / f"tests/stored/records-{release}.pickle").read_bytes())
    assert stored["python"].factory is module.Own
    assert stored["backends"]["splay"].factory is usf_lab.backends()["splay"].factory
    assert stored["task"].run(stored["backends"]["treap"])["seconds"] >= 0
    assert len(stored["workloads"]["recorded-flow"].build(100, 0)) > 0
    if release == "7f0e231":
        assert stored["beside"].factory is module.helper.Lists
        lists = usf_lab.create(3, stored["native"])
        lists.union(0, 2)
        assert lists.find(0) == 2


def test_a_race_of_8d15448_opens_and_prints():
    stored = pickle.loads((ROOT / "tests/stored/comparison-8d15448.pickle").read_bytes())
    (ranking,) = stored.rankings
    assert len(stored.rows) == 4
    assert set(ranking.by_name) == {"btree", "treap"}
    assert ranking.standings[0].ratio == 1 <= ranking.standings[1].ratio
    assert "splices:size=100" in repr(stored)
    assert len(stored.to_pandas()) == 2
