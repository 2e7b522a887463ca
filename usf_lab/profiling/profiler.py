"""The profile of one structure on one stream."""

import time
from collections import Counter
from functools import partial

from ..comparison.options import Options
from ..core.contract import Backend
from ..growth.callgrind import Callgrind, CountError
from ..report.fairness import handicaps
from ..tracking import pack
from . import jobs
from .cases import Case
from .records import Profile, operations_of
from .simulation import Simulated, events_by_method
from .worker import JobFailure, Worker

WEIGHING_RUNS = 10  # weighing may take as long as this many runs
SIMULATED_RUNS = 150  # and a simulation takes about this many
UNREPEATABLE = "a second replay counted other steps, so it has a seed of its own. These are one's"
THROUGH_A_FOREST = "the calls pass through the paper's forest, whose own memory is not counted"


class Profiler:
    """A fault in the replays raises JobFailure. One in a later measure loses only that measure."""

    def __init__(self, case: Case, options: Options, worker: Worker) -> None:
        self._case, self._options, self._worker = case, options, worker
        self._structure = case.entrant.runs
        self._files = [worker.scratch / "stream", worker.scratch / "structure"]
        pack(case.stream, f"the calls of {case.workload}").save(self._files[0])
        pack(self._structure, f"backend {self._structure.name!r}").save(self._files[1])

    def run(self, measure: str, callgrind: Callgrind | None) -> Profile:
        began = time.monotonic()
        profile = self._replay(measure)
        seconds_for_one = (time.monotonic() - began) / profile.replays
        self._weigh(profile)
        if callgrind:
            self._simulate(profile, callgrind, seconds_for_one)
        return profile

    def _replay(self, measure: str) -> Profile:
        stream, options = self._case.stream, self._options
        limits = options.timeout, options.memory_limit
        notes = [THROUGH_A_FOREST] if stream.forest and isinstance(self._structure, Backend) else []
        if measure == "time":
            costs = self._worker.run(partial(jobs.time_calls, self._files, options.repeat), *limits)
            notes += handicaps("it", self._case.entrant.fields)
        else:
            costs, repeats = self._worker.run(partial(jobs.count_steps, self._files), *limits)
            notes += [] if repeats else [UNREPEATABLE]
        return Profile(
            workload=self._case.workload,
            backend=self._structure.name,
            measure=measure,
            compiled=self._case.entrant.fields["compiled"],
            operations=operations_of(stream, costs.calls),
            making=costs.making,
            freeing=costs.freeing,
            replays=costs.replays,
            clock_cost=costs.clock_cost,
            resolution=costs.resolution,
            elements=max(part.size for part in stream.parts),
            notes=notes,
        )

    def _weigh(self, profile: Profile) -> None:
        limits = WEIGHING_RUNS * self._options.timeout, self._options.memory_limit
        try:
            profile.peak_bytes = self._worker.run(partial(jobs.weigh, self._files), *limits)
        except JobFailure as failure:
            profile.notes.append(f"its memory was not measured: {failure}")

    def _simulate(self, profile: Profile, callgrind: Callgrind, seconds_for_one: float) -> None:
        counts = {method: calls.count for method, calls in profile.operations.items()}
        if profile.measure == "time":  # without the start of its process, and the clock
            seconds_for_one = profile.making + profile.mean * sum(counts.values())
        if SIMULATED_RUNS * seconds_for_one > self._options.timeout:
            profile.notes.append("it was not simulated, since that would pass the time limit")
            return
        try:
            callgrind.load(self._structure)
            events = events_by_method(callgrind.simulate(self._case.stream), counts)
        except CountError as error:
            profile.notes.append(f"it was not simulated, since {error}")
            return
        for method, calls in profile.operations.items():
            calls.simulated = Simulated.of(events[method], calls.count)
        profile.simulated = Simulated.of(sum(events.values(), Counter()), sum(counts.values()))
