"""The rule for edge lists: a plain one is read in silence, and any other table raises a doubt."""

import re
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from usf_lab.text import lines
from usf_lab.workload.graph_files import graph as shared
from usf_lab.workload.graph_files import read_graph

TRIANGLE = [[0, 1], [1, 2], [2, 0]]
SPARSE = [(7 * edge % 9 + 1, 4 * edge % 7 + 1) for edge in range(30)]


def read(text, name="g.csv", **options):
    """Return the graph and its notes. A semicolon and a blank end a row."""
    Path(name).write_text(text.replace("; ", "\n") + "\n")
    with warnings.catch_warnings(record=True, action="always") as notes:
        graph = read_graph(Path(name).absolute(), **options)
    return graph, [str(note.message) for note in notes]


@pytest.mark.parametrize("name", ["g.csv", "g.txt"])
@pytest.mark.parametrize(
    "text",
    [
        "name,bus0,bus1; L1,1,2; L2,2,3; L3,3,1",
        "edge_id,u,v; 1,1,2; 2,2,3; 3,3,1",
        "id,a,b; 9,a,b; 8,b,c; 7,c,a",
        "line,to_bus,from_bus; L1,2,1; L2,3,2; L3,1,3",
        "src_ip,src_port,dst_ip; a,80,b; b,80,c; c,22,a",
        "start,end,source,target; 5,6,a,b; 6,7,b,c; 7,8,c,a",
        "source,from,to; web,a,b; web,b,c; book,c,a",
        "id,user,source,target; 1,x,a,b; 2,x,b,c; 3,y,c,a",
        "boss,worker,year1,year2; 1,2,7,8; 2,3,8,9; 3,1,9,7",
        '"from" "to" "weight"; "1" "a" "b" 5; "2" "b" "c" 6; "3" "c" "a" 7',
        '"V1","V2"; "4",1,2; "7",2,3; "9",3,1',
        "from to; 1 a b; 2 b c; 3 c a",
        "# id,source,target; 7,1,2; 8,2,3; 9,3,1",
        "#,from,to; 7,1,2; 8,2,3; 9,3,1",
        "#from,to; 1,2; 2,3; 3,1",
        "# from a to; 1 2 7; 2 3 7; 3 1 7",
        "From Node To Node Weight; 1 2 7; 2 3 7; 3 1 7",
        "a\tb 5; b\tc 0.5; c\ta 7",
        "1\t2 5; 2\t3 6; 3\t1 7",
        "a b\t5; b c\t6; c a\t7",
        "Room 1\tRoom 2; Room 2\tRoom 3; Room 3\tRoom 1",
        "0 0\t0 1; 0 1\t1 1; 1 1\t0 0",
        "1,2.00E+00; 2,3.00E+00; 3,1.00E+00",
        "1.0E0,2; 2.0e+000,3; 3E+0,1",
        ",1,2,7; ,2,3,7; ,3,1,7",
        "osmid,u,v; 77,1,2; 12,2,3; 50,3,1",
        "99999,1e+05; 100000,100001; 100001,99999",
        "% sym-links between folders; 1 2; 2 3; 3 1",
        "% sym links between folders; 1 2; 2 3; 3 1",
        "1,2,5; 2,3,4; 3,1,7",
        "1,2,1,1999; 2,3,1,2000; 3,1,1,2001",
        "a b friend; b c friend; c a foe",
        "ann,bob,ann; bob,cy,cy; cy,ann,cy",
        "source,sink,5; sink,a,5; a,source,5",
        "source,target,cost; source,target,5; target,a,5; a,source,5",
        "to,from,weight; b,a,1; to,from,weight; c,b,1; a,c,1",
        "(,),1; ),:(,1; :(,(,1",
    ],
)
def test_a_triangle_is_read_in_silence(text, name):
    graph, notes = read(text, name)
    assert (graph.vertices, graph.edges.tolist(), graph.directed, notes) == (3, TRIANGLE, True, [])


@pytest.mark.parametrize(
    ("text", "vertices"),
    [
        ("0,1,5; 2,1,3", 3),
        ("0 1 2; 1 2 3; 2 3 4", 4),
        ("ann,book; bob,book; bob,film", 4),
        ("u1 i5 click; u2 i5 buy; u2 i6 click", 4),
        ("1,101,5; 2,102,3; 3,103,4", 6),
        ("1\t2\t1\t7; 2\t3\t1\t8; 3\t4\t1\t9; 4\t5\t1\t9", 5),
        ("; ".join(f"{v} {v + 1} {v % 3 + 1}" for v in range(20)), 21),
    ],
)
def test_other_plain_shapes(text, vertices):
    graph, notes = read(text)
    assert (graph.vertices, len(graph.edges), notes) == (vertices, text.count("; ") + 1, [])


