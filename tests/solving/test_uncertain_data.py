"""Uncertain costs, gains, supplies and demands, against SciPy's optimum of single scenarios."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

import flowmodels as fm
from flowmodels.core.uncertain import points
from flowmodels.models.table import state_problem
from flowmodels.proof.curves import curve_faults
from flowmodels.solving.job import Job, new_trace
from flowmodels.solving.methods import METHODS, method_for
from flowmodels.solving.pipeline import solve_crisp
from flowmodels.solving.uncertain import ends

SIZE = 5
# For each kind: the problem, and the data that are uncertain.
KINDS = {
    "costs": ("min-cost", {"cost"}),
    "profits": ("min-cost", {"cost"}),
    "costs and bounds": ("min-cost", {"cost", "capacity"}),
    "demands": ("min-cost", {"supply"}),
    "costs and demands": ("min-cost", {"cost", "supply", "capacity"}),
    "gains": ("max-flow", {"gain", "capacity", "supply"}),
    "limits": ("max-flow", {"supply", "capacity"}),
}


def random_case(kind, rng, width):
    problem, unknown = KINDS[kind]

    def number(field, low, high, unit=1):
        drawn = sorted(rng.randint(low, high) * unit for _ in range(width))
        return tuple(drawn) if field in unknown and rng.random() < 0.7 else drawn[-1]

    pairs = [(0, 2), (1, 2), (2, 3), (2, 4), *(rng.sample(range(SIZE), 2) for _ in range(6))]
    has_gains, is_free = kind == "gains" or rng.random() < 0.25, "supply" not in unknown
    arcs = [
        fm.Arc(
            *pair,
            number("capacity", 2, 9),
            lower=int(rng.random() < 0.1) if is_free or kind == "limits" else 0,
            gain=number("gain", 2, 6, Fraction(1, 4)) if has_gains else 1,
            cost=number("cost", -3 if is_free else 0, 9),
        )
        for pair in pairs
    ]
    supply = {node: number("supply", 0, 9) or 1 for node in (0, 1)}
    demand = {node: number("supply", 0, 4) or 1 for node in (3, 4)}
    if not all(map(np.any, (*supply.values(), *demand.values()))):
        return random_case(kind, rng, width)
    return fm.Network(
        arcs,
        nodes=range(SIZE),
        supply=supply,
        demand=demand,
        problem=problem,
        source=0 if problem == "max-flow" and rng.random() < 0.5 else None,
        allow="surplus" if problem == "min-cost" else None,
        maximize=kind == "profits",
    )


def optimum_of(net, pick):
    """By SciPy, with `pick(field, position, number)` for each number. None if it is infeasible."""
    capacity, gain, cost, supply = (
        [float(pick(field, place, number)) for place, number in enumerate(getattr(net, field))]
        for field in ("capacity", "gain", "cost", "supply")
    )
    sent = np.zeros((SIZE, net.arc_count))
    for arc, (tail, head) in enumerate(zip(net.tails, net.heads, strict=True)):
        sent[tail, arc], sent[head, arc] = 1, -gain[arc]
    is_max = net.problem == "max-flow"
    least = [-1e6 if net.sources else 0, 0, 0, *supply[3:]]
    most = [*supply[:3], *([0, 0] if is_max else supply[3:])]
    sign = -1 if is_max or net.maximize else 1
    objective = -sent[3:].sum(axis=0) if is_max else np.array(cost)
    bounds = list(zip(net.lower, capacity, strict=True))
    found = linprog(sign * objective, np.vstack([sent, -sent]), [*most, *(-x for x in least)], bounds=bounds)
    return sign * found.fun if found.status == 0 else None


def cut_of(number, alpha):
    own = points(number)
    if len(own) < 3:
        return own[0], own[-1]
    return own[0] + alpha * (own[1] - own[0]), own[-1] - alpha * (own[-1] - own[-2])


def assert_is_the_range(net, result, alpha, rng):
    for end, value in zip(("low", "high"), result.value or (None, None), strict=True):
        given = {(each.field, each.position): each for each in result.uncertain_numbers}

        def attained(field, place, number, end=end, given=given):
            if (field, place) not in given:
                (only,) = set(points(number))
                return only
            own = getattr(given[field, place], end) * (-1 if field == "supply" and place > 2 else 1)
            assert cut_of(number, alpha)[0] <= own <= cut_of(number, alpha)[1]
            return own

        assert optimum_of(net, attained) == (None if value is None else pytest.approx(float(value), abs=1e-7))

    def drawn(field, place, number):
        low, high = cut_of(number, alpha)
        return low + (high - low) * rng.choice([0, 1, rng.random()])

    for _ in range(4):
        if (found := optimum_of(net, drawn)) is None:
            assert result.value is None or None in result.value
        else:
            low, high = result.value
            assert (low is None or found > low - 1e-7) and (high is None or found < high + 1e-7)


@pytest.mark.parametrize("kind", KINDS)
def test_every_scenario_lies_in_the_range_and_both_ends_are_attained(kind):
    rng, whole = random.Random(kind), 0
    for _ in range(12):
        net = random_case(kind, rng, 2)
        result = fm.solve(net)
        assert_is_the_range(net, result, 0, rng)
        whole += result.value is not None and None not in result.value
        able = [m for m in fm.methods() if m.guarantee == "exact" and m.obstacle(result.instance) is None]
        name = rng.choice([m.name for m in able if m.readable or m.name == "lp"])
        assert fm.solve(net, method=name).value == result.value
    assert whole >= 4


@pytest.mark.parametrize("kind", KINDS)
def test_a_curve_is_the_range_at_each_level(kind):
    rng, curves = random.Random(kind), 0
    for width in (3, 4, 3):
        net = random_case(kind, rng, width)
        if (value := fm.solve(net).value) is None:
            continue
        curves += 1
        assert value.is_sampled == (kind in ("costs and bounds", "costs and demands", "gains"))
        alpha = rng.choice(value.alpha) if value.is_sampled else Fraction(rng.randint(1, 96), 97)
        level = fm.solve(net, alpha=alpha)
        assert value.cut(alpha) == (level.value or (None, None))
        assert_is_the_range(net, level, alpha, rng)
    assert curves >= 2


TWO_ROADS = fm.Network([fm.Arc("s", "t", 10, cost=(1, 5, 6)), fm.Arc("s", "t", 10, cost=(3, 4, 8))], amount=4)
LEAKS = fm.Network([fm.Arc("s", "a", 8, gain=(0.5, 0.75, 1)), fm.Arc("a", "t", 9, gain=(0.5, 0.75, 1))])


def test_a_sampled_curve_is_near_the_true_one():
    value = fm.max_flow(LEAKS).value
    for alpha in (Fraction(k, 37) for k in range(38)):
        true = 8 * (Fraction(1, 2) + alpha / 4) ** 2
        assert abs(value.cut(alpha).low - true) <= (0 if alpha in value.alpha else value.tolerance * 6)


def traced(net):
    problem = state_problem(net)
    job = Job(METHODS["lp"], method_for, new_trace())
    both = (ends._end_of_value(problem, end, job, solve_crisp) for end in ("low", "high"))
    return problem, *ends._curve(*both)


def without(entries, place):
    return type(entries)([*entries[:place], *entries[place + 1 :]])


@pytest.mark.parametrize("net", [TWO_ROADS, LEAKS], ids=["costs", "gains"])
def test_the_checker_rejects_a_corrupted_curve(net):
    problem, value, proofs = traced(net)
    low = proofs["low"]
    assert not list(curve_faults(problem, value, proofs))
    moved = replace(value, low=(value.low[0], value.low[1] + Fraction(1, 10**9), *value.low[2:]))
    fewer = low._replace(levels=without(low.levels, 1), optima=without(low.optima, 1), flows=low.flows[:1])
    chord = replace(value, **{part: without(getattr(value, part), 1) for part in ("alpha", "low", "high")})
    for claim, proof in (
        (moved, proofs),
        (value, proofs | {"low": fewer}),
        (value, proofs | {"low": proofs["high"]}),
        (value, proofs | {"low": low._replace(optima=low.optima[::-1])}),
        (replace(chord, tolerance=None), proofs | {"low": fewer}),
        (replace(value, low=(None, *value.low[1:])), proofs),
    ):
        assert list(curve_faults(problem, claim, proof))


def test_a_curve_with_gains_cannot_pass_as_exact():
    problem, value, proofs = traced(LEAKS)
    assert "must be sampled" in str(next(curve_faults(problem, replace(value, tolerance=None), proofs)))


def test_the_checker_does_not_trust_the_models_conditions(monkeypatch):
    monkeypatch.setattr("flowmodels.models.table.require_monotone", lambda problem: None)
    with pytest.raises(fm.ProofError, match="need not give an end"):
        fm.max_flow(LEAKS.replace(lower={0: 1}))


def test_a_terminal_whose_amount_may_be_zero_keeps_its_limit():
    net = fm.Network([("s", "t", 9)])
    assert fm.max_flow(net.replace(demand={"t": (0, 4)}), "s").value == (0, 4)
    assert fm.max_flow(net.replace(supply={"s": (0, 2, 4)}), "s", "t").value.low == (0, 2)


def test_a_cheapest_maximum_flow_takes_fuzzy_costs():
    assert fm.min_cost_flow(TWO_ROADS.replace(amount=None)).value.low == (40, 90)


@pytest.mark.parametrize("method", ["lp", "dijkstra", "bellman-ford", "network-simplex"])
def test_the_shortest_route_changes_with_the_level(method):
    arcs = [("s", "t", (1, 5, 6)), ("s", "a", (2, 3, 7)), ("a", "t", 1)]
    net = fm.Network([fm.Arc(tail, head, math.inf, cost=length) for tail, head, length in arcs])
    result = fm.solve(net, "s", "t", problem="shortest-path", method=method)
    assert result.value.alpha == (0, Fraction(2, 3), 1)
    assert result.value.cut(0) == (1, 6)
    assert list(result.route.nodes) == ["s", "a", "t"]


@pytest.mark.parametrize("method", ["lp", "modi", "hungarian"])
def test_an_assignment_takes_intervals(method):
    assert fm.solve(fm.from_tableau([[(1, 9), 3], [3, (2, 4)]]), method=method).value == (3, 6)


DEPOT = fm.Network([fm.Arc("p", "x", 9, cost=2)], supply={"p": 8}, demand={"x": (3, 5)}, allow="surplus")


@pytest.mark.parametrize(
    ("net", "words"),
    [
        (TWO_ROADS.replace(lower={0: -1}), "negative lower bound"),
        (TWO_ROADS.replace(amount=None, problem="min-cost", capacity={0: (1, 2)}), "needs crisp bounds"),
        (
            TWO_ROADS.replace(amount=None, commodities={"coal": {"s": 1, "t": -1}}, problem="min-cost"),
            "commodities",
        ),
        (LEAKS.replace(problem="min-cost", amount=1), "need the max-flow problem"),
        (LEAKS.replace(problem="min-flow"), "need the max-flow problem"),
        (LEAKS.replace(min_if_used={0: 2}), "minimum loads"),
        (LEAKS.replace(supply={"s": fm.AtLeast(1)}), "a range that forces flow"),
        (DEPOT.replace(allow="shortage"), "--allow surplus"),
        (DEPOT.replace(maximize=True), "profits"),
        (DEPOT.replace(cost=-1), "a negative cost"),
        (DEPOT.replace(lower=1), "lower bounds"),
        (DEPOT.replace(zones=["x"]), "at a zone"),
    ],
)
def test_what_two_programs_cannot_settle_is_refused_but_can_be_ranked(net, words):
    with pytest.raises(fm.InputError, match=words):
        fm.solve(net)
    ranked = fm.solve(net, rank=True)
    assert ranked.value == fm.solve(net.ranked()).value and ranked.unranked is None
    assert words in ranked.notes[-1]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: LEAKS.replace(bounds_at="head"), "bounds at the head"),
        (lambda: LEAKS.replace(gain={0: (0, 1)}), "must be positive"),
        (lambda: TWO_ROADS.replace(cost={0: (3, 1)}), "out of order"),
        (lambda: DEPOT.replace(supply={"p": (-1, 1)}), "a supply or a demand"),
        (lambda: DEPOT.replace(supply={"x": 1}, demand={"x": (1, 2)}), "net amount"),
        (lambda: fm.over_time(TWO_ROADS, 2), "over time"),
        (lambda: fm.over_time(DEPOT.ranked(), 2, demand={"x": [1, fm.Interval(1, 2)]}), "over time"),
        (lambda: fm.over_time(DEPOT.ranked(), 2, supply={"x": [1, fm.Interval(1, 2)]}), "by period"),
        (lambda: TWO_ROADS.cost.total(), "needs crisp"),
        (lambda: fm.max_flow(LEAKS, method="gain-path-sum"), "uncertain costs, gains"),
        (
            lambda: fm.solve(fm.Network([fm.Arc(1, 1, math.inf, cost=(-1, 1, 2))], problem="circulation")),
            "--alpha",
        ),
    ],
)
def test_refusals_name_their_cause(make, words):
    with pytest.raises(fm.FlowError, match=words):
        make()


def test_ranks_are_shown_beside_the_cuts():
    result = fm.solve(TWO_ROADS, rank=True)
    assert result.value == 17 and result.unranked.value == fm.solve(TWO_ROADS).value
    assert "replaced by its rank" in str(result) and "44/3" in str(result)


def test_text_tells_unbounded_from_infeasible():
    net = fm.Network([fm.Arc("s", "a", (1, math.inf)), fm.Arc("a", "t", math.inf, lower=2)])
    text = str(fm.max_flow(net))
    assert text.startswith("Maximum flow from s to t: [infeasible, unbounded]")
    assert str(fm.max_flow(net, alpha=0.5)).startswith(text.splitlines()[0])


def test_each_end_names_the_numbers_that_its_proof_rests_on():
    result = fm.solve(TWO_ROADS, alpha=Fraction(9, 10))
    assert [each.decides for each in result.uncertain_numbers] == [(), ("low", "high")]
    (demand,) = fm.solve(DEPOT).uncertain_numbers
    assert (demand.name, demand.low, demand.high, demand.decides) == ("demand at x", 3, 5, ("low", "high"))
    numbers = fm.max_flow(fm.Network([("s", "a", (1, 9)), ("a", "t", (4, 5))])).uncertain_numbers
    assert [each.decides for each in numbers] == [("low",), ("high",)]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json", "graphml"])
@pytest.mark.parametrize("net", [TWO_ROADS, LEAKS, DEPOT, DEPOT.replace(supply={"p": (5, 6, 7, 9)})])
def test_files_hold_uncertain_data(net, ending, tmp_path):
    fm.write(net, path := tmp_path / f"net.{ending}")
    assert fm.read(path) == net
    assert ending != "json" or '"version": 2' in path.read_text()


def test_columns_may_hold_the_points_of_a_cost(tmp_path):
    (path := tmp_path / "net.csv").write_text("from,to,capacity,cost_low,cost_high\ns,t,5,1,2\n")
    assert fm.read(path).cost == [fm.Interval(1, 2)]
    path.write_text("from,to,capacity,cost 1,cost 2,cost 3\ns,t,5,1,2,3\n")
    with pytest.raises(fm.InputError, match="if they are one uncertain number"):
        fm.read(path)


ROUTES = fm.Network(TWO_ROADS.arcs, problem="shortest-path").replace(capacity=math.inf)
PROJECT = [("A", (2, 3, 7), ""), ("B", (4, 5, 6), ""), ("C", 2, "A, B")]


@pytest.mark.parametrize(
    "net",
    [LEAKS, DEPOT, ROUTES, fm.from_tableau([[(1, 9), 3], [3, (2, 4)]]), fm.from_activities(PROJECT)],
    ids=["gains", "demands", "routes", "tableau", "project"],
)
def test_check_reads_what_solve_writes(net, flowmodels, tmp_path):
    fm.write(net, file := tmp_path / "net.json")
    for answer in (tmp_path / "answer.txt", tmp_path / "answer.json"):
        assert flowmodels("solve", file, "-o", answer).status == 0
        assert flowmodels("check", file, answer).status == 0
    answer = tmp_path / "wrong.txt"
    answer.write_text("value: [0, 99]\n")
    assert flowmodels("check", file, answer, "--alpha", "0").status == 1


def test_samples_are_judged_at_their_own_levels():
    third = fm.max_flow(LEAKS, alpha=Fraction(1, 3)).value
    samples = fm.FuzzyValue(
        (0, Fraction(1, 3), 1), (2, third.low, Fraction(9, 2)), (8, third.high, Fraction(9, 2))
    )
    assert fm.check(LEAKS, "s", "t", samples)
    assert not fm.check(LEAKS, "s", "t", fm.Fuzzy(2, 4.5, 8))


def test_the_report_takes_uncertain_demands(tmp_path):
    fm.write_report(fm.solve(DEPOT), page := tmp_path / "page.html")
    assert "demand at x" in page.read_text(encoding="utf-8")
