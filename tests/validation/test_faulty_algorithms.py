"""Common bugs are caught and shrunk. FLOWMODELS_ALL_SEEDS=1 tries ten seeds, each in a process of its own."""

import math
import os
import subprocess
import sys

import pytest

import flowmodels as fm
from flowmodels.testing import assert_valid
from flowmodels.validation.algorithms.subjects import Direct
from flowmodels.validation.algorithms.validating import DEFAULT_RUNS, Plan, search
from flowmodels.validation.networks.features import Features
from tests.validation import algorithms

THOROUGH = bool(os.environ.get("FLOWMODELS_ALL_SEEDS"))

# The algorithm, the networks that it claims to handle, and how it fails.
FAULTS = {
    "no undo, breadth first": (algorithms.breadth_first_without_undo, {}, "wrong"),
    "no undo, depth first": (algorithms.depth_first_without_undo, {}, "wrong"),
    "no undo, widest first": (algorithms.widest_first_without_undo, {}, "wrong"),
    "parallel arcs overwritten": (algorithms.parallel_arcs_overwritten, {}, "wrong"),
    "opposite arcs merged": (algorithms.opposite_arcs_merged, {}, "wrong"),
    "directions ignored": (algorithms.directions_ignored, {"simple": True}, "wrong"),
    "32-bit wrap": (algorithms.wraps_at_32_bits, {"huge": True}, "wrong"),
    "floats for huge numbers": (algorithms.edmonds_karp_in_floats, {"huge": True}, "wrong"),
    "float residue": (algorithms.cut_by_float_residue, {"decimals": True}, "wrong"),
    "decimals truncated": (algorithms.decimals_truncated, {"decimals": True}, "wrong"),
    "lower bounds ignored": (algorithms.edmonds_karp, {"lower_bounds": True}, "wrong"),
    "gross outflow": (algorithms.gross_outflow, {}, "wrong"),
    "endless loop": (algorithms.endless_loop, {"time_limit": 0.3}, "timeout"),
    "scaling stops early": (algorithms.scaling_stops_early, {}, "wrong"),
    "flow copied to parallel arcs": (algorithms.flow_copied_to_parallel_arcs, {}, "invalid"),
    "dead end raises": (algorithms.dead_end_raises, {}, "exception"),
    "gains applied last": (algorithms.gains_applied_last, {"gains": True}, "wrong"),
    "costs ignored": (algorithms.costs_ignored, {"problem": "min-cost"}, "suboptimal"),
}


@pytest.mark.parametrize("seed", range(10 if THOROUGH else 1))
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_caught_on_a_small_network(fault, seed):
    algorithm, options, kind = FAULTS[fault]
    validation = fm.validate(algorithm, seed=seed, **({} if THOROUGH else {"time_limit": None}) | options)
    found = validation.counterexample
    assert validation.status == "failed" and validation.is_repeatable
    assert (found.kind, found.reference.method) == (kind, "lp")
    assert found.network.arc_count <= 8
    if kind not in ("timeout", "exception"):
        rebuilt = fm.Network(found.network.arcs)
        answer = algorithm(rebuilt, found.source, found.sink)
        assert not fm.check(rebuilt, found.source, found.sink, answer, problem=options.get("problem"))


@pytest.mark.parametrize(
    ("algorithm", "options"),
    [
        (algorithms.edmonds_karp, {"huge": True, "decimals": True}),
        (algorithms.edmonds_karp_flows, {}),
        (algorithms.edmonds_karp_in_floats, {"decimals": True}),
        (algorithms.parallel_arcs_overwritten, {"simple": True}),
        (algorithms.by_networkx, {}),
        (algorithms.networkx_cheapest, {"problem": "min-cost", "supplies": True}),
        (algorithms.flow_and_cost, {"problem": "min-cost"}),
        (fm.min_flow, {"problem": "min-flow"}),
        ("lp", {"problem": "min-cost", "supplies": True, "gains": True, "arcs": 3}),
        ("gain-paths", {"gains": True, "supplies": True}),
    ],
)
def test_a_correct_algorithm_passes(algorithm, options):
    assert_valid(algorithm, **({} if THOROUGH else {"runs": 33, "time_limit": None}) | options)


@pytest.mark.parametrize("seed", range(16))
def test_decimals_show_a_cut_that_compares_floats_for_equality(seed):
    plan = Plan.of(Direct("cut", algorithms.networkx_float_cut), Features(decimals=True), seed, 40, None, 0)
    assert search(plan, plan.runner(), range(DEFAULT_RUNS)).failure.kind in ("suboptimal", "invalid")


@pytest.mark.parametrize("hashing", range(3))
def test_that_cut_is_found_in_whatever_order_sets_hold_the_nodes(hashing, tmp_path):
    command = [sys.executable, "-m", "flowmodels", "validate", f"{algorithms.__file__}:networkx_float_cut"]
    environment = os.environ | {"PYTHONHASHSEED": str(hashing)}
    run = subprocess.run(
        [*command, "--decimals"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 1 and "cut" in run.stdout.splitlines()[1]


def test_rows_of_flows_come_back_from_another_process():
    assert_valid(algorithms.networkx_cheapest, problem="min-cost", supplies=True, runs=10)


def test_networks_with_fixed_costs_and_commodities():
    arcs = [fm.Arc("s", "t", 9, cost=1, fixed_cost=20), fm.Arc("s", "t", 9, cost=2)]
    charged = fm.Network(arcs, supply={"s": fm.AtMost(9), "t": -5}, problem="min-cost")
    shared = fm.Network([("s", "t", 3)], commodities={"coal": {"s": 2, "t": -2}, "ore": {"s": 2, "t": -2}})
    assert fm.validate(fm.solve, networks=[charged, shared], time_limit=None)
    failed = fm.validate(lambda *_: [5, 0], networks=[charged], time_limit=None)
    assert (failed.counterexample.kind, failed.counterexample.value) == ("suboptimal", 25)
    assert "supplies: s at most 9, t -5" in str(failed)
    failed = fm.validate(lambda *_: {"coal": [3], "ore": [0]}, networks=[shared], time_limit=None)
    assert failed.counterexample.findings[0] == "node s creates 1 of coal"
    assert fm.to_dict(failed)["counterexample"]["commodities"]["ore"] == {"s": 2, "t": -2}


def test_path_reduction_is_refuted_and_its_repair_is_not():
    found = fm.validate("path-reduction", time_limit=None).counterexample
    assert found.kind == "suboptimal" and found.network.arc_count <= 8
    assert fm.max_flow(found.network, method="path-reduction").value < fm.max_flow(found.network).value
    assert fm.validate("path-reduction-repaired", networks=[found.network], time_limit=None)


def test_a_small_stand_in_for_infinity_is_caught():
    def with_stand_in(network, source, sink):
        arcs = [
            (arc.tail, arc.head, 50 if arc.capacity == math.inf else arc.capacity) for arc in network.arcs
        ]
        return algorithms.edmonds_karp(fm.Network(arcs), source, sink)

    found = fm.validate(with_stand_in, unlimited=True, time_limit=None).counterexample
    assert found.network.arc_count <= 3 and found.value < found.reference.value


def test_an_algorithm_that_never_says_infeasible_is_caught():
    def hopeful(network, source, sink):
        return fm.max_flow(network, source, sink, method="dinic").value or 0

    found = fm.validate(hopeful, infeasible=True, time_limit=None).counterexample
    assert found.network.arc_count <= 3 and found.reference.status == "infeasible"
    assert_valid("dinic", infeasible=True, unlimited=True, runs=40, time_limit=None)
