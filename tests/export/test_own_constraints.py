"""`Model.solve`: what is read, what is answered, and how it is shown."""

import json
import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pulp
import pyomo.environ as pyo
import pytest

import flowmodels as fm
from flowmodels.lp import conflict as conflicts
from flowmodels.solving import own_constraints
from tests.export.building import LIBRARIES, TWO_ROUTES, add, begin, new_variable
from tests.export.changed_models import Case
from tests.export.solvers import by_pulp, by_pyomo

THIRD = Fraction(1, 3)


@LIBRARIES
@pytest.mark.parametrize("integers", [False, True])
def test_seeded_changes_agree_with_scipy_and_with_the_library(library, integers):
    seen = Counter()
    for seed in range(60):
        case = Case(seed, library, integers=integers)
        result, (status, value) = case.model.solve(case.problem), case.by_scipy()
        seen[status] += 1
        assert result.status == status, seed
        assert str(result) and json.dumps(fm.to_dict(result, paths=True))
        assert result.proof == "exact" or integers
        if status == "infeasible":
            members = set(result.conflict)
            assert case.by_scipy(members)[0] == "infeasible", seed
            case.is_whole = [whole and result.proof == "solver" for whole in case.is_whole]
            assert all(case.by_scipy(members - {name})[0] == "feasible" for name in members), seed
            continue
        x = [result.values[variable] for variable in case.x]
        assert result.flows == x[: case.net.arc_count] and result.conflict is None
        for terms, low, high in case.rows.values():
            assert low <= sum(number * x[column] for column, number in terms.items()) <= high, seed
        if status == "optimal":
            assert float(result.value) == pytest.approx(value, abs=1e-5), seed
            own = by_pulp(case.problem) if case.is_pulp else by_pyomo(case.problem)
            assert own == pytest.approx(value, rel=1e-4, abs=1e-5), seed
            assert case.model.solve(case.problem).value == result.value
    assert min(seen["optimal"], seen["infeasible"]) >= 5 and seen["unbounded"]


@LIBRARIES
def test_a_dual_lies_between_the_rates_of_change_on_its_two_sides(library):
    step, met = Fraction(1, 10**6), 0
    for seed in range(25):
        case = Case(seed, library)
        if (result := case.model.solve(case.problem)).status != "optimal":
            continue
        assert set(result.duals) == set(case.rows)
        for name, dual in result.duals.items():
            rates = []
            for shift in (step, -step):
                case.shift(name, shift)
                moved = case.model.solve(case.problem).value
                case.shift(name, -shift)
                if moved is not None:
                    assert (moved - result.value - dual * shift) * (1 if case.maximise else -1) <= 0
                    rates.append((moved - result.value) / shift)
            met += dual != 0 and rates == [dual, dual]
    assert met >= 20


@LIBRARIES
@pytest.mark.parametrize("limit, dual", [(7, Fraction(1, 2)), (4, Fraction(1, 2)), (10, 0), (0, 1)])
def test_at_a_bend_the_dual_is_for_one_more_unit(library, limit, dual):
    model, problem, flow = begin(library)
    add(problem, "pump", flow["s", "a"] + 2 * flow["s", "b"] <= limit)
    assert model.solve(problem).duals["pump"] == dual


@LIBRARIES
def test_our_numbers_stay_exact_in_rows_bounds_and_sums(library):
    arcs = [
        fm.Arc("s", "a", Fraction(10, 7), gain=THIRD, cost=Fraction(1, 7)),
        fm.Arc("a", "t", 9, gain=THIRD),
    ]
    model, problem, flow = begin(library, fm.Network(arcs))
    add(problem, "again", 2 * flow.into("a") == 2 * flow.out_of("a"))
    add(problem, "tenth", 0.1 * flow.net_out_of("a") == 0)
    result = model.solve(problem)
    assert (result.value, result.notes) == (Fraction(10, 63), ())
    add(problem, "budget", flow.total_cost() <= 0.1)
    assert model.solve(problem).flows == [Fraction(7, 10), Fraction(7, 30)]


@LIBRARIES
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("capacity, gain", [(10**17 + 1, 1), (10**25 + 1, THIRD), (7, THIRD / 10**11)])
def test_numbers_that_were_rounded_or_scaled_for_solvers_come_back(library, capacity, gain):
    net = fm.Network([fm.Arc("s", "a", capacity, gain=gain), ("a", "t", math.inf)])
    model, problem, _ = begin(library, net)
    result = model.solve(problem)
    assert (result.value, result.notes) == (capacity * gain, ())


@LIBRARIES
def test_a_users_float_is_its_decimal_and_a_near_fraction_is_pointed_out(library):
    model, problem, flow = begin(library)
    add(problem, "little", flow.into("t") <= 1 / 3)
    result = model.solve(problem)
    assert result.value == Fraction("0.3333333333333333") and "not as 1/3" in result.notes[0]
    add(problem, "third", 3 * flow.into("t") >= 1)
    assert model.solve(problem).conflict == ("little", "third")


