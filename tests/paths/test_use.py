"""Paths and projects as users meet them: files, answers, exercises and their own functions."""

import math

import networkx as nx
import pandas as pd
import pytest

import flowmodels as fm

ROADS = {
    "weight": "from,to,weight\ns,a,2\na,t,3\ns,t,9\n",
    "unheaded": "s a 7\na t -2\ns t 9\n",
    "capacity too": "from,to,capacity,Distance (km)\ns,a,1,2\na,t,1,3\ns,t,7,9\n",
    "matrix": "distance,s,a,t\ns,0,2,9\na,inf,0,3\nt,-,M,0\n",
    "arrows": "s -> a: 2\na -> t: 3\ns -> t: 9\n",
    "dimacs": "p sp 3 3\na 1 2 2\na 2 3 3\na 1 3 9\n",
    "json": '{"s": {"a": 2, "t": 9}, "a": {"t": 3}}',
}


@pytest.mark.parametrize("form", ROADS)
def test_an_arcs_one_number_is_its_length(flowmodels, form):
    run = flowmodels("solve", "-", "--problem", "shortest-path", "--json", stdin=ROADS[form])
    assert (run.err, run.json["value"]) == ("", 5)


def test_a_total_is_no_activity(flowmodels):
    run = flowmodels("solve", "-", "--json", stdin="activity,duration,predecessors\nA,3,\nB,4,\nTotal,7,\n")
    assert run.json["value"] == 4 and "skipped as a total" in run.err


def test_a_table_copied_from_a_book(flowmodels):
    text = "Activity\tActivity Description\tImmediate Predecessors\tEstimated Duration\n"
    text += "A\tDig a pit\t—\t2 weeks\nB\tFill it in\tA\t1 week\nTotal\t\t\t3\n"
    assert flowmodels("solve", "-", "--json", stdin=text).json["value"] == 3


def test_lengths_from_python():
    arcs = [("s", "a", 2), ("a", "t", 3), ("s", "t", 9)]
    graph = nx.Graph()
    graph.add_weighted_edges_from(arcs)
    assert fm.shortest_path(graph, "t", "s").route.nodes == ("t", "a", "s")
    with pytest.raises(fm.InputError, match="no lengths"):
        fm.shortest_path(net := fm.Network(arcs))
    assert fm.shortest_path(net.replace(cost=net.capacity, capacity=math.inf)).value == 5
    assert fm.shortest_path(arcs, "a").distances == {"s": math.inf, "a": 0, "t": 3}
    assert (
        fm.from_activities(pd.DataFrame({"Task": [1, 2], "Days": [2, 3], "After": [None, 1]})).arc_count == 3
    )


@pytest.mark.parametrize("before", ['"A, B"', "A;B", "AB", "A,B", "a b", "A and B"])
@pytest.mark.parametrize("none", ["-", ""])
def test_predecessors_as_people_type_them(flowmodels, before, none):
    text = f"Activity,Duration (weeks),Immediate predecessors\nA,3,{none}\nB,5,{none}\nC,4,{before}\n"
    answer = flowmodels("solve", "-", "--json", stdin=text).json
    assert (answer["value"], answer["activities"][0]["total_float"]["value"]) == (9, 2)


@pytest.mark.parametrize(
    ("rows", "cause"), [("A,1,B\nB,1,A", "cycle A → B → A"), ("A,1,\nB,1,Z", "'Z', which is not")]
)
def test_a_faulty_project_gets_one_sentence(flowmodels, rows, cause):
    run = flowmodels("solve", "-", stdin=f"activity,duration,predecessors\n{rows}\n")
    assert (run.status, run.err.count("\n")) == (2, 1) and cause in run.err


@pytest.mark.parametrize("name", ["courier", "clinic"])
@pytest.mark.parametrize("extension", ["csv", "xlsx", "json", "txt"])
def test_what_we_write_is_read_back(flowmodels, tmp_path, name, extension):
    net, answer, stored = fm.read(f"example:{name}"), tmp_path / f"a.{extension}", tmp_path / f"n.{extension}"
    flowmodels("solve", f"example:{name}", "--steps", "-o", answer)
    assert fm.check(net, None, None, answer)
    fm.write(net, stored)
    assert str(fm.solve(fm.read(stored))) == str(fm.solve(net))