@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ";"])
@pytest.mark.parametrize("data", [True, False])
def test_what_networkx_writes(delimiter, data):
    grid = nx.relabel_nodes(nx.grid_2d_graph(10, 10), {(0, 0): "s", (9, 9): (("a", 1), 2)})
    grid.edges[(1, 1), (1, 2)].update(weight=2, road="A1, north")
    nx.write_edgelist(grid, "g.edgelist", delimiter=delimiter, data=data)
    graph, notes = read(Path("g.edgelist").read_text())
    assert nx.is_isomorphic(nx.Graph(graph.edges.tolist()), grid)
    assert (graph.vertices, notes) == (100, [])


@pytest.mark.parametrize("name", ["g.csv", "g.txt"])
@pytest.mark.parametrize(
    ("text", "first_edge", "columns"),
    [
        ("G1 pd G2; G2 pd G3; G3 pd G1", "'G1' to 'pd'", "1+3"),
        ("1 -> 2; 2 -> 3; 3 -> 1", "'1' to '->'", "1+3"),
        ("ann,likes,bob; bob,hates,cy; cy,likes,ann", "'ann' to 'likes'", "1+3"),
        ("L1,1,2; L2,2,3; L3,3,1", "'L1' to '1'", "2+3"),
        ("e 1 2; e 2 3; e 3 1", "'e' to '1'", "2+3"),
        ("101,1,2; 102,2,3; 103,3,1", "'101' to '1'", "2+3"),
        ("2026-01-01,a,b; 2026-01-01,b,c; 2026-01-02,c,a", "'2026-01-01' to 'a'", "2+3"),
        ("pipe,inlet,outlet; 1,1,2; 2,2,3; 3,3,1", "'1' to '1'", "2+3"),
        ("name,type,bus0,bus1; L1,AC,1,2; L2,AC,2,3; L3,DC,3,1", "'L1' to 'AC'", "3+4"),
        ("weight,a,b; 3,1,2; 1,2,3; 1,3,1", "'3' to '1'", "2+3"),
        ("7,Elm,a,b; 8,Oak,b,c; 9,Ash,c,a", "'7' to 'Elm'", "3+4"),
    ],
)
def test_the_wrong_columns_are_refused_and_the_way_out_works(text, first_edge, columns, name):
    with pytest.raises(ValueError, match=f"{first_edge};.*perhaps columns={re.escape(columns)}"):
        read(text, name)
    graph, notes = read(text, name, columns=columns)
    assert (graph.edges.tolist(), notes) == (TRIANGLE, [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("New York Boston; New Haven Boston", "needs double quotes.*'New' to 'York'"),
        ("New York Boston; Boston New York; Boston New Haven", "needs double quotes"),
        ("from to weight; New York Boston 5; Boston Reno 4", "line 2: the header"),
        ("from to weight; 1 1 2 5; 2 2 3 5", "line 2: the header"),
        ("1,2,3,4; 2,3; 3,4", "line 2: .*lists of neighbours.*columns=1\\+2"),
        ("node,neighbours; 1,2,3,4; 2,3; 3,4", "lists of neighbours"),
        ("a,b,c; b,c,a; c,a,b", "third column"),
        ("0,1,2,3,4; 1,2,3,4,0", "a column for each edge"),
        ("0 0 1 2 3; 1 2 3 3 0; 0.5 1 1 2 1", "a column for each edge"),
        (",a,b,c; a,1,2,3; b,4,5,6; c,7,8,9", "adjacency matrix"),
        (",0,1,2; 0,0,2.5,3; 1,4,0,6; 2,7,8,0", "adjacency matrix"),
        ("a,b,c; 0,2,3; 4,0,6; 7,8,0", "adjacency matrix"),
        ("0,1,2,3; 0,5,0,3; 5,0,2,0; 0,2,0,9; 3,0,9,0", "adjacency matrix"),
        ("1,0,0,1; 0,0,1,0; 1,1,0,0; 0,1,0,0; 0,1,1,0; 1,0,0,0", "adjacency matrix"),
        ("0.25,1.5; 0.75,2.5; 1.25,3.5", "measurements"),
        ("1,2 5; 2,3 6; 3,1 7", "second separator"),
        ("1: 2; 2: 3; 3: 1", "second separator"),
        ("4 3; 1 2; 2 3; 3 4", "line 1: '4 3' may be .* counts"),
        ("4 3; 10 20 1; 20 30 1; 30 40 1", "line 1: '4 3' may be .* counts"),
        ("0 2; 1 {}; 2 {}; 1 1; 2 {}", "a dict of attributes"),
        (",2,5; 2,3,5; 3,1,5", "line 1: an edge needs labels"),
        ("(1, 2); (2, 3)", "line 1: an edge needs labels"),
    ],
)
def test_what_is_no_edge_list_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause) as refusal:
        read(text, "g.edges")
    assert "format=" not in str(refusal.value)


