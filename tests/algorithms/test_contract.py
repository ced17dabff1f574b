"""What all the path and preflow algorithms accept, refuse and survive."""

import ast
import inspect
import pickle
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from math import inf

import pytest

import combinatorial as c
from tests.algorithms.networks import METHODS, busy, named

CHAIN = named([("s", "a", 5, 1), ("a", "t", 4)])


@pytest.mark.parametrize("method", METHODS)
def test_one_signature_under_its_own_name(method):
    assert list(inspect.signature(method).parameters) == ["graph", "minimise", "start", "trace"]
    assert getattr(c, method.__name__) is pickle.loads(pickle.dumps(method)) is method
    assert "O(" in method.__doc__


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"gain": [1, Fraction(1, 2)]}, "cannot handle gains"),
        ({"supply": [0, 1, 0]}, "cannot handle supplies"),
        ({"source": None}, "needs a graph with a source and a sink"),
    ],
)
@pytest.mark.parametrize("method", [c.dinic, c.maxmin])
def test_other_problems_are_refused(method, change, message):
    with pytest.raises(ValueError, match=message):
        method(replace(CHAIN, **change))


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ([1], "start has 1 entries, not 2"),
        ([1.0, 1], r"start\[0\] is 1.0: use int or Fraction"),
        ([1, inf], r"start\[1\] is inf"),
        ([0, 0], r"start\[0\] is 0, outside its arc's bounds, 1 to 5"),
        ([5, 5], r"start\[1\] is 5, outside"),
        ([3, 2], "node a has an excess of 1"),
    ],
)
def test_a_start_that_is_not_a_feasible_flow_is_refused(start, message):
    with pytest.raises(ValueError, match=message):
        c.dinic(CHAIN, start=start)


@pytest.mark.parametrize("method", METHODS)
def test_a_start_may_have_a_denominator_of_its_own(method):
    assert method(CHAIN, start=[Fraction(10, 7)] * 2).flows == [4, 4]


@pytest.mark.parametrize("method", METHODS)
def test_a_path_longer_than_the_recursion_limit(method):
    size = 3 * sys.getrecursionlimit()
    capacity = [2] * (size - 1) + [1]
    graph = c.Graph(size + 1, range(size), range(1, size + 1), capacity, 0, size)
    assert method(graph).flows == [1] * size


@pytest.mark.parametrize("method", METHODS)
def test_a_number_too_large_for_a_float_beside_an_unlimited_arc(method):
    huge = 10**400 + Fraction(1, 3)
    graph = named([("s", "a", inf, 1), ("a", "b", huge), ("b", "t", inf, 10**399)])
    assert method(graph, trace=c.Trace(steps=True)).value == huge


@pytest.mark.parametrize("method", METHODS)
def test_no_arcs(method):
    outcome = method(named([]))
    assert (outcome.status, outcome.value, outcome.prices) == ("optimal", 0, [0, 1])


@pytest.mark.parametrize("method", [*METHODS, c.maxmin])
def test_the_time_limit_stops_a_run_that_is_under_way(method, monkeypatch):
    whole = c.Trace()
    method(busy(0), trace=whole)
    # The clock advances with the work done, so the limit falls halfway.
    trace = c.Trace()
    monkeypatch.setattr("combinatorial.trace.monotonic", lambda: trace.counts.total())
    trace = c.Trace(time_limit=whole.counts.total() / 2)
    with pytest.raises(TimeoutError):
        method(busy(0), trace=trace)
    assert trace.counts != whole.counts


def test_every_public_name_loads_and_none_is_shadowed_by_a_module():
    for name in 2 * c.__all__:
        assert getattr(c, name).__name__ == {"shortest_path": "shortest_augmenting_path"}.get(name, name)
    assert not hasattr(c, "no_such_method")


def test_type_checkers_see_the_names_that_load():
    imports = [node for node in ast.walk(ast.parse(inspect.getsource(c))) if isinstance(node, ast.ImportFrom)]
    seen = {alias.asname: node.module for node in imports for alias in node.names if alias.asname}
    assert seen == {name: getattr(c, name).__module__ for name in c.__all__}


def test_the_readable_algorithms_import_nothing_heavy():
    script = (
        "import sys; from combinatorial import maxmin, dinic, preflow_highest; "
        "assert not {'numpy', 'numba', 'flowmodels'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_highest_label_returns_the_excess_of_a_narrowing_path_in_one_sweep():
    size, trace = 5000, c.Trace()
    graph = c.Graph(size + 1, range(size), range(1, size + 1), range(size, 0, -1), 0, size)
    assert c.preflow_highest(graph, trace=trace).value == 1
    assert trace.counts["pushes"] < 5 * size


@pytest.mark.parametrize("method", METHODS)
def test_a_long_run_ends_on_a_cut_as_heavy_as_its_flow(method):
    for seed in range(4):
        graph = busy(seed, size=120, reach=9)
        outcome = method(graph)
        assert c.dinic(graph, start=outcome.flows).routes == []
        forward, backward = graph.crossing({node for node, price in enumerate(outcome.prices) if not price})
        weight = sum(graph.capacity[arc] for arc in forward) - sum(graph.lower[arc] for arc in backward)
        assert outcome.value == weight
