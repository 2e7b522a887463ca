from dataclasses import replace
from functools import partial

import pytest

import maxflow
from helpers import random_network
from maxflow.auditing import schedule
from maxflow.auditing.claims import judge
from maxflow.auditing.schedule import AuditedPhase, AuditedStep, Evidence
from maxflow.families import FAMILIES
from maxflow.families.combs import combs
from maxflow.han import phases
from maxflow.han.engine import Engine
from usf_lab.forest.tiers import default_base


def unit_fan(width):
    """Join the source to the sink through `width` vertices, by unit arcs."""
    middle = list(range(2, width + 2))
    return maxflow.Network(
        width + 2, [0] * width + middle, middle + [1] * width, [1] * 2 * width, 0, 1
    )


def broken(claims):
    return {claim.name for claim in claims if not claim.holds}


@pytest.mark.parametrize("backend", ["btree", "tiers"])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_claims_hold_on_the_families(family, backend):
    audit = maxflow.audit(maxflow.generate(family, 1500), backend)
    assert broken(audit.claims) == set()
    assert audit.claims[0].cases > 0


@pytest.mark.parametrize("backend", ["btree", "tiers:base=3"])
def test_the_claims_hold_on_random_networks_and_none_is_idle(backend):
    audits = [
        maxflow.audit(random_network(seed, 2**70 * (seed < 10)), backend) for seed in range(300)
    ]
    audits += [
        maxflow.audit(maxflow.generate("matching", 600, seed), backend) for seed in range(20)
    ]
    assert all(audit.holds for audit in audits)
    for claims in zip(*(audit.claims for audit in audits), strict=True):
        is_for_tiers = "tiers" in claims[0].name
        assert (sum(c.cases for c in claims) >= 20) == (backend != "btree" or not is_for_tiers)


def test_the_distance_bound_is_false_once_f_is_small():
    n = 402
    audit = maxflow.audit(maxflow.Network(n, range(n - 1), range(1, n), [1] * (n - 1), 0, n - 1))
    assert audit.holds
    assert "d(s) reached 401" in audit.notes[0]


def test_recovery_keeps_to_theorem_4_only_because_jumps_are_merged():
    steps = []
    network = maxflow.generate("lanes", 200_000)
    maxflow.maximum_flow(network, schedule="paper", on_step=steps.append)
    step = steps[0]
    assert step.jumps > 0.4 * step.paths * step.logged_jumps
    assert broken(judge(Evidence(1000, [], [AuditedStep(step)]))) == set()
    unmerged = replace(step, logged_jumps=step.jumps)
    assert broken(judge(Evidence(1000, [], [AuditedStep(unmerged)]))) == {"jumps to recover"}


@pytest.mark.parametrize("is_base_fixed", [True, False])
def test_too_many_steps_on_tiers_fail_its_two_claims(is_base_fixed):
    steps = []
    network = maxflow.generate("corridor", k=100)
    maxflow.maximum_flow(network, "tiers", "paper", on_step=steps.append)

    def failed(tiers_steps):
        audited = AuditedStep(
            steps[0], tiers_base=8, is_base_fixed=is_base_fixed, tiers_steps=tiers_steps
        )
        return broken(judge(Evidence(10, [], [audited], pairs=len(network.tails))))

    assert failed(1000) == set()
    assert failed(10**5) == {"steps of tiers"}
    assert failed(10**9) == {"steps of tiers", "whole step on tiers"}


def test_the_claims_hold_where_a_step_calls_the_forest_for_most_arcs():
    network = combs(700_000, seed=0)
    audit = maxflow.audit(network, "tiers")
    assert broken(audit.claims) == set()
    assert audit.stats.steps == 1
    assert audit.stats.finds > 0.9 * len(network.tails)
    assert audit.stats.finds > 2 * default_base(network.n) * network.n  # so the base doubles


def test_early_phases_with_a_small_delta_are_caught(monkeypatch):
    network = unit_fan(5000)
    assert maxflow.audit(network).holds
    monkeypatch.setattr(schedule, "Paper", partial(phases.Paper, early_phases=False))
    assert broken(maxflow.audit(network).claims) == {"early steps"}


@pytest.mark.parametrize(
    ("claim", "change", "steps"),
    [
        ("early steps", {"steps": 11}, 1),
        ("early work", {"moves": 30_001}, 1),
        ("steps in all", {}, 761),
    ],
)
def test_too_much_in_the_early_phases_or_in_all_fails_just_its_claim(claim, change, steps):
    records = []
    maxflow.maximum_flow(unit_fan(3), schedule="paper", on_step=records.append)
    phase = AuditedPhase(bound=320, new_bound=0, rounding_loss=0, steps=10, moves=30_000)  # D = 10

    def failed(phase, steps):
        audited = [AuditedStep(records[0])] * steps
        return broken(judge(Evidence(10, [phase], audited, pairs=100, widest_pair=2)))

    assert failed(phase, 760) == set()
    assert failed(replace(phase, **change), steps) == {claim}


def test_a_step_that_stops_early_is_caught(monkeypatch):
    step = Engine.step
    monkeypatch.setattr(Engine, "step", lambda engine: step(engine, most_moves=0))
    audit = maxflow.audit(maxflow.generate("matching", 1500))
    assert {"flow blocks", "distance rises (Theorem 2)"} <= broken(audit.claims)


@pytest.mark.slow
def test_a_delta_that_is_too_small_is_caught(monkeypatch):
    monkeypatch.setattr(phases, "lambda_of", lambda graph: 1e9)
    network = maxflow.generate("acyclic-dense", 1500)
    assert "steps per phase" in broken(maxflow.audit(network).claims)


def test_rounding_too_coarsely_is_caught(monkeypatch):
    # With m taken for 10, the first phase rounds to a far larger 2^h than it may.
    sizes, real = iter([(100, 10)] * 2), phases.size_of
    monkeypatch.setattr(phases, "size_of", lambda graph: next(sizes, None) or real(graph))
    audit = maxflow.audit(maxflow.generate("acyclic-dense", 1500))
    assert "rounding loss" in broken(audit.claims)


@pytest.mark.parametrize(
    ("claim", "phase_change", "step_change"),
    [
        ("F halves", {"new_bound": 2**199 + 1}, {}),
        ("rounding loss", {"rounding_loss": 2**198 + 1}, {}),
        ("steps per phase", {"steps": 231}, {}),
        ("distance", {}, {"distance": 201}),
        ("paths per step", {}, {"paths": 10**6}),
        ("unions and splits (Theorem 1)", {}, {"unions": 199}),
        ("unions and splits (Theorem 1)", {}, {"splits": 199}),
        ("finds (Theorem 1)", {}, {"finds": 300}),
        ("backend calls (Theorem 4)", {}, {"queries": 10**5, "finds": 8000}),
        ("jumps to recover", {}, {"logged_jumps": 10**4}),
        ("recovery's work", {}, {"recovery_moves": 50_000}),
        ("whole step (Theorem 4)", {}, {"search_moves": 10**6}),
    ],
)
def test_a_broken_record_fails_just_its_claim(claim, phase_change, step_change):
    steps = []
    maxflow.maximum_flow(
        maxflow.generate("corridor", k=100), schedule="paper", on_step=steps.append
    )
    phase = AuditedPhase(bound=2**200, new_bound=2**199, rounding_loss=2**198, steps=230)
    assert broken(judge(Evidence(10, [phase], [AuditedStep(steps[0])]))) == set()
    evidence = Evidence(
        10, [replace(phase, **phase_change)], [AuditedStep(replace(steps[0], **step_change))]
    )
    assert broken(judge(evidence)) == {claim}
