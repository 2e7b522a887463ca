"""How do the backends stand against a splay tree in C++?

The baseline, ../shared/baselines/splay_replay.cpp, is not part of the project.
"""

import shutil
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

import usf_lab
from common import COMPILED, options, print_table, require_agreement

BASELINE = Path(__file__).resolve().parents[2] / "shared" / "baselines" / "splay_replay.cpp"

run = options(__doc__)
if not BASELINE.exists() or not shutil.which("g++"):
    sys.exit(f"this needs g++ and {BASELINE}")
size, pieces, rounds = (1000, 20, 5) if run.quick else (100_000, 2000, 100)
stream = usf_lab.workloads()["splices"].build(size, run.seed, pieces=pieces, rounds=rounds)
assert isinstance(stream, usf_lab.Stream)
ops = stream.parts[0].ops
program, ops_file = run.out.resolve() / "splay_replay", run.out / "ops.bin"
ops.tofile(ops_file)
subprocess.run(["g++", "-O3", "-o", program, BASELINE], check=True)

ratios = defaultdict(list)
for _ in range(1 if run.quick else 11):
    native, total = subprocess.check_output([program, str(size), ops_file]).split()
    for backend in COMPILED:
        start = time.perf_counter()
        answers = usf_lab.replay(size, ops, backend)
        ratios[backend].append((time.perf_counter() - start) / float(native))
        require_agreement({"C++": int(total), backend: int(answers.sum())})
print(f"{len(ops):,} operations; the baseline last took {1e3 * float(native):.0f} ms")
print_table(["", *ratios], [["time over the baseline's", *map(median, ratios.values())]])
