"""The list of checks, and running one."""

from collections.abc import Callable, Iterator
from typing import Any

from ..core.blocking import BlockingFlow
from ..core.contract import Backend, BackendSpec, Forest, Implementation
from ..core.records import Check
from ..plugins.files import load_edited_files
from ..plugins.lookup import resolve
from ..plugins.registry import registry, warn_of_hiding
from ..processes.child import Limits
from . import common_checks as common
from . import patterns
from .blocking.checks import CHECKS as GRAPH_CHECKS
from .blocking.explain import failure_on_graphs
from .explain import explain
from .findings import Finding, Findings
from .isolated import run_isolated
from .shrink import shrink

DEFAULT_TIMEOUT = 10.0  # for one call
CALLS_PER_CHECK = 12  # a whole check may take this many times as long
MEMORY = 4 * 2**30

SHORT = [
    Check("sizes", common.sizes, "new structures, from size 0 up"),
    Check("small_cases", common.small_cases, "every short sequence on 2 to 4 elements"),
    Check("state_machine", common.state_machine, "Hypothesis against the model"),
    Check("short_runs", common.short_runs, "random runs on up to 100 elements"),
    Check("two_at_once", common.two_at_once, "two structures in turn"),
]
LIST_PATTERNS = [
    Check("sorted", patterns.sorted_lists, "long lists in rising and falling order"),
    Check("one_sided", patterns.one_sided_lists, "growing and peeling at one end"),
    Check("splices", patterns.splices, "moving stretches within a list"),
]
FOREST_PATTERNS = [
    Check("deep_paths", patterns.deep_paths, "long paths that lose their roots"),
    Check("stars", patterns.stars, "a root with thousands of children"),
    Check("relinks", patterns.relinks, "the same subtrees under new roots"),
]
LONG = [
    Check("long_run", common.long_run, "random runs on thousands of elements"),
    Check("large_numbers", common.large_numbers, "elements past 2^16"),
    Check("reach", common.reach, "the Reach solver"),
]


def checks_for(subject: Implementation) -> list[Check]:
    """Return the kit's checks and the plugins'. A plugin's check hides the kit's of its name."""
    added = list(registry().checks.values())
    if isinstance(subject, BlockingFlow):
        own = GRAPH_CHECKS
        added = [entry for entry in added if entry.item.blocking_flows]
    else:
        hostile = LIST_PATTERNS if isinstance(subject, Backend) else FOREST_PATTERNS
        own = [*SHORT, *hostile, *LONG]
    checks = {each.name: each for each in own}
    for entry in added:
        if entry.item.name in checks:
            warn_of_hiding(entry)
        checks[entry.item.name] = entry.item
    return list(checks.values())


def run_check(
    subject: Implementation, check: Check, timeout: float = DEFAULT_TIMEOUT
) -> str | None:
    """Run one check. Return None if it passes, or else its failure, shrunk and explained."""
    total = CALLS_PER_CHECK * max(timeout, DEFAULT_TIMEOUT)
    limits = Limits(silence=timeout, start=DEFAULT_TIMEOUT, total=total, memory=MEMORY)
    if isinstance(subject, BlockingFlow):
        return failure_on_graphs(subject, check, limits)
    failure = run_isolated(subject, check.run, limits)
    return explain(subject, shrink(subject, failure, limits)) if failure else None


def _subject_for(given: BackendSpec | Callable[..., Any]) -> Implementation:
    if isinstance(given, str | Implementation) or not callable(given):
        return resolve(given)
    kind = Forest if hasattr(given, "find_root") else Backend
    return kind(getattr(given, "__name__", "backend"), given)


def check(
    subject: BackendSpec | Callable[..., Any],
    timeout: float = DEFAULT_TIMEOUT,
    keep_going: bool = False,
) -> Findings:
    """Run the conformance kit on a name, a `Backend`, a `Forest`, a `BlockingFlow` or a class.

    A call that takes longer than `timeout` seconds counts as a hang. It stops at the first check
    that fails, unless `keep_going` is true.
    """
    if not timeout > 0:
        raise ValueError(f"timeout must be positive, not {timeout!r}")
    load_edited_files()
    chosen = _subject_for(subject)
    return Findings(chosen.name, list(findings_on(chosen, timeout, keep_going)))


def findings_on(subject: Implementation, timeout: float, keep_going: bool) -> Iterator[Finding]:
    for each in checks_for(subject):
        failure = run_check(subject, each, timeout)
        yield Finding(each.name, each.description, failure)
        if failure and not keep_going:
            return


def suite(backend: BackendSpec | Callable[..., Any], timeout: float = DEFAULT_TIMEOUT) -> type:
    """Return a pytest class with a test for each check, on anything `usf_lab.check` takes.

    A call that takes longer than `timeout` seconds counts as a hang.
    """
    subject = _subject_for(backend)

    def test_of(check: Check) -> Callable[[object], None]:
        def test(self: object) -> None:
            __tracebackhide__ = True
            if failure := run_check(subject, check, timeout):
                raise AssertionError(f"{subject.name}: {failure}")

        test.__name__, test.__doc__ = f"test_{check.name}", check.description
        return test

    tests = {test.__name__: test for test in map(test_of, checks_for(subject))}
    return type("TestConformance", (), tests)
