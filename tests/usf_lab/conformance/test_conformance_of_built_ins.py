"""The shipped kit, on everything that is registered."""

import pytest

import usf_lab
from usf_lab.conformance import suite

pytestmark = pytest.mark.slow

for name in (*usf_lab.backends(), *usf_lab.forests()):
    globals()[f"Test_{name}"] = suite(name)

TestOddDegree = suite("btree:degree=3")
TestDegreeWithUnderfullRoots = suite("btree:degree=7")
TestHalving = suite("shortcut:rule=halve")
TestSplitting = suite("shortcut:rule=split")
