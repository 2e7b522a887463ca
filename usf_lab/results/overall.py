"""The standing of the backends over several inputs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, geometric_mean

from ..core.contract import YARDSTICK
from . import headlines
from .ranking import Ranking
from .rows import Row
from .standing import Standing

METHOD = (
    "An overall ratio is the geometric mean of a backend's ratios on the inputs that all the "
    "backends finished. Its margin is the mean of their margins, which holds however their errors "
    "are related. It speaks for these inputs only."
)


@dataclass(frozen=True)
class Overall:
    """Each backend's geometric mean over the `workloads` that all finished, fastest first."""

    standings: list[Standing]  # none if there is no such workload
    workloads: list[str]
    left_out: list[str]  # the workloads that some backend failed or did not run
    like_for_like: Sequence[Standing] = ()  # ratios to the yardstick; older pickles lack it

    @property
    def baseline(self) -> str | None:
        return next((each.backend for each in self.standings if each.is_baseline), None)

    @property
    def verdict(self) -> str:
        """The headline: the standing in one sentence."""
        if not self.standings:
            return "No input was finished by every backend, so there is no overall standing."
        if len(self.standings) == 1:
            return f"Only {self.standings[0].backend} has a result."
        leads = map(headlines.like_for_like_headline, self.like_for_like)
        return " ".join([*leads, headlines.headline(self.standings)])

    @property
    def notes(self) -> list[str]:
        if not self.standings:
            return []
        count = len(self.workloads)
        notes = [f"A ratio is a geometric mean over {count} input{'' if count == 1 else 's'}."]
        if self.left_out:
            names = headlines.listed(self.left_out)
            notes.append(f"It leaves out {names}, which not every backend finished.")
        return notes


def overall(rankings: list[Ranking], rows: list[Row], baseline: str | None) -> Overall | None:
    """Return the overall standing, or None if there are not two rankings.

    A backend with no result on any input takes no part. Where `baseline` has none, the fastest
    stands in.
    """
    if len(rankings) < 2:
        return None
    names = list(dict.fromkeys(s.backend for ranking in rankings for s in ranking.standings))
    # A workload that was raced on two machines counts once, by the later race.
    complete = {
        ranking.workload: ranking.by_name
        for ranking in rankings
        if len(ranking.standings) == len(names)
    }
    left_out = list(dict.fromkeys(r["workload"] for r in rows if r["workload"] not in complete))
    if not complete:
        return Overall([], [], left_out)
    tables = list(complete.values())
    if baseline not in names:
        baseline = min(names, key=lambda name: geometric_mean(t[name].ratio for t in tables))
    standings = [mean_standing(name, baseline, tables) for name in names]
    standings.sort(key=lambda standing: (standing.ratio, not standing.is_baseline))
    alike = dict.fromkeys(each.backend for ranking in rankings for each in ranking.like_for_like)
    like_for_like = [mean_standing(name, YARDSTICK, tables) for name in alike]
    return Overall(standings, list(complete), left_out, like_for_like)


def performance_profile(rankings: list[Ranking], rows: list[Row]) -> dict[str, list[float]]:
    """Return each backend's time over the fastest's on each input, sorted (Dolan and Moré, 2002).

    A failure is infinite. The inputs are those on which every backend was tried.
    """
    factors: dict[str, dict[str, float]] = defaultdict(dict)
    for row in rows:
        if row["status"] != "ok":
            factors[row["workload"]][row["backend"]] = math.inf
    # A workload can have several rankings, whose ratios do not compare. The fullest stands for it.
    fullest = {r.workload: r for r in sorted(rankings, key=lambda r: len(r.standings))}
    for workload, ranking in fullest.items():
        least = min(standing.ratio for standing in ranking.standings)
        factors[workload] |= {s.backend: s.ratio / least for s in ranking.standings}
    names = dict.fromkeys(row["backend"] for row in rows)
    shared = [on_input for on_input in factors.values() if on_input.keys() == names.keys()]
    return {name: sorted(on_input[name] for on_input in shared) for name in names}


def mean_standing(name: str, baseline: str, tables: list[dict[str, Standing]]) -> Standing:
    """Return the geometric mean of a ratio. Each table has one input's standings, by name."""
    pairs = [(table[name], table[baseline]) for table in tables]
    ratio = geometric_mean(own.ratio / theirs.ratio for own, theirs in pairs)
    widths = [_half_width(own, theirs) for own, theirs in pairs]
    known = [width for width in widths if width is not None]
    interval = None
    if name != baseline and len(known) == len(widths):
        interval = ratio * math.exp(-fmean(known)), ratio * math.exp(fmean(known))
    return Standing(
        name,
        geometric_mean(own.seconds for own, _ in pairs),
        ratio,
        interval,
        [row for own, _ in pairs for row in own.rows],
        name == baseline,
        "wall" if any(own.clock == "wall" for own, _ in pairs) else "cpu",
        min(standing.sets for pair in pairs for standing in pair),
    )


def _half_width(own: Standing, theirs: Standing) -> float | None:
    """Return half the interval of the logarithm of two standings' quotient.

    Both are ratios to one baseline. Its error cancels, so adding the variances is on the safe side.
    """
    margins = [0 if standing.is_baseline else standing.margin for standing in (own, theirs)]
    if margins[0] is None or margins[1] is None:
        return None
    return math.hypot(math.log1p(margins[0]), math.log1p(margins[1]))
