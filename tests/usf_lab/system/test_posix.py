"""What runs without POSIX, and what says that it cannot."""

import json
import sys
from pathlib import Path

import pytest

from helpers import SMALL_FILE, run, write_plugin

WITHOUT_POSIX = """
import json, mmap, os, select, signal, sys

sys.modules |= dict.fromkeys("fcntl resource termios pwd grp pty tty".split())
for module, names in {
    os: "fork posix_spawn killpg setpgid setsid getuid geteuid chown pread sysconf waitid "
    "sched_getaffinity register_at_fork getxattr listxattr",
    signal: "SIGKILL SIGHUP SIGCHLD SIGSTOP SIGCONT SIGPIPE setitimer",
    select: "poll",
}.items():
    for name in names.split():
        vars(module).pop(name, None)
sys.modules.pop("shutil", None)  # it looks at os when imported, and a .pth file may have done that

import maxflow.cli, maxflow.nx, usf_lab.cli.lab

assert maxflow.maximum_flow(maxflow.read_dimacs("net.max"), "splay", "paper").value == 18
for line, status in json.loads(sys.argv[1]).items():
    sys.argv = line.split()
    try:
        (maxflow.cli if sys.argv[0] == "maxflow" else usf_lab.cli.lab).main()
    except SystemExit as end:
        assert end.code == status, line
"""
WORKING = [
    "maxflow generate grid --size 50 -o grid.max",
    "maxflow solve net.max --plugin mine.py --backend mine --schedule paper --flow grid.max",
    "maxflow verify net.max grid.max",
    "maxflow audit net.max",
    "maxflow explain net.max -o page.html",
    "usf-lab backends",
    "usf-lab record splices:size=10 calls.npz",
]
REFUSED = [
    "usf-lab check splay",
    "usf-lab compare",
    "usf-lab growth walk --measure steps",
    "usf-lab attack splay",
    "usf-lab profile splices",
]


@pytest.mark.slow
def test_the_solver_runs_without_posix_and_the_rest_says_why_it_cannot(tmp_path):
    Path("net.max").write_text(SMALL_FILE)
    write_plugin(tmp_path, "mine")
    statuses = dict.fromkeys(WORKING, 0) | dict.fromkeys(REFUSED, 2)
    done = run(sys.executable, "-c", WITHOUT_POSIX, json.dumps(statuses))
    assert "a maximum flow, of value 18" in done.stdout
    assert done.stderr.count("need a POSIX system") == len(REFUSED)
