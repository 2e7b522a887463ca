"""How fast is a large grid file read, and how much memory does `maxflow solve` take on it?"""

import os
import subprocess
import sys
import time

import maxflow
from common import options, print_table

run = options(__doc__)
file = run.out / "grid.max"
command = [sys.executable, "-P", "-m", "maxflow"]
size = 2000 if run.quick else 5_000_000
subprocess.run(
    [*command, "generate", "grid", f"size={size}", f"seed={run.seed}", "-o", file], check=True
)

# This comes first, while we are small: a child's peak is never less than its parent's size.
start = time.perf_counter()
child = os.posix_spawn(sys.executable, [*command, "solve", str(file)], os.environ)
_, status, usage = os.wait4(child, 0)
solving = time.perf_counter() - start
if status:
    sys.exit("maxflow solve failed")
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)

start = time.perf_counter()
arcs = len(maxflow.read_dimacs(file).tails)
reading = time.perf_counter() - start
file.unlink()
headers = ["arcs", "million arcs read a second", "seconds to read and solve", "peak MB"]
print_table(headers, [[arcs, arcs / reading / 1e6, solving, peak / 1e6]])
