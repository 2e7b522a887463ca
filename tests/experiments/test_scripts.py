import sqlite3
import struct
import sys
from pathlib import Path

import pytest

import maxflow
from helpers import ROOT, SHARED, run


def script(name, *arguments, status=0):
    return run(Path(sys.executable).name, ROOT / "experiments" / name, *arguments, status=status)


def test_a_block_pays_for_the_five_above_it():
    below, above = [0, 0, 0, 0, 20, 0, 0, 0, 0], [-100, -1, -100, -2, -3, -4, -100, -5, -100]
    Path("model.dat").write_text("\n".join(map(str, below + above)))
    script("support/mine_network.py", "model.dat", 3, 3, 2, "mine.max")
    assert maxflow.maximum_flow(maxflow.read_dimacs("mine.max")).value == 15
    assert (
        "18 values" in script("support/mine_network.py", "model.dat", 3, 3, 3, "x", status=2).stderr
    )


@pytest.mark.skipif(not (SHARED / "data" / "mines").exists(), reason="../shared is absent")
def test_a_real_mine():
    script("support/mine_network.py", SHARED / "data/mines/sim2d76.dat", 75, 1, 40, "mine.max")
    assert maxflow.maximum_flow(maxflow.read_dimacs("mine.max")).value == 221_897


@pytest.mark.slow
def test_roads_carry_their_lanes_in_their_own_directions():
    nodes = [(10 + y, bytes(43) + struct.pack("<dd", 0, y)) for y in range(3)]
    links = [
        (10, 11, 1, "motorway", 3, None),
        (12, 11, 0, "primary", 1, 2),  # two lanes northwards
        (11, 12, -1, "trunk", 1, 1),  # southwards only
        (10, 12, 0, "track", None, None),
    ]
    database = sqlite3.connect("map.sqlite")
    database.execute("CREATE TABLE nodes (node_id, geometry)")
    database.execute(
        "CREATE TABLE links (a_node, b_node, direction, link_type, lanes_ab, lanes_ba)"
    )
    database.executemany("INSERT INTO nodes VALUES (?, ?)", nodes)
    database.executemany("INSERT INTO links VALUES (?, ?, ?, ?, ?, ?)", links)
    database.commit()
    database.close()
    script("support/road_network.py", "map.sqlite", "across", "roads.max")
    assert maxflow.maximum_flow(maxflow.read_dimacs("roads.max")).value == 2 * 1200 + 400
    assert (
        "no.sqlite"
        in script("support/road_network.py", "no.sqlite", "across", "x", status=2).stderr
    )


@pytest.mark.slow
def test_a_file_that_a_peer_would_truncate_is_refused_before_any_race():
    Path("wide.max").write_text(f"p max 2 1\nn 1 s\nn 2 t\na 1 2 {2**31}\n")
    refusal = script("versus_solvers.py", "wide.max", "--quick", status=1).stderr
    assert "wide.max: pseudoflow takes only whole capacities below 2^31" in refusal
