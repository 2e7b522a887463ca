"""As m grows from n to n², does the backend's work in a step fall below the O(m) passes?

Theorem 4 says that it must by m = n^(4/3)·log²m. The networks here make Reach search all n
vertices in a step, and only those steps are counted.
"""

import math
from statistics import fmean

import maxflow
from common import options, plot, print_table


def threshold(n: int) -> float:
    """The m that solves m = n^(4/3)·log2(m)²."""
    m = float(n * n)
    for _ in range(50):
        m = n ** (4 / 3) * math.log2(m) ** 2
    return m


run = options(__doc__)
panels = {}
for n in [64] if run.quick else [500, 4000]:
    lines: dict[str, dict[int, float]] = {"calls × log2 n / m": {}, "backend's time / passes'": {}}
    rows = []
    for power in (1, 2) if run.quick else (1, 1.2, 1.4, 1.6, 1.8, 2):
        network = maxflow.generate("wide-dag", round(n**power), run.seed, vertices=n)
        steps: list[maxflow.StepRecord] = []
        maxflow.maximum_flow(network, "btree", "paper", on_step=steps.append)
        steps = [step for step in steps if step.finds]
        stream = maxflow.FlowTask(network).record("btree")
        backend = min(stream.run("btree")["seconds"] for _ in range(3))
        passes = sum(step.seconds["labels"] + step.seconds["contraction"] for step in steps)
        m = len(network.tails)
        calls = fmean(step.finds + step.unions + step.splits for step in steps)
        ratios = calls * math.log2(n) / m, backend / passes
        rows.append([m, calls, *ratios])
        for line, ratio in zip(lines.values(), ratios, strict=True):
            line[m] = ratio
    print(f"n = {n:,}: the threshold is m = {threshold(n):,.0f}, and n²/2 is {n * n // 2:,}")
    print_table(["m", "calls per step", *lines], rows)
    panels[f"n = {n:,}"] = lines
first = next(n for n in range(1000, 10**6, 1000) if threshold(n) <= n * n)
print(f"The threshold is below n² only from about n = {first:,}, where m = {threshold(first):.1e}.")
plot(run, panels, "arcs", "ratio")
