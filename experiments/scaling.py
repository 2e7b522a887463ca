"""How do the backends scale from 10^3 to 10^6 elements?"""

from common import COMPILED, options, race

SIZES = [10**3, 10**4, 10**5, 10**6]

run = options(__doc__)
race(run, ["intervals:rounds=20"], COMPILED, SIZES)
# A splice costs veb time in proportion to the runs, which takes too long at the last size.
race(run, ["splices:rounds=20"], COMPILED, SIZES[:-1])
race(run, ["splices:rounds=20"], [name for name in COMPILED if name != "veb"], SIZES[-1:])
