"""The conformance kit. In a pytest file, this gives one named test for each check:

from usf_lab.conformance import suite

TestMine = suite("mine")
"""

from .kit import suite

__all__ = ["suite"]