@LIBRARIES
def test_sums(library):
    arcs = [fm.Arc("s", "a", 8, gain=0.5, cost=2), fm.Arc("a", "b", 9, cost=1), ("b", "t", 9), ("s", "t", 1)]
    model, problem, flow = begin(library, fm.Network(arcs))
    sums = [flow.into("a"), flow.out_of("s"), flow.net_out_of("t"), flow.across({"s", "a"}), flow.into("s")]
    sums += [flow.across("s", to=["a", "b"]), flow.into(["a", "t"]), flow.total_cost()]
    for k, total in enumerate(sums):
        add(problem, f"sum{k}", total == new_variable(problem, f"z{k}"))
    values = model.solve(problem).values
    assert [values[f"z{k}"] for k in range(8)] == [4, 9, -5, 5, 0, 8, 9, 20]
    with pytest.raises(fm.InputError, match="not in the network"):
        flow.into("x")


@LIBRARIES
def test_fixed_charges(library):
    arcs = [fm.Arc("s", "t", 9, cost=1, fixed_cost=10), fm.Arc("s", "t", 9, cost=2, fixed_cost=1)]
    net = fm.Network([*arcs, fm.Arc("s", "t", 1, cost=9)], supply={"s": 5, "t": -5})
    model, problem, flow = begin(library, net, problem="min-cost")
    assert model.solve(problem).value == fm.min_cost_flow(net).value == 11
    add(problem, "both", sum(flow.open) == len(flow.open))
    add(problem, "spent", flow.total_cost() == new_variable(problem, "z"))
    result = model.solve(problem)
    assert result.value == result.values["z"] == 16 and result.values[flow.open["s", "t", 1]] == 1
    with pytest.raises(KeyError, match="whole numbers"):
        result.duals["both"]
    with pytest.raises(fm.InputError, match="always open"):
        flow.open[2]
    for binary in flow.open:
        binary.bounds(1, 1) if library == "pulp" else binary.fix(1)
    assert model.solve(problem).duals["spent"] == 0


@LIBRARIES
def test_a_linking_bound_that_the_users_rows_may_outgrow_is_pointed_out(library):
    arcs = [fm.Arc("s", "t", math.inf, cost=1, fixed_cost=10), fm.Arc("t", "s", math.inf, cost=1)]
    model, problem, flow = begin(library, fm.Network(arcs, supply={"s": 5, "t": -5}), problem="min-cost")
    add(problem, "back", flow["t", "s"] >= 50)
    assert "link rows of s → t" in model.solve(problem).notes[0]


@LIBRARIES
def test_the_amount_of_a_cheapest_maximum_flow_is_pointed_out(library):
    model, problem, flow = begin(library, problem="min-cost", source="s", sink="t")
    add(problem, "less", flow.into("t") <= 6)
    result = model.solve(problem)
    assert result.conflict == ("less", "amount") and "holds the flow at 7" in result.notes[0]
    model, problem, flow = begin(library, source="s", sink="t", amount=6)
    add(problem, "less", flow.into("t") <= 6)
    assert model.solve(problem).status == "optimal"


@LIBRARIES
def test_commodities(library):
    arcs = [fm.Arc("p", "x", 9, gain=THIRD, cost={"coal": Fraction(1, 7), "ore": 1})]
    goods = {name: {"p": fm.AtMost(6), "x": -5} for name in ("coal", "ore")}
    model, problem, flow = begin(library, fm.Network(arcs, commodities=goods))
    add(problem, "budget", 2 * flow.of("coal").total_cost() <= 0.5)
    result = model.solve(problem)
    assert (result.commodity_flows["coal"], result.duals["budget"]) == ([Fraction(7, 4)], Fraction(7, 6))
    assert result.is_flow and "coal" in str(result) and fm.draw(result).caption
    add(problem, "need", flow.into("x") >= 3)
    result = model.solve(problem)
    assert result.conflict[:2] == ("budget", "need") and "No solution" in fm.draw(result).caption


def test_commodities_that_do_not_add_up_are_no_flow():
    model, m, flow = begin("pyomo", fm.Network([("p", "x", 9)], commodities={"coal": {"p": 5, "x": -5}}))
    m.share.deactivate()
    flow[0].fix(1)
    assert "commodities on arc p → x do not add up" in model.solve(m).cause


def test_a_copy_of_a_pulp_problem_with_a_constant_objective():
    model, problem, flow = begin("pulp")
    problem += flow["s", "a"] >= 1
    assert model.solve(problem.deepcopy()).duals["_C1"] == 0
    problem.setObjective(pulp.lpSum([3]))
    assert model.solve(problem).value == by_pulp(problem) == model.solve(problem).value == 3


