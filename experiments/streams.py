"""Which backend wins on which stream?"""

from common import COMPILED, options, race

STREAMS = ("splices", "intervals", "appends", "find-heavy", "recorded-reach", "recorded-flow")

race(options(__doc__), STREAMS, COMPILED, [100_000])
