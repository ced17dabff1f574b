"""The kernel's basis, solved exactly; warm starts; and what happens where fractions grow long."""

import random
import sys
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache
from math import inf, prod

import numpy as np
import pytest

import flowmodels as fm
from combinatorial import Trace
from combinatorial.kernels import jit
from combinatorial.kernels.gains.driver import Basis
from flowmodels.core import rationals
from flowmodels.core.vector import Vector
from flowmodels.models.table import state_problem
from flowmodels.proof.checker import faults
from flowmodels.solving import engines, precision
from flowmodels.solving.kernels.gain_basis import GainBasis
from flowmodels.solving.kernels.gains import in_floats
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.run import solve
from tests.benchmarks import shapes
from tests.gains.networks import tangled, to_network, useless_flow
from tests.solving.networks import SOLVERS, cases


@pytest.fixture(params=["gmpy2", "fractions"])
def either_arithmetic(request, monkeypatch):
    if request.param == "gmpy2":
        pytest.importorskip("gmpy2")
    else:
        monkeypatch.setitem(sys.modules, "gmpy2", None)
    rationals._arithmetic.cache_clear()
    yield
    rationals._arithmetic.cache_clear()


@cache
def _solved():
    """Small problems of every kind, each with the LP's answer."""
    found = [SOLVERS[kind](net, method="lp") for kind in SOLVERS for _, net in cases(50, kind, gains=True)]
    return [result for result in found if result.max_flow is None or result.status == "optimal"]


def _any_basis(net, rng):
    arcs = np.full(net.node_count, -1)
    for arc in range(net.arc_count):
        arcs[rng.choice([net.tails[arc], net.heads[arc]])] = arc
    is_full = np.array([rng.random() < 0.3 for _ in range(net.arc_count)], bool)
    is_full[arcs[arcs >= 0]] = False
    return Basis(arcs, is_full & ~net.capacity.crisp.is_unlimited())


def _proved(reduction, exact):
    found = reduction.lift(exact.certificate())
    assert list(faults(reduction.original, found)) == []
    assert {type(number) for number in (found.value, *found.flows, *found.prices)} <= {int, Fraction}
    return found


def test_exact_pivots_lead_from_any_basis_to_the_optimum(either_arithmetic):
    rng, statuses, trace = random.Random(0), set(), Trace()
    for lp in _solved():
        reduction = Reduction(lp.instance)
        basis = _any_basis(reduction.problem.network, rng)
        basis.arcs[~reduction.problem.is_inner] = -1
        exact = GainBasis(reduction.problem, basis, trace)
        assert exact.optimise() == (lp.status == "optimal")
        assert lp.status != "optimal" or _proved(reduction, exact).value == lp.value
        statuses.add(lp.status)
    assert statuses == {"optimal", "infeasible", "unbounded"} and trace.counts["pivots"] > 200


def test_exact_pivots_leave_no_needless_flow():
    for seed in range(15):
        graph = tangled(seed)
        reduction = Reduction(state_problem(to_network(graph)))
        basis = _any_basis(reduction.problem.network, random.Random(seed))
        basis.arcs[~reduction.problem.is_inner] = -1
        exact = GainBasis(reduction.problem, basis, Trace())
        assert exact.optimise() and not useless_flow(graph, _proved(reduction, exact).flows.tolist())


@pytest.fixture(params=["python", "compiled"])
def either_way(request):
    with jit.running(request.param):
        yield


def test_the_kernel_goes_on_from_any_flows_or_prices(either_way):
    rng, optima = random.Random(1), [lp for lp in _solved() if lp.status == "optimal"]
    for lp in optima:
        reduction = Reduction(lp.instance)
        reduced, net = reduction.problem, reduction.problem.network
        flows, prices = (
            Vector.of([rng.randint(-1, 4) for _ in range(count)]) for count in (net.arc_count, net.node_count)
        )
        exact = in_floats(reduced, Trace(), flows, rng.choice([prices, prices * 0, None])).basis
        assert exact.optimise() and _proved(reduction, exact).value == lp.value
    assert len(optima) > 40


def _network(net, **columns):
    return fm.Network.from_arrays(
        net.tails, net.heads, net.capacity, gain=net.gain, source=net.source, sink=net.sink, **columns
    )