def test_an_uncertain_network_is_solved_at_the_models_end():
    model, problem, _ = begin("pulp", fm.Network([("s", "t", (2, 5, 8))]), end="low", alpha=0.5)
    result = model.solve(problem)
    assert result.value == 3.5 and "low end" in result.notes[0]


def test_amounts_that_are_no_flow_are_not_called_one(tmp_path):
    model, problem, _ = begin("pyomo")
    problem.balance["b"].deactivate()
    result = model.solve(problem)
    assert (result.value, result.is_flow, result.paths, result.cut, result.prices) == (
        10,
        False,
        (),
        None,
        None,
    )
    fm.write_report(result, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    for text in (str(result), fm.draw(result).caption, page):
        assert "not a flow of the network: node b creates" in text
    assert "Flows" not in str(result) and "flow as paths" not in page and not fm.to_dict(result)["is_flow"]
    problem.balance["b"].activate()
    problem.capacity["s", "b"] = 4
    assert "over its capacity 3" in model.solve(problem).cause


def test_pyomo_is_read_as_its_solver_reads_it():
    model, m, flow = begin("pyomo")
    m.rate, m.limit = pyo.Var(), pyo.Param(initialize=1, mutable=True)
    m.rate.fix(2)
    m.part, m.off = pyo.Block(), pyo.Block()
    m.part.load = pyo.Expression(expr=flow["s", "a"] + m.rate * flow["s", "b"] + 1)
    m.part.pump = pyo.Constraint(expr=pyo.inequality(m.limit, m.part.load, 8 * m.limit))
    m.off.shut = pyo.Constraint(expr=flow["s", "a"] ** 2 <= 0)
    m.off.deactivate()
    result = model.solve(m.clone())
    assert result.value == by_pyomo(m) == 5.5 and result.duals[m.part.pump] == 0.5 and m.rate.fixed
    m.net_arrival.deactivate()
    assert "no objective" in model.solve(m).notes[0]


@LIBRARIES
def test_conflicts_of_bounds_alone_and_of_whole_numbers(library, monkeypatch):
    model, problem, flow = begin(library)
    add(problem, "half", flow["s", "a"] == 2 * new_variable(problem, "n", 0, 9, whole=True))
    add(problem, "one", flow["a", "t"] == 1)
    result = model.solve(problem)
    assert (result.proof, result.conflict[:2], len(result.conflict)) == ("solver", ("half", "one"), 3)
    monkeypatch.setattr(conflicts, "_SECONDS_TO_FILTER", 0)
    result = model.solve(problem)
    assert "cut short" in result.notes[0] and "Without any one" not in str(result)
    add(problem, "uses", new_variable(problem, "z", 2, 1) <= 5)
    assert model.solve(problem).conflict == ("lower bound of z", "upper bound of z")


@LIBRARIES
def test_a_ray(library):
    model, problem, flow = begin(library, fm.Network([("s", "a", math.inf), ("a", "t", math.inf)]))
    add(problem, "fuel", flow["s", "a"] <= 2 * new_variable(problem, "z", 0))
    result = model.solve(problem)
    assert (result.status, result.value, result.ray[0].nodes) == ("unbounded", None, ("s", "a", "t"))
    assert fm.to_dict(result)["direction"]["z"]["value"] >= result.ray[0].flow / 2


def test_time_limit_and_a_search_that_is_cut_short(monkeypatch):
    model, problem, flow = begin("pulp")
    add(problem, "lots", flow.into("t") == 2 * new_variable(problem, "n", 0, 9, whole=True))
    problem.setObjective(flow.into("t") + 10)
    with pytest.raises(fm.TimeLimitError):
        model.solve(problem, time_limit=0)
    found = own_constraints._solved
    monkeypatch.setattr(
        own_constraints, "_solved", lambda *given: replace(found(*given), status=fm.Status.FEASIBLE, bound=7)
    )
    result = model.solve(problem)
    assert (result.status, result.value, result.bound, result.gap) == ("feasible", 16, 17, 1)
    assert "time limit" in str(result)


@pytest.mark.parametrize("demand, words", [(0, "The bound"), (9, "The conflict")])
def test_pages_keep_names_as_text_and_other_tools_refuse_by_name(tmp_path, demand, words):
    model, problem, flow = begin("pyomo")
    add(problem, "<b>pump", flow["s", "a"] + 2 * flow["s", "b"] <= 7)
    add(problem, "need", flow.into("t") >= demand)
    result = model.solve(problem)
    fm.write_report(result, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert words in page and "without your changes" in page
    assert all("&lt;b&gt;pump" in text and "<b>pump" not in text for text in (page, result._repr_html_()))
    with pytest.raises(fm.InputError, match="your own constraints"):
        fm.check(TWO_ROUTES, "s", "t", result)
    with pytest.raises(fm.InputError, match=r"your own constraints|infeasible"):
        fm.sensitivity(result)
