"""Flows over time, against a formulation by period in SciPy and against Ford and Fulkerson's theorem."""

import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

import flowmodels as fm

LINE = fm.Network([("s", "a", 5), ("a", "t", 3)])


class Plan:
    """A seeded plan. Supplies are ranges, and the rows are written by period, with no expanded network."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.size, self.count, self.cyclic = rng.randint(2, 4), rng.randint(1, 4), seed % 3 == 0

        def series(*choices):
            return [rng.choice(choices) for _ in range(self.count)]

        gains = (1, 0.9, 1.25) if seed % 2 else (1,)
        self.ends = [(rng.randrange(self.size), rng.randrange(self.size)) for _ in range(7)]
        self.transit = [rng.choice([0, 0, 1, 2, 5]) for _ in self.ends]
        self.arcs = {
            "capacity": [series(0, 4, 9, 9) for _ in self.ends],
            "cost": [series(0, 1, 3, -1) for _ in self.ends],
            "gain": [series(*gains) for _ in self.ends],
            "fixed_cost": [series(0, 0, 4) if seed % 5 == 0 else series(0) for _ in self.ends],
        }
        self.supply = [series((0, 9), (0, 0), (-2, -2), (-3, 0), (0, 5), (1, 6)) for _ in range(self.size)]
        self.limit = [series(math.inf, math.inf, 3, 6) for _ in range(self.size)]
        self.stores = {
            node: fm.Storage(
                series(3, 8, math.inf),
                lower=[*series(0, 0, 0, 1)[1:], 0],
                cost=rng.choice([0, 0.5]),
                gain=series(*gains),
                initial=0 if self.cyclic else rng.choice([0, 2]),
                final=0 if self.cyclic else rng.choice([0, fm.Between(1, 1), fm.AtLeast(0)]),
            )
            for node in range(self.size)
            if rng.random() < 0.7
        }

    def network(self):
        return fm.over_time(
            fm.Network([(*ends, 1) for ends in self.ends], nodes=range(self.size)),
            range(self.count),
            transit=self.transit,
            storage=self.stores,
            cyclic=self.cyclic,
            supply={v: [fm.Between(*pair) for pair in own] for v, own in enumerate(self.supply)},
            node_capacity=np.array(self.limit),
            **{field: dict(enumerate(rows)) for field, rows in self.arcs.items()},
        )

    def by_scipy(self, fixed=None):
        """The least cost, or None. `fixed` holds some variables at given amounts."""
        periods, last = range(self.count), self.count - 1
        columns, rows = {}, []
        own = {(v, t): Counter() for v in range(self.size) for t in periods}
        arrivals = {place: {} for place in own}
        for a, (tail, head) in enumerate(self.ends):
            for t in periods:
                capacity, cost, gain, charge = (data[a][t] for data in self.arcs.values())
                arrives = self.cyclic or t + self.transit[a] <= last
                columns["f", a, t], columns["x", a, t] = (0, capacity * arrives, cost), (0, 1, charge)
                rows.append(({("f", a, t): 1, ("x", a, t): -capacity}, -math.inf, 0))
                own[tail, t]["f", a, t] += 1
                own[head, (t + self.transit[a]) % self.count]["f", a, t] -= gain
                arrivals[head, (t + self.transit[a]) % self.count]["f", a, t] = gain
        for v, store in self.stores.items():
            for t in periods:
                columns["s", v, t] = store.lower[t], store.capacity[t], store.cost
                own[v, t]["s", v, t] += 1
                if t < last or self.cyclic:
                    own[v, (t + 1) % self.count]["s", v, t] -= store.gain[t]
                else:
                    final = store.final or fm.Between(0, 0)
                    rows.append(({("s", v, t): store.gain[t]}, final.low, final.high))
        for (v, t), terms in own.items():
            initial = self.stores[v].initial if v in self.stores and t == 0 else 0
            rows.append((terms, *(side + initial for side in self.supply[v][t])))
            rows.append((arrivals[v, t], -math.inf, self.limit[v][t]))
        rows += [({key: 1}, float(amount), float(amount)) for key, amount in (fixed or {}).items()]
        matrix = [[terms.get(key, 0) for key in columns] for terms, _, _ in rows]
        low, high, costs = zip(*columns.values(), strict=True)
        found = milp(
            costs,
            constraints=LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows]),
            bounds=Bounds(low, high),
            integrality=[key[0] == "x" for key in columns],
            options={"mip_rel_gap": 0},
        )
        assert found.status in (0, 2)
        return found.fun


def test_seeded_plans_agree_with_scipy_and_so_do_their_results_by_period():
    seen = Counter()
    for seed in range(120):
        plan = Plan(seed)
        result, best = fm.min_cost_flow(plan.network()), plan.by_scipy()
        seen[result.status] += 1
        if best is None:
            assert result.status == "infeasible" and result.by_period is None, seed
            continue
        found = result.by_period
        fixed = {("f", a, t): x for a, own in enumerate(found.flows.values()) for t, x in own.items()}
        fixed |= {("s", v, t): x for v, own in found.stock.items() for t, x in own.items()}
        assert (best, plan.by_scipy(fixed)) == pytest.approx((float(result.value),) * 2, abs=1e-5), seed
    assert min(seen["optimal"], seen["infeasible"]) >= 20


@pytest.mark.parametrize("storage", [None, fm.Storage()])
def test_the_maximum_dynamic_flow_is_that_of_the_best_temporally_repeated_flow(storage):
    """It is the most of T·value − Σ τ·f over static flows, and waiting does not raise it."""
    values = set()
    for seed in range(40):
        rng = random.Random(seed)
        arcs = [(rng.randrange(5), rng.randrange(5), rng.randint(1, 9)) for _ in range(14)]
        times, count = [rng.randint(0, 3) for _ in arcs], rng.randint(1, 8)
        arrives = np.array([[(head == v) - (tail == v) for tail, head, _ in arcs] for v in range(5)])
        bounds = [(0, capacity) for _, _, capacity in arcs]
        best = linprog(times - count * arrives[4], A_eq=arrives[1:4], b_eq=[0] * 3, bounds=bounds)
        net = fm.over_time(fm.Network(arcs, nodes=range(5)), count, 0, 4, transit=times, storage=storage)
        values.add(value := fm.max_flow(net).value)
        assert value == round(-best.fun), seed
    assert len(values) > 15


def test_terminals_are_those_of_the_network_as_stated():
    net = fm.over_time(LINE, ["Mon", "Tue", "Wed"], transit={("a", "t"): 1})
    assert (net.sources, net.sinks[-1]) == (("s@Mon", "s@Tue", "s@Wed"), "t@Wed")
    assert fm.max_flow(net).by_period.flows["a", "t"] == {"Mon": 3, "Tue": 3, "Wed": 0}
    fork = fm.Network([("a", "c", 1), ("b", "c", 1)])
    with pytest.raises(fm.InputError, match="terminals are not clear"):
        fm.max_flow(fm.over_time(fork, 1, transit=[0, 1]))
    assert fm.max_flow(fm.over_time(fork, 2, ["a", "b"])).value == 4


def test_a_terminal_whose_limit_is_zero_in_a_period_is_not_unlimited_then():
    assert fm.max_flow(fm.over_time(LINE, 3, "s", "t", supply={"s": [1, 0, 2]})).value == 3
    assert fm.max_flow(fm.over_time(LINE, 3, "s", "t", demand={"t": [1, 0, 9]})).value == 4
    assert fm.max_flow(fm.over_time(LINE, 3, demand={"t": {2: 2}})).value == 2


def test_an_initial_stock_is_no_source_and_a_final_one_no_delivery():
    rooms = fm.Network([("room", "hall", 5), ("hall", "exit", 3)])
    stores = {"room": fm.Storage(initial=7)}
    assert [fm.max_flow(fm.over_time(rooms, n, transit=1, storage=stores)).value for n in (3, 4, 9)] == [
        3,
        6,
        7,
    ]
    kept = fm.over_time(LINE, 2, storage={"a": fm.Storage(final=5)})
    assert fm.max_flow(kept).value == 5
    with pytest.raises(fm.InputError, match="either supplies or a source and a sink"):
        fm.min_cost_flow(kept)
    short = fm.over_time(rooms, 2, demand={"exit": 3}, storage={"room": fm.Storage(initial=7, final=">=2")})
    assert fm.solve(short, allow="shortage").max_flow.value == 5


def test_uncertain_bounds_lower_bounds_zones_and_bounds_on_arrival():
    fuzzy = fm.Network([("s", "a", (2, 4, 6)), ("a", "t", 9)])
    net = fm.over_time(fuzzy, 2, capacity={("a", "t"): [0, [5, 20]]}, storage={"a": fm.Interval(1, 3)})
    assert fm.max_flow(net, alpha=0).value == (3, 9) and fm.max_flow(net).value.cut(1) == (5, 7)
    assert "at the high end" in str(fm.max_flow(net))
    assert fm.min_flow(fm.over_time(LINE, 3, transit=[0, 1], lower={("a", "t"): [1, 2, 0]})).value == 3
    assert fm.max_flow(fm.over_time(LINE.replace(zones=["a"]), 2)).value == 0
    metered = fm.Network([fm.Arc("s", "t", 4, gain=0.5, bounds_at="head")])
    plan = fm.max_flow(fm.over_time(metered, 2, gain={0: {2: 0.25}}, capacity={0: {1: 1}})).by_period
    assert plan.flows == {("s", "t"): {1: 2, 2: 16}}


def test_commodities_share_arcs_and_stores():
    arc = fm.Arc("mine", "port", 4, cost={"coal": 1, "ore": 2})
    net = fm.Network([arc], commodities={"coal": {"mine": ">=0"}, "ore": {"mine": ">=0"}})
    needs = {"coal": {"port": [0, 0, -5]}, "ore": {"port": [0, 0, -4]}}
    store = fm.Storage(6, cost=1, initial={"ore": 1}, final=1)
    result = fm.min_cost_flow(fm.over_time(net, 3, commodities=needs, storage={"port": store}))
    # Six of coal and three of ore are shipped, and the unit left over is coal.
    assert (result.value, result.by_period.stock) == (6 + 2 * 3 + 9, {"port": {1: 2, 2: 6, 3: 1}})
    frame = fm.to_pandas(result.by_period)
    assert (frame["amount"] == frame["amount:coal"] + frame["amount:ore"]).all()
    assert sum(fm.to_dict(result)["by_period"]["commodities"]["coal"]["flows"][0]["value"]) >= 5


def test_storage_is_a_loss_among_profits():
    net = fm.Network([fm.Arc("farm", "market", 9)], demand={"market": ">=0"})
    data = {"supply": {"farm": [4, 0]}, "cost": {0: [2, 5]}, "storage": {"farm": fm.Storage(cost=1)}}
    assert fm.solve(fm.over_time(net.replace(maximize=True), 2, **data)).value == 16
    with pytest.raises(fm.InputError, match="storage would become a profit"):
        fm.solve(fm.over_time(net, 2, **data), maximize=True)


def test_results_by_period_outlive_changes_and_reach_frames_and_pages(tmp_path):
    net = fm.Network([fm.Arc("s", "t", 5, cost=1), fm.Arc("s", "t", 5, cost=2)], supply={"s": ">=0"})
    demand = pd.DataFrame({"t": [0, 7.5]}, index=["May", "June"])
    net = fm.over_time(net, demand.index, demand=demand, storage={"t": fm.Storage(gain=Fraction(6, 7))})
    result = fm.min_cost_flow(net.without(arcs=[("s@June", "t@June", 0)]))
    assert result.by_period.flows["s", "t", 0] == {"May": 5, "June": 0}
    frame = fm.to_pandas(result.by_period).set_index(["period", "kind"])
    assert frame.loc["June", "flow"]["amount"].tolist() == [0, Fraction(45, 14)]
    fm.write_report(result, tmp_path / "page.html")
    assert "Stock at the end of each period" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert fm.check(result.network, None, None, result, problem="min-cost")
    model = fm.formulate(net, problem="min-cost")
    assert model.solve(model.to_pulp()).by_period.periods == ("May", "June")
    assert fm.max_flow(LINE).by_period is None


@pytest.mark.parametrize(
    "net, periods, data, words",
    [
        (LINE, 0, {}, "at least one period"),
        (LINE, 2.5, {}, "whole number, or a list"),
        (LINE, [1, "1"], {}, "named twice"),
        (LINE, 10**12, {}, "too many periods"),
        (LINE, 2, {"transit": [0, 1.5]}, "arc a → t in period 1: the transit time 1.5 is not a whole"),
        (LINE, 2, {"transit": -1}, "transit time -1"),
        (LINE, 2, {"transit": [1]}, "1 entries where 2"),
        (LINE, 3, {"capacity": {("s", "a"): [1, 2]}}, "capacity of s → a needs a list of 3"),
        (LINE, 2, {"capacity": [1, 2]}, "must map each arc"),
        (LINE, 2, {"capacity": {0: [1, -2]}}, "arc s → a in period 2: capacity -2 is negative"),
        (LINE, 2, {"demand": {"t": {0: 1}}}, "there is no period 0"),
        (LINE, 2, {"demand": {"t": [1, -1]}}, "node t in period 2: demand -1 is negative"),
        (LINE, 2, {"demand": {"x": [1, 1]}}, "not in the network"),
        (LINE, 2, {"storage": {"a": fm.Storage(gain=0)}}, "storage at a in period 1: gain 0"),
        (LINE, 2, {"storage": {"a": fm.Storage(initial=-1)}}, "storage at a: the initial stock"),
        (LINE, 2, {"storage": {"a": fm.Storage(lower=1)}}, "needs a final stock"),
        (LINE, 2, {"storage": {"a": fm.Storage(initial=1)}, "cyclic": True}, "cyclic plan has no initial"),
        (LINE.replace(lower=1), 2, {"transit": 1}, "s → a in period 2: .* after the last period"),
        (LINE.replace(lower=-1), 2, {"transit": 1}, "back in time"),
        (LINE.replace(zones=["a"]), 2, {"storage": {"a": 1}}, "not supported at a zone"),
        (LINE.replace(node_capacity={"s": 1}), 2, {"storage": {"s": 1}}, "source with a capacity"),
        (LINE.replace(supply={"a": 1}), 2, {"demand": {"a": [1, 0]}}, "give both by period"),
        (fm.Network([(1, "1", 5)]), 2, {}, "same name"),
    ],
)
def test_bad_input_and_unsupported_combinations_are_named(net, periods, data, words):
    with pytest.raises(fm.InputError, match=words):
        fm.over_time(net, periods, **data)
