"""NetworkX's functions on flowmodels: its own tests, and its own answers on random graphs."""

import json
import math
import os
import subprocess
import sys
import tomllib
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from random import Random

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms.flow import build_residual_network, edmonds_karp

from flowmodels.interop import backend
from flowmodels.interop.backend_info import FUNCTIONS
from tests.manual import ROOT


@pytest.fixture
def python(tmp_path):
    """Runs Python where pyproject.toml's entry points are installed, however old the environment is."""
    groups = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["entry-points"]
    (folder := tmp_path / "flowmodels-0.dist-info").mkdir()
    (folder / "METADATA").write_text("Metadata-Version: 2.1\nName: flowmodels\nVersion: 0\n")
    sections = (f"[{group}]\nflowmodels = {points['flowmodels']}\n" for group, points in groups.items())
    (folder / "entry_points.txt").write_text("".join(sections))

    def run(*arguments, **variables):
        variables = os.environ | variables | {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))}
        command = [sys.executable, *arguments]
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-5000:] + done.stderr

    return run


def test_networkx_passes_its_own_flow_tests_on_the_backend(python, tmp_path):
    plugins = "-p", "no:cacheprovider", "-p", "tests.interop.count_backend_calls"
    # The fallback is for what the tests call besides, such as generators and `edmonds_karp` itself.
    variables = {"NETWORKX_TEST_BACKEND": "flowmodels", "NETWORKX_FALLBACK_TO_NX": "True"}
    python("-m", "pytest", "-q", *plugins, "--pyargs", "networkx.algorithms.flow", **variables)
    counts = json.loads((tmp_path / "counts.json").read_text())
    assert all(counts["ours"].get(name) for name in FUNCTIONS) and not counts["theirs"]
    assert counts["outcomes"]["passed"] >= 80
    assert set(counts["differ"].values()) <= set(backend._OTHER_OPTIMUM.values())


def test_the_backend_loads_on_first_use_and_sees_every_change(python):
    script = """
import sys
import networkx as nx
assert not {"numpy", "flowmodels.core.network", "flowmodels.interop.backend"} & sys.modules.keys()
assert "flowmodels" in nx.maximum_flow.backends
graph = nx.DiGraph([("s", "t", {"capacity": 2})])
assert nx.maximum_flow_value(graph, "s", "t", backend="flowmodels") == 2
assert "flowmodels.interop.backend" in sys.modules
graph["s"]["t"]["capacity"] = 3
assert nx.maximum_flow(graph, "s", "t", backend="flowmodels") == (3, {"s": {"t": 3}, "t": {}})

def own(*args, **kwargs):
    calls.append(args)
    return nx.flow.dinitz(*args, **kwargs)

calls = []
try:
    nx.maximum_flow(graph, "s", "t", flow_func=own, backend="flowmodels")
except NotImplementedError:
    nx.config.backend_priority = ["flowmodels"]
    nx.maximum_flow(graph, "s", "t", "capacity", own)
assert len(calls) == 1
"""
    # The manual's example needs the entry points too.
    example = (ROOT / "docs" / "interop.md").read_text(encoding="utf-8").split("```py\n")[1].split("```")[0]
    python("-W", "error::UserWarning", "-c", script + example)


def random_graph(rng, kind, least):
    nodes = [7, "7", (0, 1), frozenset({7}), "a", 2.5][: rng.randint(2, 6)]
    graph = kind()
    graph.add_nodes_from(nodes, supply=99)
    for _ in range(rng.randint(0, 14)):
        numbers = {"size": rng.choice([least, 0, math.inf, *range(1, 9)]), "price": rng.randint(-2, 6)}
        given = {key: number for key, number in numbers.items() if rng.random() < 0.9}
        graph.add_edge(*rng.choices(nodes, k=2), lower=5, **given)
    return graph, *rng.sample(nodes, 2)


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except nx.NetworkXException as error:
        return type(error)


def sent(graph, flows):
    """What each node sends, and the cost, of flows that have NetworkX's shape and keep to the capacities."""
    assert {u: set(own) for u, own in flows.items()} == {u: set(graph[u]) for u in graph}
    balance, cost = Counter(), 0
    for u, v, key, data in nx.MultiDiGraph(graph.to_directed()).edges(keys=True, data=True):
        flow = flows[u][v][key] if graph.is_multigraph() else flows[u][v]
        assert type(flow) is int and 0 <= flow <= max(data.get("size", math.inf), 0)
        balance.subtract({v: flow})
        balance.update({u: flow})
        cost += flow * data.get("price", 0)
    return {node: amount for node, amount in balance.items() if amount}, cost


