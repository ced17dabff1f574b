"""The question that is answered is the one that was asked."""

import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import flowmodels as fm
from tests.export.solvers import by_pulp, by_pyomo, by_script, near
from tests.solving.networks import SOLVERS, cases, rebuilt, textbook_optimum

ROUTE = [fm.Arc("s", "a", 10, cost=20), fm.Arc("a", "t", 10, cost=20)]


@pytest.mark.parametrize("supply", [{"s": 0, "t": 0}, {}, [0, 0, 0], np.zeros(3)])
def test_supplies_stated_as_zero_ask_for_a_circulation(supply):
    result = fm.min_cost_flow(fm.Network(ROUTE, supply=supply))
    assert (result.value, result.sources, result.sinks) == (0, (), ())
    assert fm.min_cost_flow(fm.Network(ROUTE, supply=supply), "s", "t").value == 400


def test_a_guess_is_told_with_advice_that_works(flowmodels, tmp_path):
    guessed = fm.min_cost_flow(fm.Network(ROUTE))
    assert guessed.value == 400 and "s was taken as the source and t as the sink" in guessed.notes[0]
    assert "--problem circulation" in guessed.notes[0] and 'problem="circulation"' in guessed.notes[0]
    assert fm.min_cost_flow(fm.Network(ROUTE), "s", "t").notes == ()
    assert fm.min_cost_flow(fm.Network(ROUTE, problem="circulation")).value == 0
    fm.write(fm.Network([*ROUTE, fm.Arc("t", "s", 3, cost=-41)]), tmp_path / "ring.csv")
    for method in ("lp", "network-simplex", "successive-shortest-path"):
        run = flowmodels(
            "solve", tmp_path / "ring.csv", "--problem", "circulation", "--method", method, "--json"
        )
        assert (run.json["problem"], run.json["value"]) == ("circulation", -3)


@pytest.mark.parametrize(
    "name", ["network.json", "network.csv", "network.xlsx", "network.graphml", "network.min"]
)
def test_a_circulation_is_stored_as_one(name, tmp_path):
    arcs = [fm.Arc(1, 2, 10, cost=20), fm.Arc(2, 3, 10, cost=20)]
    fm.write(fm.Network(arcs, problem="circulation"), tmp_path / name)
    assert fm.min_cost_flow(fm.read(tmp_path / name)).value == 0


def test_what_a_circulation_cannot_have_is_refused():
    with pytest.raises(fm.InputError, match="cannot have a source or a sink"):
        fm.min_cost_flow(fm.Network(ROUTE, problem="circulation"), "s", "t")
    with pytest.raises(fm.InputError, match="cannot have supplies"):
        fm.min_cost_flow(fm.Network(ROUTE, supply={"s": 1, "t": -1}, problem="circulation"))
    with pytest.raises(fm.InputError, match="no networks can be generated"):
        fm.generate("random", problem="circulation")


@pytest.mark.parametrize("problem", ["banana", "Max-Flow", 3])
def test_an_unknown_problem_is_refused_at_once(problem):
    with pytest.raises(fm.InputError, match="is unknown; choose max-flow"):
        fm.Network(ROUTE, problem=problem)
    with pytest.raises(fm.InputError, match="is unknown"):
        fm.Network.from_arrays([0], [1], 1, problem=problem)


def test_a_supply_limits_what_a_source_sends():
    net = fm.Network([("well", "a", 9), ("spring", "a", 8), ("a", "town", 30)], supply={"well": 4})
    result = fm.max_flow(net, ["well", "spring"], "town")
    assert (result.value, result.cut.source_side, result.notes) == (12, ("spring",), ())
    assert "the supply at well (4)" in str(result)
    assert fm.check(net, ["well", "spring"], "town", [9, 8, 17]).status == "invalid"
    assert fm.check(net, ["well", "spring"], "town", result).status == "correct"


def with_supplied_sources(count, **features):
    for rng, net in cases(count, **features):
        if net.sources:
            supply = {node: rng.randint(0, 6) for node in (*net.sources, net.node_count - 1)}
            yield rng, rebuilt(net, net.arcs, supply=supply)


@pytest.mark.parametrize("problem", ["max-flow", "min-flow"])
@pytest.mark.parametrize("gains", [False, True])
def test_every_method_and_form_heeds_the_supply_of_a_source(problem, gains):
    seen = Counter()
    for rng, net in with_supplied_sources(70, gains=gains):
        status, value = textbook_optimum(net, problem)
        result = SOLVERS[problem](net)
        assert (result.status, result.value and float(result.value)) == (status, pytest.approx(value))
        usable = [m.name for m in fm.methods() if m.guarantee == "exact" and not m.obstacle(result.instance)]
        for name in rng.sample(usable, 2):
            other = SOLVERS[problem](net, method=name)
            assert (other.status, other.value, other.cut) == (result.status, result.value, result.cut)
        assert fm.check(net, None, None, result, problem=problem).status == "correct"
        if status == "optimal" and seen[status] < 8:
            model = fm.formulate(net, problem=problem)
            found = by_pulp(model.to_pulp()), by_pyomo(model.to_pyomo()), by_script(model.to_text("py"))
            assert found == (near(result.value),) * 3
            for worth in fm.sensitivity(result):
                arcs, step = list(net.arcs), min(worth.more_range, 10**6)
                arc = arcs[worth.arc]
                arcs[worth.arc] = fm.Arc(
                    arc.tail, arc.head, arc.capacity + step, lower=arc.lower, gain=arc.gain
                )
                assert abs(SOLVERS[problem](rebuilt(net, arcs)).value - result.value) == worth.more * step
        seen[status] += 1
    assert seen["optimal"] > 15 and seen["infeasible"] > 5


