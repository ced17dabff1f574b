"""The worked examples of the MAXMIN paper's method and of the preflow-push paper."""

import pytest

from combinatorial import Trace, maxmin, preflow_generic
from tests.algorithms.networks import METHODS, case, named


@pytest.fixture(scope="module")
def process():
    trace = Trace(steps=True)
    assert preflow_generic(case("preflow-example.csv"), trace=trace).value == 9
    return trace


def pushes(trace):
    return [("".join(step.nodes), step.amount) for step in trace.steps if step.kind == "push"]


def labels_of(trace, node):
    return [step.labels[node] for step in trace.steps if node in step.labels]


def test_process_makes_each_of_the_papers_pushes_in_the_papers_order(process):
    # With the amounts that the paper's own excesses imply: it misprints those on Bt, Ft and CG.
    assert list(
        dict.fromkeys(push for push in pushes(process) if push not in [("AD", 1), ("BC", 1), ("CG", 1)])
    ) == [
        *[("sA", 5), ("sB", 6), ("AE", 1), ("AD", 2), ("AF", 2), ("BC", 4), ("Bt", 2), ("Et", 1), ("Dt", 1)],
        *[("DA", 1), ("As", 1), ("Ft", 2), ("CG", 2), ("Ct", 1), ("Gt", 1), ("GC", 1), ("CB", 1), ("Bs", 1)],
    ]


def test_labels_climb_where_the_paper_jumps_to_ten(process):
    assert labels_of(process, "s") == [9]
    assert labels_of(process, "A") == labels_of(process, "B") == [0, 1, 3, 5, 7, 9, 10]
    assert labels_of(process, "D") == labels_of(process, "G") == [0, 1, 2, 4, 6, 8, 10]
    assert (process.counts["pushes"], process.counts["relabels"]) == (43, 36)


@pytest.mark.parametrize("inner", METHODS)
def test_maxmin_over_every_inner_method(inner):
    graph = case("lower-bounds.csv")
    assert maxmin(graph, inner=inner).value == 10
    assert maxmin(graph, inner=inner, minimise=True).value == 3


def test_maxmin_decreases_from_the_sink_to_the_source():
    trace = Trace(steps=True)
    outcome = maxmin(case("lower-bounds.csv"), trace=trace)
    decreasing = [
        ("".join(step.nodes), step.amount) for step in trace.steps if step.text.startswith("Decreasing")
    ]
    assert decreasing == [("tas", 1), ("tbs", 5), ("tcas", 1)]
    assert [step.amount for step in trace.steps if step.kind == "result"] == [-10, 10]
    assert [(route.nodes[0], route.amount) for route in outcome.routes] == [(0, 1), (0, 5), (0, 1)]


def test_the_papers_nonnegative_value_would_exclude_the_only_flow():
    assert maxmin(named([("t", "s", 2, 2)])).value == -2