def test_maximum_flows_and_cuts_are_those_of_networkx():
    solved = 0
    for rng in map(Random, range(100)):
        graph, s, t = random_graph(rng, rng.choice([nx.Graph, nx.DiGraph]), least=-1)
        cut = outcome(nx.minimum_cut, graph, s, t, "size")
        assert outcome(backend.minimum_cut, graph, s, t, "size") == cut
        if isinstance(cut, tuple) and cut[0]:
            value, flows = backend.maximum_flow(graph, s, t, "size")
            assert value == cut[0] and sent(graph, flows)[0] == {s: value, t: -value}
            assert not any(flows[u][v] and flows[v].get(u) for u, v in graph.edges)
            solved += 1
    assert solved > 25


def test_cheapest_flows_are_those_of_networkx():
    seen = Counter()
    for rng in map(Random, range(100)):
        graph, s, t = random_graph(rng, rng.choice([nx.DiGraph, nx.MultiDiGraph, nx.Graph]), least=1)
        theirs, ours = (outcome(own.max_flow_min_cost, graph, s, t, "size", "price") for own in (nx, backend))
        assert sent(graph, ours) == sent(graph, theirs) if isinstance(theirs, dict) else ours is theirs
        amount = rng.randint(0, 3)
        nx.set_node_attributes(graph, {s: -amount, t: amount}, "need")
        theirs, ours = (outcome(own.network_simplex, graph, "need", "size", "price") for own in (nx, backend))
        if isinstance(theirs, tuple):
            assert ours[0] == theirs[0] and sent(graph, ours[1]) == sent(graph, theirs[1])
        else:
            assert ours is theirs
        seen[theirs if isinstance(theirs, type) else tuple] += 1
    assert len(seen) == 4 and seen[tuple] > 20


@pytest.mark.parametrize(
    ("one", "two", "three"),
    [
        (1, 2, 3),
        (1.0, 2, 3.0),
        (0.1, 0.2, 0.3),
        (True, np.int32(2), 3),
        (np.float32(0.5), 1, 1.5),
        (10**30, 1, 10**30 + 1),
        (Fraction(1, 3), 1, Fraction(4, 3)),
        (Decimal("0.1"), 1, Decimal("1.1")),
    ],
)
def test_numbers_keep_their_type(one, two, three):
    graph = nx.DiGraph([("s", "t", {"capacity": one}), ("s", "a", {"capacity": two})])
    graph.add_edge("a", "t", capacity=math.inf)
    value, flows = backend.maximum_flow(graph, "s", "t")
    assert (value, type(value), flows["s"]["t"]) == (three, type(three), one)
    assert backend.max_flow_min_cost(graph, "s", "t") == flows


def test_a_float_weight_makes_only_the_cost_a_float():
    graph = nx.DiGraph([("s", "t", {"weight": 0.1})])
    nx.set_node_attributes(graph, {"s": -3, "t": 3}, "demand")
    assert repr(backend.network_simplex(graph)) == "(0.3, {'s': {'t': 3}, 't': {}})"
    graph["s"]["t"]["weight"] = math.nan
    with pytest.raises(nx.NetworkXError, match=r"edge \('s', 't'\).*not a number"):
        backend.network_simplex(graph)


def test_a_cutoff_limits_the_flow_and_a_residual_network_receives_it():
    graph = nx.DiGraph([("s", "a", {"capacity": 5}), ("a", "t", {})])
    residual = build_residual_network(graph, "capacity")
    options = {"flow_func": edmonds_karp, "cutoff": 2.5, "residual": residual}
    assert backend.maximum_flow(graph, "s", "t", **options) == (3, {"s": {"a": 3}, "a": {"t": 3}, "t": {}})
    assert (residual["a"]["s"]["flow"], residual.graph["flow_value"]) == (-3, 3)
    residual["s"]["a"]["capacity"] = 4
    assert backend.minimum_cut(graph, "s", "t", **options) == (4, ({"s"}, {"a", "t"}))
