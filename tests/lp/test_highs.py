"""What we assume of HiGHS, and the cases in which its floats are not enough."""

import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import highspy
import numpy as np
import pytest

import flowmodels as fm
from combinatorial import Trace
from flowmodels.lp.matrix import Solution
from flowmodels.lp.simplex import Basis, ExactSimplex
from flowmodels.models.base import program_of
from flowmodels.models.table import state_problem
from flowmodels.proof.linear import solution_faults
from flowmodels.solving import precision
from tests.benchmarks.families import generate
from tests.solving.networks import cases


def layered(arcs, **columns):
    made = generate("Random layered", arcs)
    columns = {"capacity": made.capacity} | {name: make(len(made.tails)) for name, make in columns.items()}
    return fm.Network.from_arrays(made.tails, made.heads, source=made.source, sink=made.sink, **columns)


def test_highs_has_the_limits_that_we_keep_within():
    options = highspy.Highs().getOptions()
    assert (options.infinite_bound, options.infinite_cost, options.large_matrix_value) == (1e20, 1e20, 1e15)
    assert highspy.Highs().setOptionValue("small_matrix_value", 1e-12) == highspy.HighsStatus.kOk


def test_the_exact_simplex_needs_no_help_from_any_starting_basis():
    for rng, net in cases(60, gains=True, sizes="fractions"):
        program, expected = program_of(state_problem(net)).matrix_form, fm.max_flow(net)
        guess = [rng.sample(range(net.arc_count), net.arc_count // 2) for _ in range(2)]
        simplex = ExactSimplex(program, Trace())
        simplex.start_from(Basis(dict.fromkeys(guess[0], 0), guess[1]))
        found = simplex.optimise()
        assert (found and found[0].dot(program.objective)) == expected.value
        assert found is None or not list(solution_faults(program, Solution(fm.Status.OPTIMAL, *found)))


@pytest.mark.parametrize("gain", [Fraction(1, 10**40), Fraction(1, 10**10), 10**15, 10**40])
def test_gains_beyond_what_highs_accepts(gain):
    net = fm.Network([fm.Arc("s", "a", 7, gain=gain), ("a", "b", 10**50), ("b", "t", 10**50)])
    assert fm.max_flow(net).value == 7 * gain


def test_a_large_network_with_tiny_amounts_beside_huge_ones():
    rng = random.Random(0)
    net = layered(
        1200, capacity=lambda size: [rng.randint(0, 3) * 10**25 + rng.randint(0, 9) for _ in range(size)]
    )
    assert fm.max_flow(net, method="lp").value == fm.max_flow(net, method="dinic").value


def test_a_large_gain_network_is_checked_in_floats_unless_exact_is_asked_for(monkeypatch):
    monkeypatch.setattr(precision, "EXACT_GAINS_UP_TO_ARCS", 100)
    net = layered(600, gain=lambda size: np.random.default_rng(0).integers(80, 110, size) / 100)
    rough, exact = fm.max_flow(net, method="lp"), fm.max_flow(net, method="lp", exact=True)
    assert (rough.tolerance, fm.to_dict(rough)["exact"], exact.tolerance) == (1e-9, None, None)
    assert rough.value == pytest.approx(float(exact.value), rel=1e-9)
    assert sum(path.delivered for path in rough.paths) == pytest.approx(rough.value)


def test_a_time_limit_stops_highs():
    with pytest.raises(fm.TimeLimitError):
        fm.max_flow(layered(100_000), method="lp", time_limit=0.5)


def test_threads_can_solve_at_once():
    net = layered(2500)
    with ThreadPoolExecutor(3) as pool:
        values = set(pool.map(lambda _: fm.max_flow(net, method="lp").value, range(3)))
    assert values == {fm.max_flow(net, method="dinic").value}


@pytest.mark.parametrize("method", ["lp", "gain-simplex"])
def test_floats_give_way_to_fractions_where_they_would_mislead(monkeypatch, method):
    monkeypatch.setattr(precision, "EXACT_GAINS_UP_TO_ARCS", 0)
    short = [("s", "a", 1), fm.Arc("a", "t", 5, lower=2), fm.Arc("s", "t", 10**25, gain=0.5)]
    assert fm.max_flow(fm.Network(short), method=method).status == "infeasible"
    vast = fm.max_flow(fm.Network([fm.Arc("s", "a", 1, gain=10**400), ("a", "t", 5)]), method=method)
    assert (vast.value, vast.tolerance) == (5, None)


def test_tied_optima_do_not_depend_on_what_was_solved_before_or_beside():
    nets = [layered(arcs) for arcs in (300, 500, 700, 2500)] * 3

    def flows(net):
        return fm.max_flow(net, method="lp").flows

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(flows, nets[::-1]))[::-1] == [flows(net) for net in nets[:4]] * 3
