"""A failing graph as a few lines of Python that reproduce the failure."""

import textwrap

from ...core.blocking import BlockingFlow
from ...core.records import Check
from ...processes.child import Limits
from ..explain import factory_code, with_example
from .isolated import FlowFault, run_isolated
from .shrink import shrink

WIDTH = 88


def failure_on_graphs(subject: BlockingFlow, check: Check, limits: Limits) -> str | None:
    failure = run_isolated(subject, check.run, limits)
    return _explain(subject, shrink(subject, failure, limits)) if failure else None


def _explain(subject: BlockingFlow, failure: FlowFault) -> str:
    if not failure.graphs:
        return f"solve() {failure.detail}" if failure.kind != "outside" else failure.detail
    setup, function, keywords = factory_code(subject)
    lines = [*setup, "import maxflow", f"solve = {function}"]
    solve = f"lambda *given: solve(*given{keywords})" if keywords else "solve"
    lines.append(f"checked = maxflow.BlockingFlow({subject.name!r}, {solve})")
    for graph in failure.graphs:
        first, head, capacity, source, sink, limit = graph.arguments()
        for name, array in (("first", first), ("head", head), ("capacity", capacity)):
            lines += textwrap.wrap(f"{name} = {array}", WIDTH, subsequent_indent="    ")
        lines.append(f"checked.run(first, head, capacity, {source=}, {sink=}, {limit=})")
    return with_example(f"solve() {failure.detail}", lines)
