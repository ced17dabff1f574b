"""Several commodities that share capacity."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

import flowmodels as fm
from flowmodels.core.numbers import ratio
from flowmodels.report.extensions.commodities import PRESENTER
from flowmodels.report.page.document import report_html
from flowmodels.report.sheets import flow_sheet
from flowmodels.solving.commodities import aggregation
from tests.models.commodity_definitions import defined_optimum, problems
from tests.models.definitions import is_close

BRIDGE = [
    fm.Arc("p", "m", math.inf, cost=1),
    fm.Arc("q", "m", math.inf, cost=1),
    fm.Arc("m", "n", 10, cost=1),
    fm.Arc("n", "x", math.inf, cost=1),
    fm.Arc("n", "y", math.inf, cost=1),
    fm.Arc("p", "x", 4, cost=8),
]
GOODS = {"coal": {"p": 6, "x": -6}, "grain": {"q": 6, "y": -6}}
TRIANGLE = [("a", "b", 1), ("b", "c", 1), ("c", "a", 1)]
ROUND_TRIPS = {tail + head: {tail: 9, head: -9} for tail, head in ("ac", "ba", "cb")}


def bridge(arcs=BRIDGE, **changes):
    return fm.Network(arcs, **{"commodities": GOODS, **changes})


def said(result):
    return " ".join(str(result).split())


def solved(arcs, data, question, **options):
    """`None` for a commodity that does not balance."""
    try:
        return fm.solve(fm.Network(arcs, **data), **question, **options)
    except fm.InputError as error:
        assert "does not balance" in str(error)
        return None


@pytest.mark.parametrize("gains", [False, True])
def test_each_problem_has_the_optimum_of_its_definition(gains, monkeypatch):
    seen, split = Counter(), aggregation._split
    monkeypatch.setattr(aggregation, "_split", lambda *given: seen.update(["split"]) or split(*given))
    for arcs, data, question in problems(130, gains=gains):
        status, value = defined_optimum(arcs, data, question)
        if (result := solved(arcs, data, question)) is None:
            assert status == "infeasible" or (question["problem"], value) == ("max-concurrent", 0)
            continue
        assert result.status == status and result.proof == "exact"
        assert status != "optimal" or is_close(result.value, value)
        assert str(result) and fm.to_dict(result, paths=True)
        seen.update([status, (question["problem"], status)])
    assert all(seen[name, "optimal"] > 8 for name in ("min-cost", "max-flow", "max-concurrent"))
    assert seen["infeasible"] > 8 and seen["unbounded"] and seen["split"] > 10


def test_one_commodity_is_an_ordinary_flow():
    compared = 0
    for arcs, data, question in problems(150):
        name, supplies = next(iter(data.pop("commodities").items()))
        if question["problem"] == "min-cost" and "zones" not in data and not isinstance(arcs[0].cost, dict):
            plain = fm.solve(fm.Network(arcs, supply=supplies, **data), **question)
            result = solved(arcs, data | {"commodities": {name: supplies}}, question)
            assert (plain.status, plain.value) == (result.status, result.value)
            compared += 1
    assert compared > 20


def test_a_fuzzy_value_is_the_optimum_at_every_level():
    bent = 0
    for seed, (arcs, data, question) in enumerate(problems(40)):
        if question.get("allow") == "shortage":
            continue
        rng, alpha = random.Random(seed), Fraction(2, 7)
        spreads = [(min(arc.capacity, rng.randint(0, 4)), rng.randint(0, 3)) for arc in arcs]

        def with_capacities(of, arcs=arcs, spreads=spreads):
            return [
                arc
                if arc.lower or arc.capacity == math.inf
                else replace(arc, capacity=of(arc.capacity, *spread))
                for arc, spread in zip(arcs, spreads, strict=True)
            ]

        result = solved(
            with_capacities(lambda mid, less, more: (mid - less, mid, mid + more)), data, question
        )
        if result is None or result.status != "optimal":
            continue
        tight = with_capacities(lambda mid, less, _, alpha=alpha: mid - less * (1 - alpha))
        wide = with_capacities(lambda mid, _, more, alpha=alpha: mid + more * (1 - alpha))
        ends = (tight, wide) if result.instance.maximises else (wide, tight)
        for value, crisp in zip(result.value.cut(alpha), ends, strict=True):
            assert is_close(value, defined_optimum(crisp, data, question)[1])
        assert str(result) and fm.to_dict(result)
        bent += len(result.value.alpha) > 2
    assert bent > 3


def test_the_cheapest_flow_prices_the_congested_arc():
    result = fm.min_cost_flow(bridge())
    assert result.value == 46 and result.flows == [4, 6, 10, 4, 6, 2]
    assert result.commodity_flows == {"coal": [4, 0, 4, 4, 0, 2], "grain": [0, 6, 6, 0, 6, 0]}
    assert result.arc_prices == [0, 0, 5, 0, 0, 0]
    assert result.commodity_prices["coal"]["x"] - result.commodity_prices["coal"]["p"] == 8
    assert [(path.commodity, str(path), path.flow) for path in result.paths] == [
        ("coal", "p → m → n → x", 4),
        ("coal", "p → x", 2),
        ("grain", "q → m → n → y", 6),
    ]
    assert "coal 6 6 28 grain 6 6 18" in said(result) and "capacity of m → n 10 5" in said(result)
    data = fm.to_dict(result)
    assert data["commodities"]["coal"] == {
        "delivered": {"value": 6, "exact": "6"},
        "cost": {"value": 28, "exact": "28"},
    }
    assert data["arc_prices"] == [{"arc": 2, "from": "m", "to": "n", "price": 5, "exact": "5"}]
    assert [(entry["arc"], entry["flow"]) for entry in data["commodity_flows"]["grain"]] == [
        (1, 6),
        (2, 6),
        (4, 6),
    ]


def test_whole_data_may_have_no_whole_optimum():
    net = fm.Network(TRIANGLE, commodities=ROUND_TRIPS)
    assert fm.max_flow(net).value == Fraction(3, 2)
    assert fm.solve(net, problem="max-concurrent").value == Fraction(1, 18)


def test_an_interval_gives_both_ends():
    net = bridge([*BRIDGE[:2], fm.Arc("m", "n", [7, 12], cost=1), *BRIDGE[3:]])
    assert tuple(fm.max_flow(net).value) == (11, 12)
    result = fm.min_cost_flow(net)
    assert tuple(result.value) == (36, None) and "Only some scenarios are feasible" in said(result)


def test_a_zone_carries_no_through_traffic():
    arcs = [
        fm.Arc("a", "z", math.inf, cost=1),
        fm.Arc("z", "b", math.inf, cost=1),
        fm.Arc("a", "b", math.inf, cost=5),
    ]
    trips = {"az": {"a": 1, "z": -1}, "ab": {"a": 1, "b": -1}, "zb": {"z": 1, "b": -1}}
    assert fm.min_cost_flow(fm.Network(arcs, commodities=trips)).value == 4
    assert fm.min_cost_flow(fm.Network(arcs, commodities=trips, zones=["z"])).value == 7


def test_with_gains_an_origin_sends_what_its_trips_take():
    arcs = [fm.Arc("p", "x", 20, gain=0.5, cost=1), fm.Arc("x", "y", math.inf, gain=0.5, cost=1)]
    trips = {"near": {"p": fm.AtLeast(0), "x": -2}, "far": {"p": fm.AtLeast(0), "y": -3}}
    result = fm.min_cost_flow(fm.Network(arcs, commodities=trips))
    assert result.commodity_flows == {"near": [4, 0], "far": [12, 6]}
    assert "its origin sends as much as that needs" in said(result)
    assert fm.solve(result.network, problem="max-concurrent").value == ratio(20, 16)
    exactly = fm.min_cost_flow(fm.Network(arcs, commodities={"near": {"p": 2, "x": -2}}))
    assert exactly.status == "infeasible" and "give its supply as >=0" in said(exactly)


def test_answers_without_an_optimum_say_why():
    crowded = fm.min_cost_flow(bridge(BRIDGE[:5]))
    assert (crowded.witness.arcs, crowded.witness.shortfall) == ((2,), 2)
    assert "m → n must carry 12 in all but can carry at most 10" in said(crowded)
    lost = fm.min_cost_flow(bridge(commodities={"post": {"x": 1, "p": -1}}))
    assert "the supplies and demands of post cannot be met with the arcs of this network" in said(lost)
    circling = fm.min_cost_flow(bridge([*BRIDGE, fm.Arc("x", "n", math.inf, cost=-2)]))
    assert circling.status == "unbounded" and "Nothing limits the cycle n → x → n of" in said(circling)


def test_the_advice_for_a_commodity_that_does_not_balance_works():
    for supply, allow, value in ((9, "surplus", 18), (4, "shortage", 12)):
        net = bridge(commodities={"coal": {"p": supply, "x": -6}})
        with pytest.raises(fm.InputError, match=f"commodity coal does not balance: .*--allow {allow}"):
            fm.min_cost_flow(net)
        assert fm.min_cost_flow(net, allow=allow).value == value
        assert fm.max_flow(net).value == min(supply, 6)


def test_the_rounding_of_floats_is_corrected_with_a_note():
    result = fm.min_cost_flow(bridge(commodities={"coal": {"p": 0.1 + 0.2, "x": -0.1, "y": -0.2}}))
    assert result.value == Fraction(9, 10) and "rounding of floats" in said(result)


@pytest.mark.parametrize(
    ("net", "question", "words"),
    [
        (bridge(), {"problem": "min-flow"}, "min-flow problem is not supported with commodities"),
        (bridge(), {"problem": "circulation"}, "circulation problem is not supported with commodities"),
        (bridge(), {"source": "p", "sink": "x"}, "a source or a sink is not supported"),
        (bridge(supply={"p": 1, "x": -1}), {}, "supplies that belong to no commodity"),
        (bridge([*BRIDGE, fm.Arc("x", "y", 3, lower=-1)]), {}, "x → y has a negative lower bound"),
        (bridge([*BRIDGE, fm.Arc("x", "y", 3, min_if_used=1)]), {}, "minimum loads are not supported"),
        (bridge([*BRIDGE, fm.Arc("x", "y", 3, fixed_cost=1)]), {"problem": "min-cost"}, "fixed costs or"),
        (bridge(), {"method": "dinic"}, "dinic cannot handle commodities; these methods can: lp"),
        (bridge(), {"amount": 3}, "add --allow shortage"),
        (bridge(), {"problem": "max-concurrent", "allow": "shortage"}, "not supported with max-concurrent"),
        (fm.Network(BRIDGE), {"problem": "max-concurrent"}, "needs commodities"),
        (bridge([*BRIDGE, fm.Arc("x", "y", [1, 2])]), {"allow": "shortage"}, "needs crisp bounds"),
        (
            bridge([*BRIDGE, fm.Arc("x", "y", math.inf, cost={"coal": 1})]),
            {"problem": "min-cost"},
            "grain has no costs",
        ),
        (
            bridge([*BRIDGE, fm.Arc("x", "y", math.inf, cost={"cole": 1})]),
            {"problem": "min-cost"},
            "cole, which is not",
        ),
        (fm.Network([fm.Arc("s", "t", 1, cost={"coal": 1})]), {"problem": "min-cost"}, "no commodities are"),
        (
            bridge(commodities={"coal": {"p": 1, "m": fm.FREE}}, zones=["m"]),
            {},
            "start and end at the zone m",
        ),
    ],
)
def test_what_is_not_supported_is_refused_by_name(net, question, words):
    with pytest.raises(fm.FlowError, match=words):
        fm.solve(net, **question)


def test_with_gains_the_amount_of_a_trip_in_a_file_is_what_arrives(tmp_path):
    (tmp_path / "arcs.csv").write_text("from,to,capacity,gain,cost\np,x,20,0.5,1\nq,x,20,0.25,1\n")
    (tmp_path / "trips.csv").write_text("commodity,origin,destination,amount\nice,p,x,2\nice,q,x,3\n")
    with pytest.warns(UserWarning, match="each origin has its own commodity"):
        result = fm.min_cost_flow(fm.read(tmp_path / "arcs.csv", commodities=tmp_path / "trips.csv"))
    assert result.flows == [4, 12] and "its origin sends as much as that needs" in said(result)


def test_an_infeasible_answer_names_the_worst_bottleneck_alone():
    arcs = [("a", "b", 1), ("c", "d", 3)]
    result = fm.min_cost_flow(fm.Network(arcs, commodities={"x": {"a": 4, "b": -4}, "y": {"c": 4, "d": -4}}))
    assert (
        str(result.witness)
        == "a → b must carry 4 in all but can carry at most 1, given the supplies and demands of x"
    )


def test_drawings_pages_and_sheets_show_the_commodities():
    result = fm.min_cost_flow(bridge())
    total, coal = fm.draw(result).svg, fm.draw(result, commodity="coal").svg
    assert all(label in total for label in ("10/10", "price 5", "coal: supply 6", "grain: demand 6"))
    assert "4/10" in coal and "grain" not in coal
    with pytest.raises(fm.InputError, match="those are coal and grain"):
        fm.draw(result, commodity="cole")
    assert all(part in report_html(result) for part in ("supplies and demands of coal", "2 of coal"))
    header, rows = flow_sheet(result)
    assert (header[2:6], rows[2][2:6]) == (["flow", "flow:coal", "flow:grain", "price"], (10, 4, 6, 5))


def test_the_terms_of_the_printed_bound_add_up_to_the_value():
    added = 0
    for arcs, data, question in problems(30):
        if (result := solved(arcs, data, question)) and result.status == "optimal":
            *terms, total = next(PRESENTER.proof(result))[1].rows
            assert sum(Fraction(term[-1]) for term in terms) == Fraction(total[-1]) == result.value
            added += 1
    assert added > 12


def test_what_may_surprise_is_said():
    assert "no demand for post" in said(fm.max_flow(bridge(commodities={"post": {"p": 1, "x": fm.FREE}})))
    assert "Flows by commodity, at the high end" in said(fm.max_flow(bridge([*BRIDGE, ("q", "y", [1, 2])])))
    with pytest.raises(fm.InputError, match="both be written 1"):
        fm.max_flow(bridge(commodities={1: GOODS["coal"], "1": GOODS["grain"]}))


def test_the_headline_says_what_was_asked():
    assert "with a shortage allowed: 46" in said(fm.min_cost_flow(bridge(), allow="shortage"))
    assert "delivering 5: 15" in said(fm.min_cost_flow(bridge(), allow="shortage", amount=5))
