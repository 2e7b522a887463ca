"""The claims and their bounds. docs/audit.md derives each constant; none is fitted to a run."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from usf_lab.forest.tiers import default_base
from usf_lab.forest.tiers_layout import tier_of

from ..han.recovery import WALK_ALLOWANCE
from ..result import StepRecord
from .schedule import AuditedStep, Evidence

DISTANCE_BOUND = 20
STEPS_BOUND = 23  # (3Λ/4 + 1) that reach Δ and (20Λ + 1) that block, with Λ >= 1
THEOREM_4_BOUND = 36
TIERS_STEP_BOUND = 1360


@dataclass(frozen=True)
class Claim:
    """One claim and its verdict.

    `measured` is the worst of `cases` phases or steps. A claim with no cases holds.
    """

    name: str
    statement: str
    measured: float
    bound: float
    holds: bool
    cases: int


def judge(evidence: Evidence) -> list[Claim]:
    """Set each claim beside the worst case in the evidence."""
    phases, lambda_ = evidence.phases, evidence.lambda_
    steps = [audited.record for audited in evidence.steps]
    short = [audited for audited in evidence.steps if audited.record.flow < audited.record.delta]
    # The rest are claims on Han's search, which another blocking flow does not put to the test.
    han_steps = steps if evidence.uses_han_search else []
    searched = [step for step in han_steps if step.zero_arcs or _calls(step)]
    on_tiers = [audited for audited in evidence.steps if audited.tiers_base]
    return [
        _claim(
            "F halves",
            "F after a phase / F before",
            (Fraction(phase.new_bound, phase.bound) for phase in phases),
            0.5,
        ),
        _claim(
            "rounding loss",
            "capacity rounded off a cut / F",
            (Fraction(phase.rounding_loss, phase.bound) for phase in phases),
            0.25,
        ),
        _claim(
            "steps per phase",
            "steps in a phase / Λ",
            (phase.steps / lambda_ for phase in phases),
            STEPS_BOUND,
        ),
        _claim(
            "distance",
            "d(s) / Λ, while F >= Λ",
            (step.distance / lambda_ for step in steps if step.bound >= lambda_),
            DISTANCE_BOUND,
        ),
        _claim(
            "distance rises (Theorem 2)",
            "1 if a blocking step left d(s) no higher",
            (not audited.distance_rose for audited in short),
            0,
        ),
        _claim(
            "flow blocks",
            "1 if a step short of Δ left an admissible path",
            (not audited.blocks for audited in short),
            0,
        ),
        _claim(
            "paths per step",
            "augmenting paths / (Δ/2^h)",
            (Fraction(step.paths << step.shift, step.delta) for step in steps if step.paths),
            1,
        ),
        _claim(
            "unions and splits (Theorem 1)",
            "unions, splits or links / m, for Reach's m arcs",
            (max(s.unions, s.splits, s.links) / max(s.zero_arcs, 1) for s in searched),
            2,
        ),
        _claim(
            "finds (Theorem 1)",
            "finds / (2m + q)",
            (step.finds / max(2 * step.zero_arcs + step.queries, 1) for step in searched),
            1,
        ),
        _claim(
            "backend calls (Theorem 4)",
            "calls / (9n + 7n√g), for n components and g paths",
            (_calls(s) / (s.components * (9 + 7 * math.sqrt(s.paths))) for s in searched),
            1,
        ),
        _claim(
            "jumps to recover",
            "logged jumps / n√g",
            (s.logged_jumps / (s.components * math.sqrt(s.paths)) for s in searched),
            1,
        ),
        _claim(
            "whole step (Theorem 4)",
            "work, with recovery / ((g+1)(d+1) + 3n + 36ℓ(n + n√g))",
            map(_share_of_allowed_work, han_steps),
            1,
        ),
        _claim(
            "recovery's work",
            "moves / those allowed for the walk and for the replay on tiers",
            (step.recovery_moves / _allowed_for_recovery(step) for step in searched),
            1,
        ),
        _claim(
            "steps of tiers",
            "steps / (finds·(b + L) + links·(11b + 2L) + deletes), for L tiers",
            map(_share_of_allowed_tiers_steps, on_tiers),
            1,
        ),
        _claim(
            "whole step on tiers",
            "work, with recovery / m(b + L), where L = ⌊log_b n⌋ + 1",
            (_work_on_tiers(audited) / evidence.pairs for audited in on_tiers),
            TIERS_STEP_BOUND,
        ),
    ]


def notes_on(evidence: Evidence) -> list[str]:
    """Report any d(s) beyond the paper's bound while F < Λ, where that bound is wrong."""
    late = [audited.record for audited in evidence.steps if audited.record.bound < evidence.lambda_]
    longest = max((step.distance for step in late), default=0)
    if longest <= DISTANCE_BOUND * evidence.lambda_:
        return []
    return [
        f"Once F < Λ = {evidence.lambda_:.1f}, d(s) reached {longest} = "
        f"{longest / evidence.lambda_:.1f}Λ. The paper's O(Λ) is false there, as Δ cannot fall "
        "below 1; fewer than Λ steps are left by then, so its running time stands."
    ]


def _calls(step: StepRecord) -> int:
    """Count a step's calls.

    A forest has links and deletes where a backend has unions and splits.
    """
    return step.finds + max(step.unions + step.splits, step.links + step.deletes)


def _share_of_allowed_work(step: StepRecord) -> float:
    n, g = step.components, step.paths
    logarithm = max(n, g).bit_length() + 1
    work = step.search_moves + logarithm * _calls(step) + step.recovery_moves
    allowed = (
        (g + 1) * (step.distance + 1) + 3 * n + THEOREM_4_BOUND * logarithm * (n + n * math.sqrt(g))
    )
    return work / allowed


def _allowed_for_tiers(size: int, base: int, finds: int, links: int, deletes: int) -> int:
    tiers = tier_of(size, base) + 1
    return finds * (base + tiers) + links * (11 * base + 2 * tiers) + deletes


def _allowed_for_recovery(step: StepRecord) -> int:
    n, jumps = step.components, step.logged_jumps
    walk = WALK_ALLOWANCE * (n + step.links + jumps) + n
    return walk + _allowed_for_tiers(n, default_base(n), n + jumps, step.links, n)


def _share_of_allowed_tiers_steps(audited: AuditedStep) -> float:
    step, base = audited.record, audited.tiers_base or 0
    allowed = _allowed_for_tiers(step.components, base, step.finds, step.links, step.deletes)
    return audited.tiers_steps / max(allowed, 1)


def _work_on_tiers(audited: AuditedStep) -> float:
    """Return a step's work over b + L, taking the dearer of the search's base and recovery's."""
    step = audited.record
    bases = audited.tiers_base or 0, default_base(step.components)
    cost = max(base + tier_of(step.components, base) + 1 for base in bases)
    return (step.search_moves + audited.tiers_steps + step.recovery_moves) / cost


def _claim(name: str, statement: str, values: Iterable[float | Fraction], bound: float) -> Claim:
    cases = list(values)
    worst = max(cases, default=0)
    return Claim(name, statement, float(worst), bound, worst <= bound, len(cases))
