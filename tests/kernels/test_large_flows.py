"""The maximum-flow kernels behind `flowmodels`: when they run, what they agree with, and how they stop."""

import _thread
import itertools
import signal
import subprocess
import sys
import threading
from fractions import Fraction

import numpy as np
import pytest

import flowmodels as fm
from flowmodels.solving.job import reporting_progress
from tests.benchmarks.families import generate
from tests.solving.networks import SOLVERS, cases

each_method = pytest.mark.parametrize("method", ["pseudoflow", "preflow-highest"])


@pytest.fixture
def always_compiled(monkeypatch):
    monkeypatch.setattr("flowmodels.solving.engines.COMPILED_FROM_ARCS", 0)


@pytest.fixture
def no_fallback(monkeypatch, always_compiled):
    monkeypatch.delattr("flowmodels.solving.engines.to_graph")


def large(family, arcs):
    _, tails, heads, capacity, source, sink = generate(family, arcs)
    return fm.Network.from_arrays(tails, heads, capacity, source=source, sink=sink)


def assert_agrees_with_the_lp(problem, networks):
    solve, statuses = SOLVERS[problem], set()
    for seed, (_, network) in enumerate(networks):
        expected = solve(network, method="lp")
        statuses.add(expected.status)
        for method in ("pseudoflow", "preflow-highest"):
            result = solve(network, method=method)
            assert (result.status, result.value) == (expected.status, expected.value), seed
            if network.uncertainty == "crisp" and expected.status == "optimal":
                assert result.cut.source_side == expected.cut.source_side, seed
    assert {"optimal", "infeasible"} <= statuses


@pytest.mark.parametrize("problem", ["max-flow", "min-flow"])
@pytest.mark.parametrize(
    ("sizes", "uncertain", "count"), [("fractions", 0, 80), ("small", 2, 25), ("small", 4, 25)]
)
def test_every_feature_agrees_with_the_lp(problem, sizes, uncertain, count, no_fallback):
    assert_agrees_with_the_lp(problem, cases(count, sizes=sizes, uncertain=uncertain))


@pytest.mark.parametrize("problem", ["max-flow", "min-flow"])
def test_extreme_numbers_agree_with_the_lp(problem, no_fallback):
    assert_agrees_with_the_lp(problem, cases(40, sizes="extreme"))


@each_method
@pytest.mark.parametrize("amount", [2**62, 2**63 - 1, 10**25, Fraction(2**62 + 1, 3)])
def test_a_flow_past_64_bits_is_found_exactly(method, amount, no_fallback):
    network = fm.Network([("s", "a", amount), ("a", "t", amount)] * 3 + [("s", "t", 1)])
    assert fm.max_flow(network, method=method).value == 3 * amount + 1


@each_method
def test_fractions_with_no_useful_common_denominator_fall_back(method, always_compiled):
    shares = [Fraction(1, 10**50 + step) for step in range(9)]
    network = fm.Network([("s", "a", 1), *(("a", "t", share) for share in shares)])
    assert fm.max_flow(network, method=method).value == sum(shares)


@each_method
def test_floats_with_all_their_digits_need_no_fallback(method, no_fallback):
    _, tails, heads, _, source, sink = generate("Segmentation grid", 1500)
    network = fm.Network.from_arrays(tails, heads, np.random.default_rng(0).random(len(tails)))
    expected = fm.max_flow(network, source, sink, method="lp")
    result = fm.max_flow(network, source, sink, method=method)
    assert (result.value, result.cut.source_side) == (expected.value, expected.cut.source_side)


@each_method
def test_a_vast_arc_that_limits_nothing_needs_no_fallback(method, no_fallback):
    network = fm.Network([("s", "a", 10**30), ("a", "b", 0.25), ("b", "t", 10**18)])
    assert fm.max_flow(network, method=method).value == Fraction(1, 4)


@pytest.mark.parametrize(
    ("family", "method"), [("Random layered", "pseudoflow"), ("Bipartite matching", "pseudoflow")]
)
def test_auto_picks_a_kernel_for_a_large_network(family, method):
    network = large(family, 6000)
    result = fm.max_flow(network)
    assert (result.method, result.value) == (method, fm.max_flow(network, method="lp").value)


@each_method
def test_the_time_limit_stops_a_kernel_midway(method, monkeypatch):
    monkeypatch.setattr("combinatorial.kernels.jit.SLICE", 100)
    monkeypatch.setattr("combinatorial.trace.monotonic", itertools.count().__next__)
    doing = []
    with reporting_progress(doing.append), pytest.raises(fm.TimeLimitError):
        fm.max_flow(large("RMF, wide", 6000), method=method, time_limit=20)
    assert len(doing) > 10 and "removing cycles" not in doing


@each_method
def test_ctrl_c_stops_a_kernel_midway(method, request):
    # A shell starts a background job with Ctrl-C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    network, doing, started = large("RMF, wide", 750_000), [], threading.Event()

    def report(text):
        doing.append(text)
        if len(doing) == 2:
            started.set()

    presser = threading.Thread(target=lambda: started.wait(60) and _thread.interrupt_main())
    presser.start()
    with reporting_progress(report), pytest.raises(KeyboardInterrupt):
        fm.max_flow(network, method=method)
        presser.join()
    assert "removing cycles" not in doing


def test_a_small_problem_never_imports_numba():
    script = (
        "import sys, flowmodels as fm\n"
        "for method in ('auto', 'pseudoflow', 'preflow-highest'):\n"
        "    assert fm.max_flow(fm.Network([('s', 't', 3)]), method=method).value == 3\n"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