@pytest.mark.parametrize("vertices", [3, 4, 5, 40])
def test_a_matrix_from_numpy_is_refused(vertices):
    np.savetxt("m.txt", nx.to_numpy_array(nx.cycle_graph(vertices)))
    with pytest.raises(ValueError, match="adjacency matrix"):
        read_graph(Path("m.txt"), format="edges")


@pytest.mark.parametrize(
    ("text", "note", "edges"),
    [
        ("source,target; ann,bob; #rust,ann", "line 3: '#rust,ann' is skipped", 1),
        ("1,2; #N/A,3; 2,3", "line 2: .* is skipped", 2),
        ("%a b; c d; d e", "line 1: .* is skipped", 2),
        ("ann,7; bob,7; bob,9", "column 1 has text.*'ann' to '7'; .*columns=1\\+2", 3),
        ("0.5,2,1; 0.25,3,2; 2,1,3; 1.5,3,1", "measurements", 4),
        ("1,2,50; 2,3; 3,4,70", "line 2: it has 2 fields", 3),
        ("from to when; a b 1 May; b c 2 May", "the header on line 1 has only 3", 2),
        ("from,to,source,target; 1,2,a,b", "if they are 'from' and 'to', give columns=1\\+2", 1),
        ("s,1.0; 1,2; 2,t; t,u; u,v", "1.0 and 1 are different", 5),
        ("1.23457E+11,5; 5,6", "spreadsheet may have rounded", 2),
        ("; ".join(f"{v},{v // 2},{v * 97 + 99}" for v in range(2, 30)), "number the rows", 28),
    ],
)
def test_a_reading_that_is_probably_right_gets_one_note(text, note, edges):
    graph, notes = read(text)
    assert len(graph.edges) == edges
    assert len(notes) == 1
    assert re.search(note, notes[0])


def test_a_long_table_that_numbers_its_rows_is_refused():
    text = "; ".join(f"{row},{tail},{head}" for row, (tail, head) in enumerate(SPARSE, 1))
    with pytest.raises(ValueError, match=r"perhaps columns=2\+3"):
        read(text)


def test_columns_by_heading():
    text = "Roads of May; road,Here,There; A1,x,y; A2,y,z; A3,z,x"
    assert read(text, columns="here+There")[0].edges.tolist() == TRIANGLE
    with pytest.raises(ValueError, match=r"no column has the heading 'c'; this row has 'a', 'b'"):
        read("a,b; 1,2", columns="a+c")


def test_counts_that_are_skipped_may_be_narrower_than_the_rows():
    assert read("3 3; 1 2 9; 2 3 9; 3 1 9", header="on")[0].edges.tolist() == TRIANGLE


def test_the_limit_on_edges_is_the_stated_one(monkeypatch):
    monkeypatch.setattr(shared, "MAX_EDGES", 3)
    assert len(read("3 3; 2 3; 1 3; 1 2", "g.graph")[0].edges) == 3
    assert len(read("1,2; 2,3; 3,1")[0].edges) == 3
    with pytest.raises(ValueError, match="limit of 3 edges"):
        read("1,2; 2,3; 3,1; 3,4")


@pytest.mark.parametrize("block", [1, 3, 7])
def test_the_limit_on_a_line_holds_across_blocks(block, monkeypatch):
    monkeypatch.setattr(lines, "SAMPLE", 1)
    monkeypatch.setattr(lines, "BLOCK", block)
    kind = lines.TextKind("text", max_line=10)
    Path("t").write_bytes(b"ab\r\n" + b"x" * 10 + b"\r\n" + b"y" * 11 + b"\n")
    with Path("t").open("rb") as file:
        blocks = lines.blocks_of_lines(file, kind)
        assert [next(blocks), next(blocks)] == [b"ab\n", b"x" * 10 + b"\n"]
        with pytest.raises(lines.TextError, match="limit of 10 bytes"):
            next(blocks)
