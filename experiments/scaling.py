"""How do the backends scale from 10^3 to 10^6 elements?"""

from common import COMPILED, options, race

run = options(__doc__)
race(run, ["splices:rounds=20", "intervals:rounds=20"], COMPILED, [10**3, 10**4, 10**5, 10**6])