@pytest.mark.parametrize("high", [1.0, 1.2])
@pytest.mark.parametrize("has_costs", [False, True])
def test_an_earlier_result_saves_most_pivots(high, has_costs):
    net = shapes.with_gains(shapes.layered(40, 10), high=high)
    columns = {"cost": net.cost, "amount": 9000, "problem": "min-cost"} if has_costs else {}
    first = fm.solve(_network(net, **columns), method="gain-simplex")
    capacity = net.capacity.copy()
    capacity[np.argsort(first.flows.floats())[-200::50]] //= 2
    changed = _network(net._replace(capacity=capacity), **columns)
    cold, warm = (fm.solve(changed, method="gain-simplex", start=start) for start in (None, first))
    assert warm.value == cold.value != first.value
    assert warm.counts["pivots"] < cold.counts["pivots"] / 3


@pytest.mark.parametrize("digits", [2, None])
@pytest.mark.parametrize("high", [1.0, 1.2])
@pytest.mark.parametrize("shape", [shapes.road_flow(12), shapes.long_path(150, 3), shapes.cost_grid(9, 9)])
def test_the_basis_of_the_kernel_needs_no_exact_pivot(shape, high, digits, monkeypatch):
    net = _network(shapes.with_gains(shape, high=high, digits=digits), cost=1 + shape.tails % 7)
    lp = fm.min_cost_flow(net, method="lp")
    monkeypatch.setattr(GainBasis, "_pivot", None)
    ours = fm.min_cost_flow(net, method="gain-simplex")
    assert (ours.value, ours.proof, ours.notes) == (lp.value, "exact", ())
    assert fm.max_flow(net, method="gain-simplex").value == lp.max_flow.value


def _chain(gains):
    count = len(gains)
    return fm.Network([fm.Arc(v, v + 1, 7, gain=gain) for v, gain in enumerate(gains)], source=0, sink=count)


def test_long_fractions_give_way_to_floats_with_a_note(monkeypatch):
    gains = [Fraction(81 + v % 17, 100) for v in range(2000)]
    monkeypatch.setattr(precision, "EXACT_GAINS_UP_TO_DIGITS", 10**6)
    rough, exact = (fm.max_flow(_chain(gains), method="gain-simplex", exact=flag) for flag in (False, True))
    assert (exact.value, exact.proof, exact.notes) == (7 * prod(gains), "exact", ())
    assert rough.proof == "floats" and abs(rough.value / exact.value - 1) < 1e-9
    numbers = map(Fraction, (*exact.flows, *exact.prices.values()))
    millions = sum((n.numerator * n.denominator).bit_length() for n in numbers) * np.log10(2) / 1e6
    (note,) = rough.notes
    assert millions <= int(note.split("about ")[1].split()[0]) < 2 * millions and "exact=True" in note


@pytest.mark.parametrize("length", [30, 32, 33, 40])
@pytest.mark.parametrize("method", ["gain-simplex", "lp"])
def test_a_value_too_small_for_floats_is_given_exactly(length, method, monkeypatch):
    monkeypatch.setattr(precision, "EXACT_GAINS_UP_TO_ARCS", 0)
    result = fm.max_flow(_chain([Fraction(1, 10**10)] * length), method=method)
    assert (result.value, result.proof) == (Fraction(7, 10 ** (10 * length)), "exact")


def test_fractions_that_would_fill_the_memory_must_be_asked_for(monkeypatch):
    monkeypatch.setattr(precision, "EXACT_GAINS_UP_TO_DIGITS", 0)
    monkeypatch.setattr(precision, "MOST_DIGITS_UNASKED", 10**5)
    net = _chain([Fraction(1, 10)] * 400)
    with pytest.raises(fm.MethodError, match=r"floats cannot prove.*exact=True"):
        fm.max_flow(net, method="gain-simplex")
    assert fm.max_flow(net, method="gain-simplex", exact=True).value == Fraction(7, 10**400)


