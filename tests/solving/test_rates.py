"""Each rate holds to the end of its range and no further, as solving the changed network again shows."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

import flowmodels as fm
from tests.models.definitions import defined_optimum, is_close, random_problem

PAST = Fraction(1, 1000)


def changed(net, rate, value):
    """The network with this one number changed, and with the node `against` making up for it."""
    if rate.arc is not None:
        return net.replace(**{rate.field: {rate.arc: value}})
    if rate.field == "amount":
        return net.replace(amount=value)
    if rate.field == "node capacity":
        return net.replace(node_capacity={rate.node: value})
    sense, own = 1 if "supply" in rate.field else -1, net.supply_at(net.index(rate.node))
    if isinstance(own, fm.Between):
        own = own if sense > 0 else -own
        own = fm.Between(value, own.high) if "min" in rate.field else fm.Between(own.low, value)
        return net.replace(supply={rate.node: own if sense > 0 else -own})
    supply = {rate.node: value * sense}
    if rate.against is not None:
        supply[rate.against] = net.supply[net.index(rate.against)] - sense * (value - rate.current)
    if net.sources and net.problem == "min-cost":
        supply |= dict.fromkeys(net.sources, fm.FREE) | dict.fromkeys(
            net.sinks, -fm.solve(net).instance.amount
        )
        return net.replace(supply=supply, source=None, sink=None, amount=None)
    return net.replace(supply=supply)


def solved(net, rate, value):
    """The value and the amount carried; no value if the change is refused or leaves no optimum."""
    try:
        result = fm.solve(changed(net, rate, value))
    except fm.InputError:
        return None, None
    return result.value, result.max_flow and result.max_flow.value


def check(net, result, rate, seen):
    is_own = rate.arc is None and rate.field not in ("amount", "node capacity")
    amount = result.max_flow and result.max_flow.value
    for sign, slope, end, side in ((-1, rate.below, rate.low, "below"), (1, rate.above, rate.high, "above")):
        carried = (getattr(rate.carried, side) or 0) if rate.carried else 0

        def predicted(value, slope=slope, carried=carried):
            moved = value - rate.current
            return result.value + slope * moved, None if amount is None else amount + carried * moved

        # At 0 a supply or a demand may change its meaning, and with that the question.
        stops = is_own and end == 0 and (net.allow or net.zones or net.problem != "min-cost")
        if slope is None:
            assert end == rate.current
            assert stops or solved(net, rate, end + sign * PAST)[0] is None
            seen["none"] += 1
            continue
        assert end != rate.current
        last = rate.current + sign * 500 if abs(end) == math.inf else end - sign * PAST if stops else end
        assert solved(net, rate, last) == predicted(last)
        if abs(end) != math.inf and not stops:
            beyond = end + sign * PAST
            is_bend = solved(net, rate, beyond) != predicted(beyond)
            assert is_bend or net.zones
            seen["bend"] += is_bend
    seen[rate.field] += 1
    seen["degenerate"] += None not in (rate.below, rate.above) and rate.below != rate.above


def optima(seeds, gains):
    for seed in seeds:
        rng = random.Random(seed)
        arcs, data, question = random_problem(rng, gains=gains)
        net = fm.Network(arcs, **data, **question)
        if (result := fm.solve(net)).status == "optimal":
            yield rng, net, result, (arcs, data, question)


def some_rates(rng, net, result):
    analysis = fm.sensitivity(result)
    for group in ("capacity", "lower", "cost", "supply", "node capacity", "amount"):
        # To be solved again with a demand, terminals become supplies, which cannot say these two things.
        if group != "supply" or not (net.sources and (result.max_flow or net.node_capacity[0] < math.inf)):
            pending = list(analysis._pending_rates(group))
            yield from (work() for _, work in rng.sample(pending, min(len(pending), 1 + (group == "supply"))))
    yield analysis.lower(rng.randrange(net.arc_count))


@pytest.mark.parametrize("gains", [False, True])
def test_each_rate_holds_to_the_end_of_its_range_and_no_further(gains):
    seen = Counter()
    for rng, net, result, _ in optima(range(32), gains):
        for rate in some_rates(rng, net, result):
            check(net, result, rate, seen)
    kinds = (
        "capacity,lower,cost,supply,demand,max supply,min demand,node capacity,amount,none,bend,degenerate"
    )
    assert all(seen[kind] for kind in kinds.split(","))


def test_the_ends_of_a_cost_range_match_the_definition_in_scipy():
    count = 0
    for rng, net, result, (arcs, data, question) in optima(range(25), True):
        if result.problem == "min-cost":
            rate = fm.sensitivity(result).cost(arc := rng.randrange(net.arc_count))
            for slope, end in ((rate.below, max(rate.low, -20)), (rate.above, min(rate.high, 20))):
                other = [*arcs[:arc], replace(arcs[arc], cost=end), *arcs[arc + 1 :]]
                expected = result.value + (slope or 0) * (end - rate.current)
                assert is_close(expected, defined_optimum(other, data, question)[1])
                count += 1
    assert count > 10


def test_capacity_worth_and_reduced_costs_are_in_the_stated_units():
    at_head = 0
    for rng, net, result, _ in optima(range(30), True):
        analysis, sign = fm.sensitivity(result), 1 if result.instance.maximises else -1
        for arc in rng.sample(range(net.arc_count), 2):
            stated = net.arcs[arc]
            if stated.capacity != math.inf and result.max_flow is None:
                worth, rate = analysis[arc], analysis.capacity(arc)
                assert (worth.more * sign, stated.capacity + worth.more_range) == (rate.above, rate.high)
                assert (worth.less and worth.less * sign, stated.capacity - worth.less_range) == (
                    rate.below,
                    rate.low,
                )
                at_head += stated.bounds_at == "head" and stated.gain != 1
            if result.problem == "min-cost" and not result.tolls:
                rise = stated.gain * result.prices[stated.head] - result.prices[stated.tail]
                rise = Fraction(rise) / (stated.gain if stated.bounds_at == "head" else 1)
                assert analysis.reduced_cost(arc) == stated.cost + sign * rise
    assert at_head


def test_the_most_vital_arcs_may_earn_or_run_backwards():
    for _, net, result, _ in optima(range(25), False):
        if result.max_flow is None:
            values = [fm.solve(net.without(arcs=arc)).value for arc in range(net.arc_count)]
            sign = 1 if result.instance.maximises else -1
            losses = [math.inf if value is None else (result.value - value) * sign for value in values]
            found = [math.inf if loss is None else loss for _, loss in fm.sensitivity(result).most_vital(1)]
            assert max(found, default=0) == max(0, *losses)


@pytest.mark.parametrize("allow", [None, "surplus"])
@pytest.mark.parametrize("limit", [math.inf, 3, 5])
def test_a_zone_stays_closed_as_its_demand_moves(allow, limit):
    arcs = [fm.Arc("a", "z", 9, cost=1), fm.Arc("z", "b", 9, cost=1), fm.Arc("a", "b", 9, cost=5)]
    net = fm.Network(arcs, supply={"a": 7, "z": -3, "b": -4}, zones=["z"], node_capacity={"z": limit})
    net = net.replace(problem="min-cost", allow=allow, supply={"a": 20 if allow else 7})
    result = fm.solve(net)
    rate = fm.sensitivity(result).demand("z")
    assert (rate.below, rate.high) == (1, min(limit, 9))
    check(net, result, rate, Counter())


def test_a_transportation_problem_has_the_textbooks_figures():
    routes = [("P", "x", 4), ("P", "y", 6), ("Q", "x", 5), ("Q", "y", 3)]
    arcs = [fm.Arc(tail, head, math.inf, cost=cost) for tail, head, cost in routes]
    net = fm.Network(arcs, supply={"P": 30, "Q": 20}, demand={"x": 25, "y": 25})
    analysis = fm.sensitivity(fm.min_cost_flow(net))
    assert analysis.reduced_cost(("Q", "x")) == 4 and analysis.cost(("Q", "x")).low == 1
    assert analysis.lower(("Q", "x")).above == 4 and analysis["Q", "x"].more == 0
    rate = analysis.demand("y")
    assert (rate.against, rate.low, rate.below, rate.above, rate.high) == ("P", 20, 6, 6, math.inf)
    assert (analysis.demand("y", against="Q").above, analysis.supply("P").against) == (3, "y")
    spare = fm.sensitivity(fm.min_cost_flow(net.replace(supply={"P": 40}), allow="surplus"))
    assert (spare.demand("y").above, spare.demand("y").against, spare.supply("Q").above) == (6, None, -3)


def test_the_amount_of_a_cheapest_maximum_flow_follows_the_change():
    net = fm.Network([fm.Arc("s", "a", 3, cost=1), fm.Arc("a", "t", 5, cost=2)])
    analysis = fm.sensitivity(fm.min_cost_flow(net, "s", "t"))
    rate = analysis.capacity(("s", "a"))
    assert (rate.above, rate.high, rate.carried.above, analysis[0].more) == (3, 5, 1, 0)
    assert (analysis.demand("a").above, analysis.demand("a").carried.above) == (-2, -1)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda analysis: analysis.cost(0), "costs play no part"),
        (lambda analysis: analysis.capacity(1), "no capacity to vary"),
        (lambda analysis: analysis.supply("s"), "no supply to vary"),
        (lambda analysis: analysis.supply("a"), "say which end"),
        (lambda analysis: analysis.supply("a", "max", against="t"), "cannot make up for"),
        (lambda analysis: analysis.amount(), "no amount"),
        (lambda analysis: analysis.loss(("t", "s")), "no arc t → s"),
    ],
)
def test_a_number_that_is_not_there_is_refused(ask, message):
    net = fm.Network([("s", "a", 3), ("a", "t", math.inf)], supply={"a": fm.AtMost(2)})
    with pytest.raises(fm.InputError, match=message):
        ask(fm.sensitivity(fm.max_flow(net, "s", "t")))


def test_fixed_charges_are_refused_by_name():
    net = fm.Network([fm.Arc("s", "t", 3, fixed_cost=2)], supply={"s": 1, "t": -1})
    with pytest.raises(fm.InputError, match="fixed costs"):
        fm.sensitivity(fm.min_cost_flow(net))


def test_the_rates_reach_text_json_workbook_page_and_frame(flowmodels, tmp_path):
    from openpyxl import load_workbook

    run = flowmodels("solve", "example:bakeries", "--sensitivity", "-o", tmp_path / "all.xlsx")
    assert "Market demand New Mill 15 6 10 19" in " ".join(run.out.split())
    assert ("demand", None, None, None, "Market", "New Mill", 15, 10, 6, 6, 19, None) in load_workbook(
        tmp_path / "all.xlsx"
    )["Rates"].values
    assert flowmodels("check", "example:bakeries", tmp_path / "all.xlsx").status == 0
    first = flowmodels("solve", "example:bakeries", "--sensitivity", "--json").json["sensitivity"]["rates"][0]
    assert (first["to"], first["reduced_cost"], first["low"], first["exact"]["low"]) == (
        "Market",
        -1,
        None,
        "-inf",
    )
    frame = fm.to_pandas(fm.sensitivity(fm.solve(fm.read("example:bakeries"))))
    assert frame[frame.node == "Market"].above.item() == 6
    options = ["--problem", "min-cost", "--sink", "t", "--sink", "q", "-o", tmp_path / "page.html"]
    assert flowmodels("report", "two-sinks-costs.csv", *options).status == 0
    assert "Sensitivity to costs" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_the_time_limit_covers_the_rates():
    analysis = fm.sensitivity(fm.solve(fm.read("example:bakeries")), time_limit=0)
    for ask in (lambda: analysis.cost(0), lambda: analysis.demand("Market"), analysis.rates):
        with pytest.raises(fm.TimeLimitError):
            ask()
