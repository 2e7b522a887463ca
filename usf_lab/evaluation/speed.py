"""What the races say: whether the structure is faster, and whether it speeds the flow up."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from ..core.contract import YARDSTICK
from ..report import tables
from ..report.listing import Listing, picture_of
from ..report.style import styles_for
from ..results import headlines
from ..results.measures import percentage
from ..results.overall import mean_standing
from ..results.ranking import Ranking
from ..results.standing import Standing
from .answers import Answer
from .races import Race

FASTER = "Is it faster?"
FLOW = "Does it speed Han's flow up?"
BY_VERDICT = {"faster": "Yes, where the flow loads it.", "slower": "No."}
SHARE_METHOD = (
    "A share is the time of the solve's own calls, replayed on the structure with nothing between "
    "them, over that of the solve. A replay has the caches and the allocator to itself, so a "
    "structure costs a solve more than its share, and far more if it makes many Python objects. "
    "The solves follow the paper's schedule."
)


def speed_answer(name: str, groups: Mapping[str, Sequence[Race]]) -> Answer:
    sentences = [_group_sentence(name, where, races) for where, races in groups.items()]
    return _with_evidence(FASTER, sentences, [race for each in groups.values() for race in each])


def flow_answer(name: str, ordinary: Race, loading: Race) -> Answer:
    kinds = {"a family that loads it": loading, "an ordinary family": ordinary}
    sentences = [_flow_sentence(name, kind, race) for kind, race in kinds.items()]
    if loading.ranking and loading.ranking.baseline != name:
        verdict = loading.ranking.by_name[name].verdict
        sentences[0] = f"{BY_VERDICT.get(verdict, 'Not measurably.')} {sentences[0]}"
    answer = _with_evidence(FLOW, sentences, [loading, ordinary])
    rows = [
        [ranking.workload, each.backend, percentage(share)]
        for ranking in filter(None, (loading.ranking, ordinary.ranking))
        for each in ranking.standings
        if (share := each.share) is not None
    ]
    shares = Listing(
        "Shares of a solve", ["input", "backend", "share"], rows, ["share"], [SHARE_METHOD]
    )
    answer.listings.insert(0, shares)
    return answer


def best_rival(name: str, rankings: Sequence[Ranking]) -> str | None:
    """Return the built-in with the least mean time, of those that finished all the inputs."""
    by_name = [ranking.by_name for ranking in rankings]
    rivals = [n for n in by_name[0] if n not in (name, YARDSTICK) and all(n in t for t in by_name)]
    return min(rivals, key=lambda rival: mean_standing(rival, name, by_name).ratio, default=None)


def _group_sentence(name: str, where: str, races: Sequence[Race]) -> str:
    rankings = [race.ranking for race in races if race.ranking]
    if len(rankings) < len(races):
        return f"{where}, {_failure(name, races)}"
    by_name = [ranking.by_name for ranking in rankings]
    parts = []
    if all(ranking.like_for_like for ranking in rankings):
        standing = mean_standing(name, YARDSTICK, by_name)
        parts.append(f"like for like, {headlines.against(standing, YARDSTICK)}")
    if best := best_rival(name, rankings):
        rival = f"{best}, the best built-in{_caveat(by_name[0][name], by_name[0][best])}"
        parts.append(headlines.against(mean_standing(name, best, by_name), rival))
    return f"{where}, {' '.join(parts) or 'no built-in finished every input.'}"


def _caveat(own: Standing, built_in: Standing) -> str:
    if built_in.rows[0].get("footing") == "interpreted":
        return headlines.SLOWED
    if built_in.compiled and not own.compiled:
        return ", which is compiled"
    return ", which is on vec" if "python_data" in own.rows[0] else ""


def _flow_sentence(name: str, kind: str, race: Race) -> str:
    if race.ranking is None:
        return f"On {kind}, {_failure(name, [race])}"
    ranking, own = race.ranking, race.ranking.by_name[name]
    share = own.share
    took = "its share was not measured."
    if share is not None:
        took = f"the calls on {name}, replayed alone, take {percentage(share)} of a solve."
    sentence = f"On {ranking.workload}, {kind}, {took}"
    if own.is_baseline:
        return sentence
    rival = ranking.by_name[ranking.baseline]
    interval = " ({:.2f}–{:.2f})".format(*own.interval) if own.interval else ""
    sentence += f" The solve takes {own.ratio:.2f}× as long{interval} as with {rival.backend}"
    theirs = rival.share
    ending = "" if theirs is None else f" The share of {rival.backend} is {percentage(theirs)}."
    return f"{sentence}{_caveat(own, rival)}.{ending}"


def _failure(name: str, races: Sequence[Race]) -> str:
    row = next(row for race in races for row in race.failures if row["backend"] == name)
    return f"{name} failed on {row['workload']}: {row['error']}"


def _with_evidence(question: str, sentences: list[str], races: Sequence[Race]) -> Answer:
    listings = []
    for race in races:
        if ranking := race.ranking:
            slow = race.too_slow and [f"Too slow to race here: {headlines.listed(race.too_slow)}."]
            title, notes = ranking.workload, [*ranking.notes, *slow]
            listings.append(Listing(title, *tables.ranking_table(ranking), tables.NUMBERS, notes))
    if failures := [row for race in races for row in race.failures]:
        listings.append(Listing("Failures", *tables.failure_table(failures)))
    rankings = [race.ranking for race in races if race.ranking]
    picture = picture_of(partial(_figure_of, rankings)) if rankings else ""
    return Answer(question, sentences, listings, picture, is_failure=len(rankings) < len(races))


def _figure_of(rankings: list[Ranking]) -> Any:
    from ..report import figures  # Matplotlib is slow to import

    names = [name for ranking in rankings for name in ranking.by_name]
    return figures.ranking_figure(rankings, styles_for(names))
