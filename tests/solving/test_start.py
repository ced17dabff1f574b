"""Beginning from a given flow, and the capacity of a given cut."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest

import combinatorial
import flowmodels as fm
from flowmodels.report.page.steps import step_frames
from flowmodels.solving import engines
from flowmodels.solving.kernels.calling import reduced_start
from flowmodels.solving.methods import METHODS
from tests.solving.networks import SOLVERS, cases, rebuilt

EXAM = "from,to,capacity,flow\ns,a,5,5\ns,b,4,0\na,b,9,5\na,t,6,0\nb,t,5,5\n"
NET = fm.Network([("s", "a", 5), ("s", "b", 4), ("a", "b", 9), ("a", "t", 6), ("b", "t", 5)])
FLOW = [5, 0, 5, 0, 5]


def _varied(count, problem, **features):
    """Some get arcs that run both ways, and some a range at a node."""
    for rng, net in cases(count, problem, **features):
        arcs = list(net.arcs)
        if rng.random() < 0.4 and not features and min(net.node_capacity) == math.inf:
            arcs = [replace(arc, lower=-2) if rng.random() < 0.3 else arc for arc in arcs]
        supply = dict(zip(net.nodes, net.supply, strict=True))
        if rng.random() < 0.3 and (problem == "min-cost" or net.sources) and not features:
            supply[0] = fm.Between(1, 6)
        yield rng, rebuilt(net, arcs, supply=supply)


def _another_flow(rng, net, problem):
    """Between two optima, of networks with less capacity or other costs."""
    flows = []
    for _ in range(2):
        arcs = [
            replace(
                arc, capacity=max(arc.lower, min(arc.capacity, rng.randint(2, 9))), cost=rng.randint(-5, 5)
            )
            for arc in net.arcs
        ]
        supply = dict(zip(net.nodes, net.supply, strict=True)) | dict(net.ranges)
        if (found := SOLVERS[problem](rebuilt(net, arcs, supply=supply)).flows) is not None:
            flows.append(found)
    return [Fraction(sum(each), len(flows)) for each in zip(*flows, strict=True)]


def _able(result):
    return [m for m in METHODS.values() if m.readable and m.takes_start and not m.obstacle(result.instance)]


@pytest.mark.parametrize(
    ("problem", "features"),
    [("max-flow", {}), ("min-flow", {}), ("min-cost", {}), ("max-flow", {"gains": True})],
)
def test_every_method_goes_from_a_feasible_flow_to_the_optimum(problem, features):
    runs = 0
    for rng, net in _varied(45, problem, **features):
        best = SOLVERS[problem](net, method="lp")
        if best.flows is None or not any(start := _another_flow(rng, net, problem)):
            continue
        for method in _able(best):
            found = SOLVERS[problem](net, method=method.name, start=start, steps=True)
            if method.guarantee == "exact":
                assert (found.status, found.value) == (best.status, best.value)
            if best.status == "optimal" and best.max_flow is None:
                assert not any("starting flow" in note for note in found.notes)
                first = next(step for step in found.steps if step.flows)
                assert [first.flows.get(arc, 0) for arc in range(net.arc_count)] == [max(x, 0) for x in start]
                runs += 1
    assert runs >= 15


@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize("problem", SOLVERS)
def test_an_earlier_result_is_repaired(problem, is_compiled, monkeypatch):
    if is_compiled:
        monkeypatch.setattr(engines, "COMPILED_FROM_ARCS", 0)
    method, repaired = "network-simplex" if problem == "min-cost" else "pseudoflow", 0
    for rng, net in _varied(70, problem):
        if (earlier := SOLVERS[problem](net, method="lp")).flows is None:
            continue
        arc = max(range(net.arc_count), key=lambda arc: earlier.flows[arc] - net.lower[arc] + rng.random())
        changed = net.replace(capacity={arc: max(net.lower[arc], earlier.flows[arc] - Fraction(1, 2), 0)})
        best, found = (SOLVERS[problem](changed, method=name, start=earlier) for name in ("lp", method))
        assert (found.status, found.value) == (best.status, best.value)
        assert any("no flow is feasible" in note for note in found.notes) <= (best.status == "infeasible")
        repaired += any("repaired" in note for note in found.notes)
    assert repaired >= 5


def test_a_kernel_keeps_an_optimal_start(monkeypatch):
    monkeypatch.setattr(engines, "COMPILED_FROM_ARCS", 0)
    net = fm.Network([("s", "a", 3), ("a", "t", 3), ("a", "t", 3)])
    for method in ("pseudoflow", "preflow-highest"):
        assert fm.max_flow(net, method=method, start=[3, 1, 2]).flows == [3, 1, 2]
    assert fm.max_flow(net, start=[3, 1, 2]).start == [3, 1, 2]
    assert fm.min_cost_flow(net, start=[3, 0, 3]).flows == [3, 0, 3]
    assert fm.min_cost_flow(net, start=[3, 3, 0]).flows == [3, 3, 0]


def test_a_kernel_gets_the_earlier_solution_as_it_is_in_both_stages(monkeypatch):
    monkeypatch.setattr(engines, "COMPILED_FROM_ARCS", 0)
    arcs = [fm.Arc("s", "a", 5, cost=1), fm.Arc("a", "t", 3, cost=2), fm.Arc("a", "t", 3, cost=4)]
    net, seen = fm.Network(arcs, node_capacity={"a": 9}), {}
    earlier, simplex = fm.min_cost_flow(net, method="lp"), METHODS["network-simplex"]

    def kernel(reduction, job):
        seen["start"], seen["prices"] = reduced_start(reduction, job)
        return simplex.kernel(reduction, replace(job, start=None))

    monkeypatch.setitem(METHODS, simplex.name, replace(simplex, kernel=kernel))
    found = fm.min_cost_flow(net.replace(capacity={0: 4}), method=simplex.name, start=earlier)
    assert seen == {"start": [5, 3, 2, 5], "prices": [earlier.prices[node] for node in "sata"]}
    assert found.value == 14 and "repaired" in found.notes[-1] and "repaired" in found.max_flow.notes[0]


def test_a_comparison_from_a_start_skips_only_the_kernel_that_cannot_use_one():
    net = fm.Network([fm.Arc("s", "a", 3, cost=1), fm.Arc("a", "t", 3, cost=2), fm.Arc("a", "t", 3, cost=1)])
    rows = fm.compare(net, problem="min-cost", methods=["gain-simplex", "cost-scaling"], start=[3, 3, 0])
    assert (rows["gain-simplex"].value, rows["cost-scaling"].status) == (6, "skipped")


def test_arcs_of_an_earlier_result_match_by_their_ends_and_parallel_ones_by_their_numbers():
    earlier = fm.max_flow(
        fm.Network([("s", "a", 9), ("a", "t", 1), ("a", "t", 2), ("a", "t", 3), ("s", "x", 1), ("x", "t", 1)])
    )
    net = fm.Network(
        [("a", "t", 3), ("a", "t", 7), ("s", "y", 1), ("y", "t", 1), ("s", "a", 9), ("s", "a", 1)]
    )
    assert fm.max_flow(net, start=earlier).start == [3, 1, 0, 0, 6, 0]
    assert fm.max_flow(net, start=fm.to_dict(earlier)).start == [1, 2, 0, 0, 6, 0]
    with pytest.raises(fm.InputError, match="no arc in common"):
        fm.max_flow(fm.Network([("s", "t", 1)]), start=earlier)


@pytest.mark.parametrize("method", ["lp", "route-merging"])
def test_a_method_that_takes_no_start_says_so(method):
    note = f"{method} cannot begin from a given flow, so the start was not used; edmonds-karp can."
    assert note in fm.max_flow(NET, method=method, start=FLOW).notes


@pytest.mark.parametrize(
    ("flow", "cause"), [([6, 0, 5, 1, 5], "over its capacity 5"), ([5, 0, 4, 0, 4], "node a")]
)
def test_a_stated_flow_must_be_feasible(flow, cause):
    with pytest.raises(fm.InputError, match=f"starting flow is not feasible.*{cause}"):
        fm.max_flow(NET, start=flow)


def test_one_table_is_both_the_network_and_the_flow(flowmodels, tmp_path):
    (exam := tmp_path / "exam.csv").write_text(EXAM)
    run = flowmodels("solve", exam, "--start", exam, "--steps")
    assert "Augmenting path s → b ← a → t" in run.out and run.err == ""
    rows = flowmodels("compare", exam, "--start", exam, "--json").json["methods"]
    assert {row["method"]: row["counts"] for row in rows}["dinic"]["augmentations"] == 1
    assert flowmodels("cuts", exam, "--side", "s,a", "--flow", exam).out.splitlines()[-2:] == [
        "c(S,T) - l(T,S) = (4 + 9 + 6) - 0 = 19",
        "Net flow across it: f(S,T) - f(T,S) = (0 + 5 + 0) - 0 = 5",
    ]
    flowmodels("solve", exam, "-o", tmp_path / "old.json")
    run = flowmodels(
        "solve", exam, "--replace", "capacity:s->a=1", "--start", tmp_path / "old.json", "--json"
    )
    assert run.json["value"] == 5 and "repaired" in run.json["notes"][0]


def test_maxmin_is_drawn_in_the_papers_terms():
    options = {"method": "maxmin", "start": "example:maxmin", "steps": True}
    result = fm.max_flow(fm.read("example:maxmin"), **options)
    paths = [frame for frame in step_frames(result) if frame.lines[0].startswith("Decreasing path")]
    assert len(paths) == 3
    scene = paths[2].scenes["Residual network Ĝ, before this step"]
    used = [arc for arc in scene.arcs if "highlight" in arc.features and not arc.hidden]
    drawn = {scene.names[arc.tail][0] + scene.names[arc.head][0]: arc.label[0] for arc in used}
    assert drawn == {"65": "3", "53": "3", "32": "1", "21": "2"}
    pull = next(
        frame
        for frame in step_frames(fm.max_flow(result.network, inner="preflow-fifo", **options))
        if frame.lines[0].startswith("Pull")
    )
    assert any(
        "ê = -3" in node.label or "ê = −3" in node.label
        for node in pull.scenes["Flow, after this step"].nodes
    )


def test_the_simplex_tree_is_drawn_with_its_root():
    frames = step_frames(fm.min_cost_flow(fm.read("example:bakeries"), method="network-simplex", steps=True))
    assert len(frames) > 4
    for frame in frames[1:-1]:
        scene = frame.scenes["Spanning tree, after this step"]
        tree = [arc for arc in scene.arcs if arc.features & {"full", "dashed"} and not arc.hidden]
        assert scene.names[-1] == ("s′",) and len(tree) == len(scene.nodes) - 1
        assert {end for arc in tree for end in (arc.tail, arc.head)} == set(range(len(scene.nodes)))


def test_the_former_name_of_shortest_augmenting_path(flowmodels):
    note = "The method shortest-path is now called shortest-augmenting-path."
    assert combinatorial.shortest_path is combinatorial.shortest_augmenting_path
    assert (
        fm.max_flow(NET, method="shortest-path").notes
        == fm.max_flow(NET, inner="shortest-path").notes
        == (note,)
    )
    assert fm.compare(NET, methods="shortest-path")["shortest-path"].note == note
    assert note in flowmodels("validate", "--method", "shortest-path", "--runs", "1").out


@pytest.mark.parametrize(("problem", "best_of"), [("max-flow", min), ("min-flow", max)])
def test_the_best_of_all_given_cuts_is_the_optimum_and_the_value_crosses_each(problem, best_of):
    checked = 0
    for _, net in cases(50, problem, extras=False):
        if (best := SOLVERS[problem](net)).status == "optimal":
            sides = [(0, *more) for size in range(6) for more in combinations(net.nodes[2:], size)]
            cuts = [fm.cut_capacity(net, side, problem=problem, flow=best) for side in sides]
            assert best_of(cut.value for cut in cuts) == best.value
            assert {cut.net_flow for cut in cuts} == {best.value}
            checked += 1
    assert checked >= 20


@pytest.mark.parametrize(
    ("side", "cause"),
    [
        (["a"], "must contain the source"),
        (["s", "t"], "must not contain the sink"),
        (["t"], "not the source side"),
        (["s", "x"], "x"),
    ],
)
def test_a_set_that_is_no_source_side_is_refused(side, cause):
    with pytest.raises(fm.InputError, match=cause):
        fm.cut_capacity(NET, side)


def test_the_report_of_a_started_result_begins_there(tmp_path):
    net = fm.Network([("s", "a", 5), ("a", "t", 4)])
    fm.write_report(fm.max_flow(net, method="dinic", start=[3, 3]), tmp_path / "page.html")
    assert "Start from the given flow" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert fm.to_dict(fm.cut_capacity(net, ["s"]))["value"] == 5