def test_fuzzy_bounds_beside_a_supplied_source():
    net = fm.Network([("s", "a", (2, 6, 10)), ("a", "t", 20)], supply={"s": 4}, source="s")
    value = fm.max_flow(net).value
    assert (value.alpha, value.low, value.high) == ((0, Fraction(1, 2), 1), (2, 4, 4), (4, 4, 4))


def star(demands, total, islands=1):
    arcs = [
        fm.Arc((i, "plant"), (i, k), math.inf, cost=1) for i in range(islands) for k in range(len(demands))
    ]
    supply = {(i, k): -demand for i in range(islands) for k, demand in enumerate(demands)}
    return fm.Network(arcs, supply=supply | {(i, "plant"): total for i in range(islands)})


def test_supplies_that_miss_by_rounding_are_balanced(tmp_path):
    result = fm.min_cost_flow(star([0.1, 0.2], 0.1 + 0.2))
    assert result.value == Fraction(3, 10) and "rounding of floats" in result.notes[0]
    rng, corrected = random.Random(0), 0
    for _ in range(30):
        demands = np.array([rng.uniform(0, 10 ** rng.randint(0, 6)) for _ in range(rng.randint(2, 30))])
        net = star(demands, demands.sum(), islands=rng.randint(1, 2))
        fm.write(net, tmp_path / "network.json")
        for result in (
            fm.min_cost_flow(net, method="network-simplex"),
            fm.min_cost_flow(fm.read(tmp_path / "network.json")),
        ):
            assert float(result.value) == pytest.approx(
                demands.sum() * net.arc_count / len(demands), rel=1e-12
            )
            corrected += bool(result.notes)
    assert corrected > 40


@pytest.mark.parametrize(
    ("limits", "status"),
    [
        (fm.AtMost(0.1 + 0.7), "optimal"),
        (fm.AtLeast(0.8 + 1e-16), "optimal"),
        (fm.Between(0.5, 0.1 + 0.7), "optimal"),
        (fm.AtMost(0.7999999999), "infeasible"),
    ],
)
def test_a_range_that_misses_by_rounding_is_enough(limits, status):
    arcs = [fm.Arc("s", town, math.inf, cost=1) for town in "xy"]
    result = fm.min_cost_flow(fm.Network(arcs, supply={"s": limits}, demand={"x": 0.1, "y": 0.7}))
    assert result.status == status
    assert ("rounding of floats" in " ".join(result.notes)) == (status == "optimal")


@pytest.mark.parametrize(
    ("demand", "total"),
    [(1.0, 1.00000000001), (1, 1 + Fraction(1, 10**15)), (10**15, 10**15 + 1), ("1", "1.0000000000000002")],
)
def test_a_true_imbalance_stays_infeasible(demand, total):
    net = fm.Network(
        [("a", "b", math.inf)], supply={"a": total, "b": f"-{demand}" if demand == "1" else -demand}
    )
    assert fm.min_cost_flow(net).status == "infeasible"


def test_an_infeasible_answer_says_when_the_other_sign_would_do(flowmodels, tmp_path):
    (tmp_path / "arcs.csv").write_text("from,to,capacity,cost\na,b,9,2\n")
    for amount, is_told in ((3, True), (30, False)):
        (tmp_path / "nodes.csv").write_text(f"node,b\na,-{amount}\nb,{amount}\n")
        command = [
            "solve",
            tmp_path / "arcs.csv",
            "--nodes",
            tmp_path / "nodes.csv",
            "--problem",
            "min-cost",
            "--json",
        ]
        notes = [note for note in flowmodels(*command).json["notes"] if "opposite sign" in note]
        assert bool(notes) == is_told
        for note in notes:
            advice = note.rstrip(".").split("give ")[1].split()
            assert flowmodels(*command, *advice).json["value"] == 6


def test_sensitivity_of_a_cheapest_maximum_flow_to_several_sinks():
    analysed = 0
    for _, net in cases(150, "min-cost"):
        if len(net.sinks) > 1 and (result := fm.min_cost_flow(net)).status == "optimal":
            analysed += len(list(fm.sensitivity(result))) > 0
    assert analysed >= 5
