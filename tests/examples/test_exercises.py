"""The answers that the lessons give to their exercises."""

import runpy
from dataclasses import replace
from itertools import combinations

import pytest

import flowmodels as fm
from tests.manual import ROOT


def changed(example, tail, head, **fields):
    network = fm.read(f"example:{example}")
    return network.replace(**{field: {(tail, head): value} for field, value in fields.items()})


def test_maximum_flow():
    assert fm.max_flow(changed("pipes", "Hill", "Town", capacity=30)).value == 24
    assert fm.max_flow(fm.Network(fm.read("example:pipes").arcs, node_capacity={"Mill": 9})).value == 21


def test_lower_bounds():
    assert fm.max_flow(changed("canals", "Weir", "Orchard", capacity=5)).status == "optimal"
    assert fm.max_flow(changed("canals", "Weir", "Orchard", capacity=4.99)).status == "infeasible"
    assert fm.max_flow(changed("canals", "Orchard", "Meadow", lower=5)).value == 11


def test_intervals():
    assert fm.max_flow(changed("roads", "City", "Bridge", capacity=[35, 45])).value == (50, 60)
    fog = fm.max_flow(changed("roads", "City", "Bridge", capacity=[35, 45], lower=28)).low
    assert (fog.status, fog.witness.available) == ("infeasible", 25)


def test_fuzzy():
    first, second = (s for s in fm.max_flow(fm.read("example:relief")).stretches if s.end == "low")
    assert (first.stop, first.cut.arcs, second.cut.arcs) == (0.625, (0, 1), (3, 4))
    assert fm.max_flow(changed("relief", "Depot", "Ford", capacity=(8, 10, 14))).value.cut(0).low == 10


def test_gains():
    best = max(fm.sensitivity(fm.max_flow(fm.read("example:power"))), key=lambda worth: worth.more)
    assert (best.arc, float(best.more)) == (1, 0.72)
    cycle = [fm.Arc("EUR", "USD", 100, gain=1.1), fm.Arc("USD", "EUR", 200, gain=0.95)]
    assert fm.max_flow(fm.Network([*cycle, ("EUR", "t", 50), ("s", "EUR", 0)])).value == 4.5


def test_minimum_cost():
    assert fm.min_cost_flow(changed("bakeries", "Depot", "Station", capacity=18)).value == 210
    assert fm.min_cost_flow(changed("bakeries", "Harbour", "Station", capacity=0)).witness.shortfall == 2


def test_algorithms():
    steps = fm.max_flow(fm.read("example:pipes"), method="capacity-scaling", steps=True).steps
    first, second = [step for step in steps if step.kind in ("scale", "path")][:2]
    assert (first.details["delta"], second.kind) == (16, "scale")


def test_counterexamples():
    repaired = fm.max_flow(fm.read("example:greedy-trap"), method="path-reduction-repaired")
    assert (repaired.paths[-1].nodes, repaired.paths[-1].flow) == (("s", "b", "a", "t"), 2)
    replayed = fm.max_flow(fm.read("example:nested-intervals"), method="path-reduction")
    assert (replayed.value, replayed.optimum) == ((4, 10), (0, 10))


def test_side_constraints():
    pipes = fm.read("example:pipes")
    model = fm.formulate(pipes)
    blend = model.to_pulp()
    flow = model.variables(blend)
    blend += 2 * flow["North", "Hill"] <= flow["Mill", "Hill"]
    assert model.solve(blend).value == 14.5


def test_the_strike_by_trying_every_set_of_mains():
    pipes = fm.read("example:pipes")
    for count, most in (5, 15), (6, 19), (7, 24):
        networks = (fm.Network(arcs, nodes=pipes.nodes) for arcs in combinations(pipes.arcs, count))
        assert max(fm.max_flow(net, "Reservoir", "Town", method="dinic").value for net in networks) == most


def test_applications():
    can_do = {"Ann": ["cook", "drive"], "Bo": ["cook", "sing"], "Cy": ["cook", "drive"], "Di": ["sell"]}
    assert len(fm.recipes.matching(can_do).pairs) == 4
    for airstrip, profit in (-3, 3), (-2, 4):
        profits = {"mine": 7, "sawmill": 5, "hotel": 3, "road": -9, "airstrip": airstrip}
        requires = {"mine": ["road"], "sawmill": ["road"], "hotel": ["road", "airstrip"]}
        assert fm.recipes.project_selection(profits, requires).profit == profit


@pytest.fixture
def lesson(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda name: runpy.run_path(str(ROOT / "examples" / name))


def test_surplus_and_shortage(lesson):
    names = lesson("12_surplus_and_shortage.py")

    def cost(roads=names["roads"], **supply):
        return fm.min_cost_flow(
            fm.Network(roads, supply=supply, demand=names["needs"]), allow="surplus"
        ).value

    assert cost(Crag=60, Pit=fm.Between(45, 50)) == 335 + 30
    wider = [replace(arc, capacity=arc.capacity + 1) for arc in names["roads"]]
    assert cost(Crag=fm.FREE, Pit=fm.FREE) - cost(wider, Crag=fm.FREE, Pit=fm.FREE) == 3


def test_opening_depots(lesson):
    names = lesson("14_opening_depots.py")

    def solved(rent=170, **demand):
        arcs = [
            replace(arc, fixed_cost=rent) if arc.head == "Ring Road" else arc for arc in names["dairy"].arcs
        ]
        return fm.min_cost_flow(fm.Network(arcs, supply={"Dairy": fm.FREE}, demand=names["towns"] | demand))

    assert (solved(Elm=40).value, solved(Elm=40).open_arcs) == (405, (0, 1))
    assert (solved(90).value, solved(89).value, solved(89).open_arcs) == (285, 284, (1,))


def test_commodities(lesson):
    names = lesson("13_commodities.py")
    links, goods = names["links"], names["goods"]
    larger = fm.min_cost_flow(
        fm.Network([*links[:2], replace(links[2], capacity=45), *links[3:]], commodities=goods)
    )
    assert (270 - larger.value, larger.arc_prices[2]) == (55, 3)
    assert fm.max_flow(fm.Network(links[:-1], commodities=goods)).value == 45