def test_a_flow_in_floats_cannot_grow_from_a_trace_of_nothing():
    arcs = [("s", 0, 0), *(fm.Arc(v, v + 1, inf, gain=10) for v in range(20)), (20, "t", 1)]
    problem = state_problem(fm.Network(arcs), "s", "t")
    flows = Vector(np.array([0, *(10.0 ** np.arange(-20, 1))]))
    prices = Vector(np.array([float(node == "t") for node in problem.network.nodes]))
    claim = replace(solve(problem).certificate, value=1.0, flows=flows, prices=prices)
    assert [fault.rule for fault in faults(problem, claim)] == ["conservation"]


def test_a_value_far_below_the_capacities_is_proved_in_floats(monkeypatch):
    net = _network(shapes.with_gains(shapes.long_path(900, 3)))
    exact = fm.max_flow(net, method="gain-simplex")
    monkeypatch.setattr(precision, "EXACT_GAINS_UP_TO_ARCS", 0)
    rough = fm.max_flow(net, method="gain-simplex")
    assert rough.proof == "floats" and exact.value < 1 and abs(rough.value / exact.value - 1) < 1e-9


def test_a_long_amplifying_path_keeps_its_flows_within_the_floats():
    net = _network(shapes.with_gains(shapes.long_path(7000, 3), low=0.4, high=1.7))
    assert fm.max_flow(net, method="gain-simplex").proof == "floats"


def test_a_cheapest_flow_that_starts_below_the_floats_is_proved_in_them(monkeypatch):
    shape = shapes.long_path(40, 2)
    shape = shape._replace(gain=np.where(shape.heads - shape.tails == 1, 10**10, 1))
    net = _network(shape, cost=1 + shape.tails % 7, amount=1000)
    exact = fm.min_cost_flow(net, method="gain-simplex", exact=True)
    monkeypatch.setattr(precision, "EXACT_GAINS_UP_TO_ARCS", 0)
    rough = fm.min_cost_flow(net, method="gain-simplex")
    assert 0 < exact.flows[shape.tails == 0].total() < Fraction(1, 10**330)
    assert rough.proof == "floats" and abs(rough.value / exact.value - 1) < 1e-9


def _is_proved_by_the_kernel(result):
    return result.proof == "exact" and not any("lp gave the proof" in note for note in result.notes)


def test_the_kernel_proves_that_there_is_no_optimum(either_way, monkeypatch):
    monkeypatch.setattr(engines, "COMPILED_FROM_ARCS", 0)
    proved = Counter()
    for lp in _solved():
        if lp.status != "optimal":
            ours = solve(lp.instance, method="gain-simplex")
            assert ours.status == lp.status and _is_proved_by_the_kernel(ours)
            proved[lp.status] += 1
    assert min(proved["infeasible"], proved["unbounded"]) >= 5


@pytest.mark.parametrize("shape", [shapes.road_flow(40), shapes.long_path(1500, 3)])
def test_rounded_prices_prove_infeasibility_beside_unlimited_arcs(shape):
    is_unlimited = (np.arange(len(shape.tails)) % 7 == 0) & (shape.tails != shape.source)
    shape = shapes.with_gains(shape._replace(capacity=np.where(is_unlimited, inf, shape.capacity)))
    most = fm.max_flow(_network(shape)).value
    result = fm.min_cost_flow(_network(shape, cost=1, amount=float(most) * 1.001))
    assert result.status == "infeasible" and _is_proved_by_the_kernel(result)
    assert result.witness.available / most == pytest.approx(1)


def test_exact_work_heeds_the_time_limit():
    problem = state_problem(_chain([Fraction(1, 2)] * 9))
    basis = _any_basis(problem.network, random.Random(0))
    with pytest.raises(TimeoutError):
        GainBasis(problem, basis, Trace(time_limit=-1)).optimise()


@pytest.mark.parametrize("seed", range(3))
def test_a_band_whose_value_is_below_the_floats_needs_no_exact_pivot(seed, monkeypatch):
    shape = shapes.with_gains(shapes.long_path(300, 3, seed), seed, low=0.3)
    net = _network(shape._replace(gain=shape.gain / 10**4))
    monkeypatch.setattr(GainBasis, "_pivot", None)
    result = fm.max_flow(net, method="gain-simplex")
    assert result.proof == "exact" and 0 < result.value < Fraction(1, 10**350)
