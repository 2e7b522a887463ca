"""What the lab's functions returned under a release still opens, wherever its classes are now."""

import pickle

from helpers import ROOT


def test_the_results_of_25867ab_open_whole():
    stored = pickle.loads((ROOT / "tests/stored/returned-objects-25867ab.pickle").read_bytes())
    assert "Overall: " in repr(stored["compare"])
    assert stored["compare"].rankings[0].like_for_like == []
    assert stored["profile"].profiles[0].simulated.instructions > 100
    assert "simulated, for a call" in repr(stored["profile"])
    assert "polynomial" in repr(stored["growth"])
    assert len(stored["attack"].stream) > 0
    assert stored["check"].passed
