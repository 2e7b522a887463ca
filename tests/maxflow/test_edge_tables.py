import csv
import gzip
import io
import json
import math
import random
import warnings
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pytest

import maxflow
from helpers import SMALL_FILE, run
from usf_lab.text import lines

ARCS = [("s", "a", 10), ("a", "t", Decimal("0.1")), ("s", "t", 2**70)]
TERMINALS = "--source", "s", "--sink", "t"


def table(form):
    return "".join(form.format(*arc) + "\n" for arc in ARCS)


def read(data, source="s", sink="t", **options):
    """Return the arcs under their labels, and the notes."""
    Path("e.csv").write_bytes(data.encode() if isinstance(data, str) else data)
    with warnings.catch_warnings(record=True, action="always") as notes:
        network = maxflow.read_edge_list("e.csv", source, sink, **options)
    name = network.labels
    arcs = zip(network.tails, network.heads, network.capacities.tolist(), strict=True)
    return [(name[u], name[v], c) for u, v, c in arcs], " ".join(str(n.message) for n in notes)


@pytest.mark.parametrize(
    ("data", "columns"),
    [
        (table("{} {} {}"), None),
        (gzip.compress(table("{},{},{}").encode("utf-16"), mtime=0), None),
        ("from,to,cost,Capacity (MW)\n" + table("{},{},1,{}"), None),
        ("cap,weight,target,source\n" + table("{2},1,{1},{0}"), None),
        ("id,u,v,weight\n" + table("7,{},{},{}"), None),
        ("s,t,capacity\n" + table("{},{},{}"), None),
        ("# from to cost capacity\n" + table("{} {} 1 {}"), None),
        ("from;to;capacity\n" + table("{};{};{}").replace(".", ","), None),
        ('"from" "to" "weight"\n"1" "s" "a" 1e1\n"2" "a" "t" .1\n"3" "s" "t" ' + str(2**70), None),
        (2 * "from,to,capacity\n" + table("{},{},{}"), None),
        (table("{} {} {{'weight': 1, 'capacity': {}}}"), None),
        (table("{} {} {{'weight': 1, 'lanes': {}}}"), "1+2+lanes"),
        ("Pipes\nmax,in,out\n" + table("{2},{0},{1}"), "in+out+max"),
        ("capacity,x,y\n" + table("{2},{0},{1}"), "x+y"),
        (table("{2},{1},{0}"), [3, 2, 1]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_one_network_as_people_have_it(data, columns):
    assert read(data, columns=columns) == (ARCS, "")


@pytest.mark.parametrize(
    ("data", "capacities", "note"),
    [
        ("s,a\na,t\n", [1, 1], "each capacity is 1"),
        ("s a {}\na t {'length': 4}\n", [1, 1], "each capacity is 1"),
        ("id,from,to\n5,s,a\n6,a,t\n", [1, 1], "each capacity is 1"),
        ("from,to,lanes\ns,a,2\na,t,INF\n", [2, math.inf], "read from column 3, 'lanes'"),
        ("here,there,lanes\ns,a,2\na,t,3\n", [2, 3], "read from column 3, 'lanes'"),
        ("s,a,2,9\na,t,3,9\n", [2, 3], "read from column 3;"),
        ("# from to time\ns t 99\n", [99], "read from column 3, 'time'"),
        ("s,Depot,1\nDEPOT,t,2\n", [1, 2], "'Depot' and 'DEPOT' are different"),
        ("% sym positive\ns t 2\n", [2, 2], "undirected"),
    ],
)
def test_a_guess_gets_a_note(data, capacities, note):
    arcs, notes = read(data)
    assert [capacity for _, _, capacity in arcs] == capacities
    assert note in notes


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("s,a,1\n\na,t,\n", "line 3: the capacity is blank"),
        ("s,a\na,t,1\n", "line 1: the capacity is blank"),
        ("from,to,capacity\ns,t,\n", "line 2: the capacity is blank"),
        ("s a {'capacity': 1}\na t {}\n", "line 2: the capacity is blank"),
        ("s,a,1\na,t,-2\ns,t,-1\n", "line 2: the capacity '-2' is negative"),
        ("s,a,1\na,t,NaN\n", "line 2: the capacity 'nan' is not a number"),
        ("s,a,red\na,t,blue\n", r"line 1: .*give columns=1\+2"),
        ('s,a,1\na,t,"1,500"\n', "line 2: .*no thousands separator"),
        ("s;a;1\na;t;1,500\n", "line 2: .*no thousands separator"),
        ("s;a;1\na;t;1.500\n", "line 2: .*a decimal point or a thousands separator"),
        ("s\ta\t0,5\na\tt\t1.000\n", "line 2: .*a decimal point or a thousands separator"),
        ("s;a;0.5\na;t;1,5\n", "line 2: .*not a number"),
        ("s,a,1,500\na,t,7\n", "line 1: .*split in two"),
        ("from to capacity\ns a 7\na t 1 500\n", "line 3: "),
        ("from,to,cap_min,cap_max\ns,t,1,2\n", "line 1: 'cap_min' and 'cap_max' may both be"),
        ("S,Tee,1\nTee,far,1\n", "the source 's' is in no edge; the nearest labels are 'S'"),
        ("% bip\ns t\n", "bipartite"),
        (SMALL_FILE, "it is a DIMACS file"),
    ],
)
def test_a_bad_table_gets_its_line_and_cause(data, cause):
    with pytest.raises(ValueError, match=f"^e.csv.* {cause}|^e.csv: .*{cause}"):
        read(data)


def test_labels_are_text_and_whole_numbers_match_by_value():
    assert read("1.0,007,1\n007,7.0,1\n7,1,1\n", 1, 7)[0][1] == ("007", "7.0", 1)
    assert read('"Å ""b""",t,1\n'.encode("cp1252"), 'Å "b"')[0] == [('Å "b"', "t", 1)]
    with pytest.raises(ValueError, match="the sink '7' is in no edge"):
        read("1,007,1\n", 1, 7)
    with pytest.raises(ValueError, match="the source and the sink are both '1'"):
        read("1,2,1\n", 1, "1.0")


@pytest.mark.parametrize("undirected", [False, True])
def test_a_table_of_many_blocks_agrees_with_networkx(undirected, monkeypatch):
    monkeypatch.setattr(lines, "BLOCK", 600)
    graph = nx.gnm_random_graph(40, 300, seed=1, directed=not undirected)
    rng, text = random.Random(1), "here,there,room\n"
    for u, v, data in graph.edges(data=True):
        data["capacity"] = rng.choice([rng.randrange(50), 2**64 + rng.randrange(9)])
        text += f"n{u},n{v},{data['capacity']}\n"
    with warnings.catch_warnings(action="ignore"):
        network = maxflow.read_edge_list(io.BytesIO(text.encode()), "n0", "n1", None, undirected)
    assert maxflow.maximum_flow(network).value == nx.maximum_flow_value(graph, 0, 1)


def test_solve_writes_tables_whose_labels_stay_text():
    text = 'from,to,cap\ns,=1+1,0.3\n"Lee, Ann",=1+1,0.1\n"Lee, Ann",007,9\nt,007,9\n'
    options = *TERMINALS, "--undirected", "--flow", "f.csv", "--cut", "c.tsv", "--json"
    answer = json.loads(run("maxflow", "solve", "-", *options, input=text).stdout)
    assert (answer["value"], answer["cut"]) == (0.1, [["=1+1", "Lee, Ann"]])
    assert list(csv.reader(Path("f.csv").read_text().splitlines())) == [
        ["from", "to", "capacity", "flow"],
        ["s", "'=1+1", "0.3", "0.1"],
        ["'=1+1", "Lee, Ann", "0.1", "0.1"],
        ["Lee, Ann", "'007", "9", "0.1"],
        ["'007", "t", "9", "0.1"],
    ]
    assert Path("c.tsv").read_text() == 'from\tto\tcapacity\n\'=1+1\t"Lee, Ann"\t0.1\n'


def test_convert_keeps_the_capacities_and_names_the_vertices():
    Path("e.csv").write_text(table("{},{},{}"))
    run("maxflow", "convert", "e.csv", *TERMINALS, "-o", "n.max")
    assert Path("n.max").read_text() == (
        "c vertex 1 is s\nc vertex 2 is a\nc vertex 3 is t\np max 3 3\nn 1 s\nn 3 t\n"
        f"a 1 2 10\na 2 3 0.1\na 1 3 {2**70}\n"
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "e.csv"], "If the file is a table of edges, give --source and --sink"),
        (["solve", "e.csv", "--undirected"], "needs both --source and --sink"),
        (["solve", "e.csv", *TERMINALS], "perhaps --columns 1+3"),
        (["solve", "e.csv", *TERMINALS, "--columns", "1+1"], "two or three different"),
        (["convert", "e.csv", *TERMINALS, "-o", "e.csv"], "would overwrite the network"),
    ],
)
def test_a_mistake_on_the_command_line(arguments, cause):
    Path("e.csv").write_text("s -> a\na -> t\n")
    assert cause in run("maxflow", *arguments, status=2).stderr
