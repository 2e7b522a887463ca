"""Does a short stream run faster when it is repeated, as it is in a race?"""

from functools import partial

import numpy as np

from support.options import BACKENDS, COMPILED, options
from support.output import publish
from support.racing import race_functions
from usf_lab import Stream, WrongAnswerError, replay
from usf_lab.comparison.functions import Problem
from usf_lab.core.contract import Implementation
from usf_lab.workload.streams import splices

ELEMENTS = 40_000  # in all the streams of one run, which is far too many to learn
LONGEST_RUN = 5.0  # seconds


def play(backend: Implementation, is_repeated: bool, streams: list[Stream]) -> None:
    for stream in streams:
        (part,) = (streams[0] if is_repeated else stream).parts
        if not np.array_equal(replay(part.size, part.ops, backend), part.answers):
            raise WrongAnswerError(f"{backend.name} gave a wrong answer")


run = options(__doc__, takes=BACKENDS)
backends = run.on_footing(run.lineup(COMPILED[: 1 if run.quick else None]))
sizes, elements = ([200], 400) if run.quick else ([1000, 2000, 5000, 10_000], ELEMENTS)
table = []
for size in sizes:
    streams = [splices(size, run.seed + number) for number in range(elements // size)]
    row: dict[str, object] = {"size": size, "calls": len(streams[0])}
    for name, backend in backends.items():
        ways = {"repeated": partial(play, backend, True), "varied": partial(play, backend, False)}
        problems = {f"{name} at {size}": Problem(streams)}
        (heat,) = race_functions(run, problems, ways, "repeated", 4, LONGEST_RUN)
        row[name] = next(iter(heat.ratios(["varied", "repeated"]).values()))
    table.append(row)
publish(run, {"times": table})
