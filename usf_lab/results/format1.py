"""Results of format 1, which are ranked and worded as the release that wrote them did.

Their trials ran one after another, with no sets or rounds, so they cannot be paired with any other
rows. The variance of the logarithms is pooled over the backends of a workload. The intervals are
Student's, widened by Bonferroni's rule so that those of all pairs hold together.
"""

import math
from collections.abc import Collection
from statistics import fmean

from . import headlines
from .measures import Measure
from .ranking import Ranking, by_workload_and_machine
from .rows import Row, by_backend, machine_of
from .standing import CONFIDENCE, RESOLUTION, WIDEST, Standing
from .student import student_t
from .superseding import newest

FORMAT = 1


class Format1Ranking(Ranking):
    is_paired = False
    method = (
        "In results of format 1, each trial ran in a process of its own, after a warm-up, in an "
        "order shuffled across the backends, with its answers checked. A time is the geometric "
        "mean of the repeats. The intervals are Student's on the logarithms, with the variance "
        "pooled over a workload's backends, and widened by Bonferroni's rule to hold for all pairs "
        "together. Ratios are taken only between trials on one machine."
    )

    @property
    def tag(self) -> str:
        return "format 1: an earlier race, not in turns"

    @property
    def notes(self) -> list[str]:
        return []

    def mixes_builds(self, named: Collection[str] = ()) -> bool:
        return self.is_mixed

    def shown_verdict(self, standing: Standing) -> str:
        return self.verdict_on(standing)

    def shown_interval(self, standing: Standing) -> tuple[float, float] | None:
        return standing.interval

    def shown_measure(self, standing: Standing, measure: Measure) -> float | None:
        value: float | None = standing.typical(measure.field)
        return value

    def _headline(self) -> str:
        best, *others = self.standings
        lead = f"{best.backend} is fastest"
        if tied := [standing.backend for standing in others if standing.is_tied]:
            names = headlines.listed([best.backend, *tied])
            lead = f"There is {headlines.NO_DIFFERENCE} between {names}"
        return headlines.with_runner_up(lead, [each for each in others if not each.is_tied])


def current(rows: list[Row], is_joined: bool = False) -> list[Row]:
    """Return the rows that count. One that reached no machine counts until its repeat was run."""

    def trial(row: Row) -> tuple[str, str, int | None]:
        return row["workload"], row["backend"], row.get("repeat")

    kept = newest(rows, is_joined)
    were_run = {trial(row) for row in kept if machine_of(row)}
    return [row for row in kept if machine_of(row) or trial(row) not in were_run]


def rank(rows: list[Row]) -> list[Ranking]:
    """Rank each workload on each machine. The baseline is always the fastest."""
    return [
        Format1Ranking(workload, machine, _standings(by_backend(group)))
        for (workload, machine), group in by_workload_and_machine(rows).items()
    ]


def _standings(trials: dict[str, list[Row]]) -> list[Standing]:
    logs = {
        name: [math.log(max(row["seconds"] or 0, RESOLUTION)) for row in rows]
        for name, rows in trials.items()
    }
    means = {name: fmean(values) for name, values in logs.items()}
    order = sorted(means, key=means.__getitem__)
    best = order[0]
    freedom = sum(len(values) - 1 for values in logs.values())
    spread = None
    if freedom and len(order) > 1:
        squares = sum((value - means[name]) ** 2 for name in order for value in logs[name])
        confidence = 1 - (1 - CONFIDENCE) / math.comb(len(order), 2)
        spread = student_t(confidence, freedom) * math.sqrt(squares / freedom)
    standings = []
    for name in order:
        gap = means[name] - means[best]
        interval = None
        if spread is not None and name != best:
            margin = min(spread * math.sqrt(1 / len(logs[name]) + 1 / len(logs[best])), WIDEST)
            interval = math.exp(gap - margin), math.exp(gap + margin)
        seconds = math.exp(means[name])
        standings.append(
            Standing(name, seconds, math.exp(gap), interval, trials[name], name == best)
        )
    return standings
