"""Answers as students write them, and the forms in which lengths and projects come."""

import json
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

import flowmodels as fm

ROADS = [("s", "a", 2), ("a", "t", 3), ("s", "t", 9), ("s", "b", 1), ("b", "t", 7)]
PLAN = [("A", 3, ""), ("B", 5, ""), ("C", 4, "A, B"), ("D", 2, "A")]
NETWORKS = {
    "roads": fm.shortest_path(ROADS).network,
    "cycle": fm.shortest_path([("s", "a", 1), ("a", "b", -3), ("b", "a", 1), ("b", "t", 1)]).network,
    "plan": fm.from_activities(PLAN),
    "ends": fm.Network([fm.Arc(*ends, np.inf, cost=d) for *ends, d in [(1, 2, 3), (1, 3, 5), (2, 4, 4)]]),
}


@pytest.mark.parametrize(
    ("name", "answer", "status"),
    [
        ("roads", "s-b-t = 8\ns-a-t = 5\nShortest path: s-a-t", "correct"),
        ("roads", "Path 1: s-b-t = 8\nPath 2: s-a-t = 5 (shortest)", "correct"),
        ("roads", "s-b-t = 8\ns-a-t = 5", "correct"),
        ("roads", "s-b-t = 7\nShortest path: s-a-t", "wrong"),
        ("roads", "s-a-t = 5\nShortest path: s-b-t, 8", "suboptimal"),
        ("roads", "s-b-t = 8 *\ns-a-t = 5", "suboptimal"),
        ("roads", "s-a-t or s-b-t, both 5", "suboptimal"),
        ("roads", "s-a 2\na-t 3\nShortest path: s-a-t, 5", "correct"),
        ("roads", "s-a 3\nShortest path: s-a-t, 5", "wrong"),
        ("roads", "t <- a <- s", "correct"),
        ("roads", "t-a-s", "correct"),
        ("roads", "t -> a -> s", "invalid"),
        ("roads", "(a,t), (s,a)\n5", "correct"),
        ("roads", "x_sa = 1, x_at = 1\nz = 5", "correct"),
        ("roads", "x_sb = 1, x_bt = 1", "suboptimal"),
        ("roads", "from,to,flow\ns,a,1", "invalid"),
        ("roads", "a [2,s]\nt: (a, 5)", "correct"),
        ("roads", "t [5,b]", "wrong"),
        ("roads", "Vertex,Shortest distance from s,Previous vertex\nt,5,a", "correct"),
        ("roads", "There is no negative cycle.\n5", "correct"),
        ("cycle", "There is no negative cycle.", "wrong"),
        ("cycle", "There is a negative cycle a -> b -> a of length -2", "correct"),
        ("cycle", "There is a negative cycle a -> b -> a of length -3", "wrong"),
        ("plan", "Start-B-C-Finish, 9", "correct"),
        ("plan", "A-C = 7\nA-D = 5\nCritical activities: B, C", "correct"),
        ("plan", "Non-critical activities: A and D", "correct"),
        ("plan", "Non-critical activities: A", "wrong"),
        ("plan", "9\nA is critical", "wrong"),
        ("ends", "1-3 = 5\nCritical path: 1-2-4, 7", "correct"),
        ("ends", "Critical path: 1-3", "suboptimal"),
        ("ends", "Critical path: 1-2", "invalid"),
    ],
)
def test_each_way_of_answering_is_judged(tmp_path, name, answer, status):
    (file := tmp_path / "answer.txt").write_text(answer)
    problem = "longest-path" if name in ("plan", "ends") else "shortest-path"
    verdict = fm.check(NETWORKS[name], None, None, file, problem=problem)
    assert verdict.status == status, verdict.findings


def test_the_flows_and_prices_in_our_json_are_checked():
    net, given = NETWORKS["roads"], json.dumps(fm.to_dict(fm.shortest_path(ROADS)))
    answers = [json.loads(given) for _ in range(3)]
    answers[1]["flows"][2] |= {"flow": 1, "exact": "1"}
    answers[2]["prices"]["a"], answers[2]["exact_prices"]["a"] = 4, "4"
    verdicts = [fm.check(net, None, None, each, problem="shortest-path") for each in answers]
    assert list(map(bool, verdicts)) == [True, False, False]


def test_a_project_on_arcs_may_have_several_starts_and_ends():
    joined = 0
    for seed in range(40):
        rng, graph = random.Random(seed), nx.DiGraph()
        graph.add_weighted_edges_from((*sorted(rng.sample(range(8), 2)), rng.randint(1, 5)) for _ in range(7))
        arcs, length = list(graph.edges(data="weight")), nx.dag_longest_path_length(graph)
        result = fm.longest_path(arcs, steps=seed % 2 == 0)
        joined += result.network.node_count > len(graph)
        assert result.value == length == nx.path_weight(graph, result.route.nodes, "weight")
        assert result.schedule.keys() == set(graph.edges)
        for (tail, head), times in result.schedule.items():
            graph[tail][head]["weight"] += times.total_float + 1
            assert nx.dag_longest_path_length(graph) == length + 1
            graph[tail][head]["weight"] = times.duration
            assert graph.out_degree(head) or times.free_float == times.total_float
    assert joined > 30


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("activity,duration,predecessors,notes\nA,3,,\nB,9,,\nC,2,A,B", "put the list in quotes"),
        ("activity,predecessors,duration,notes\n1,,3,\n2,,9,\n3,1,2,4", "put the list in quotes"),
        ("activity,duration,predecessors,crew\nA,3,,A\nB,9,,B\nC,2,A,B", 9),
        ("activity,duration,predecessors\nA,3,\nN,9,\nB,2,NA", "may mean none"),
        ("activity,duration,predecessors\nA,3,NA\nN,9,NA\nB,2,A", 9),
        ("activity,duration,predecessors,lag\nA,3,,\nB,2,A,4", "'lag' cannot be used"),
        ("activity,duration,predecessors,link\nA,3,,\nB,2,A,SS", "'link' cannot be used"),
        ("activity,duration,predecessors,successors\nA,3,,B\nB,2,,\nC,1,B,", 6),
    ],
)
def test_no_link_of_a_project_is_dropped(flowmodels, text, expected):
    run = flowmodels("solve", "-", "--json", stdin=text)
    assert expected in run.err if isinstance(expected, str) else run.json["value"] == expected


def test_matrices_and_frames():
    matrix = [[0, 4, 9], [4, 0, 2], [9, 2, 0]]
    arcs = pd.DataFrame({"from": [0, 1, 0], "to": [1, 2, 2], "distance": [4, 2, 9]})
    for given in (
        matrix,
        np.array(matrix),
        pd.DataFrame(matrix),
        csr_array(matrix),
        np.pad(matrix, (0, 1)),
        arcs,
    ):
        result = fm.shortest_path(given, 0, 2)
        assert (result.value, result.route.nodes) == (6, (0, 1, 2))
    with pytest.raises(fm.InputError, match="arcs or a matrix"):
        fm.shortest_path(arcs.to_numpy(), 0, 2)
    assert fm.longest_path(pd.DataFrame(PLAN, columns=["activity", "duration", "predecessors"])).value == 9