@pytest.mark.parametrize(
    ("name", "answer", "verdict"),
    [
        ("courier", "The shortest path is Lab-Mill-Park-Market-Bridge-Clinic, with length 15.", "correct"),
        ("courier", "Lab -> Mill -> Park -> Market -> Bridge -> Clinic = 4+3+2+2+5 = 15", "wrong"),
        ("courier", "Lab -> Park -> Bridge -> Clinic: 18", "suboptimal"),
        ("courier", "Lab, Market, Clinic", "invalid"),
        ("courier", "d(Park) = 7, d(Clinic) = 15", "correct"),
        ("courier", "node,distance,via\nPark,7,Lab\nClinic,15,Bridge", "wrong"),
        ("courier", "node Mill Park Clinic\ndistance 4 7 15", "correct"),
        ("courier", "Park: 7", "unreadable"),
        ("courier", '{"route": 5}', "unreadable"),
        ("courier", "no route", "wrong"),
        ("courier", "length 15\nit avoids Park", "unreadable"),
        ("clinic", "Critical path: A-C-E-F-H\nProject duration: 16 days", "correct"),
        ("clinic", "critical path ACEFH (16)", "correct"),
        ("clinic", "Critical path: B-F-H", "suboptimal"),
        ("clinic", "Critical activities: A, C, E, F\n16", "wrong"),
        ("clinic", "16\nslack of D = 1", "wrong"),
    ],
)
def test_each_claim_of_a_student_is_checked(flowmodels, name, answer, verdict):
    found = flowmodels("check", f"example:{name}", "-", "--json", stdin=answer).json["answers"][0]
    assert found["status"] == verdict, found


def by_networkx(network, source, sink, search=nx.single_source_bellman_ford):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from((arc.tail, arc.head, arc.cost) for arc in network.arcs)
    return search(graph, source, sink) if nx.has_path(graph, source, sink) else math.inf


def test_validate_finds_that_dijkstra_needs_lengths_from_zero_up():
    options = {"problem": "shortest-path", "time_limit": None, "runs": 60, "negative": True}
    assert fm.validate(by_networkx, **options)
    found = fm.validate(
        lambda *given: by_networkx(*given, nx.single_source_dijkstra), **options
    ).counterexample
    assert min(found.network.cost) < 0


@pytest.mark.parametrize("family", ["exercise", "random", "grid", "layered"])
def test_generated_projects_have_no_cycle(family):
    net = fm.generate(family, arcs=30, problem="longest-path")
    assert fm.solve(net, method="critical-path").status == "optimal"


def test_marks_for_a_route():
    net = fm.generate("exercise", difficulty="corrected-label")
    best, points = fm.solve(net), {"feasible": 1, "optimal": 2, "value": 4}
    answers = [(best.value, best.route.nodes), (best.value + 1, best.route.nodes), best.value]
    assert [fm.check(net, None, None, each, points=points).score for each in answers] == [7, 3, 4]


def test_flow_over_capacity(flowmodels, tmp_path):
    (file := tmp_path / "exam.csv").write_text("from,to,flow/capacity\ns,a,4/5\na,t,4/6\n")
    result = fm.max_flow(fm.read(file), start=file)
    assert (result.network.capacity, result.start, result.value) == ([5, 6], [4, 4], 5)


def test_a_two_way_road_is_drawn_once(tmp_path):
    roads = [("s", "a", 17), ("a", "s", 17), ("a", "t", 23), ("t", "a", 29)]
    fm.draw(fm.shortest_path(roads, "s", "t")).save(tmp_path / "roads.svg")
    drawn = (tmp_path / "roads.svg").read_text(encoding="utf-8")
    assert [drawn.count(f">{length}<") for length in (17, 23, 29)] == [1, 1, 1]
