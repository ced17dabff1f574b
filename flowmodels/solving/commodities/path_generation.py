"""Commodities by column generation (Ford and Fulkerson, 1958). The LP has a column x_p for each path p:

    minimise    Σ[p] c_p x_p
    subject to  Σ[p that start or end at v, of commodity k] x_p  is within k's amounts at v
                Σ[p through a] x_p ≤ u_a    for each arc a, and likewise for each node with a capacity

Few paths are ever written down. With the duals of the capacities added to the costs, a search for shortest
paths finds those that would improve the flow. When there are none, its distances are the node prices.

No optimum needs more than paths if there are no gains, lower bounds or negative costs. Wherever this way
does not end in a proved optimum, the model's own LP is solved instead.
"""

import math
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from flowmodels.core.certificate import Certificate, Routing, Status
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.lp.growing import GrowingProgram
from flowmodels.lp.highs import typical_size
from flowmodels.lp.matrix import Entries, Limits
from flowmodels.models.commodities import MaxConcurrent
from flowmodels.models.commodity_data import OwnRanges, own_ranges, sole_origin
from flowmodels.proof.commodities.prices import dual_bound
from flowmodels.solving.commodities.path_trees import Labels, Trees
from flowmodels.solving.job import Job

# With fewer pairs of a commodity and an arc, the model's own LP is as quick.
PATHS_FROM_PAIRS = 2_000
# At first each arc of a path costs so much more, in typical costs, which keeps flow off needless detours.
_DETOUR_COST = 1e-5
_MOST_ZOOMS = 50
_LEAST_SAVING = 1e-9
# Costs that are further than this from their typical size are left to the model's own LP.
_WIDEST = 2**50


def by_paths(problem: Problem, job: Job) -> Certificate | None:
    """An optimum, if this way suits the problem and finds one."""
    net = problem.network
    if len(net.commodities) * net.arc_count < PATHS_FROM_PAIRS or job.via is not None:
        return None
    if net.has_gains or not net.lower.is_all(0) or (problem.has_costs and problem.maximises):
        return None
    if problem.has_costs and any((costs < 0).any() for costs in (net.cost, *net.commodity_costs.values())):
        return None
    ends = _Terminals(problem, own_ranges(problem))
    if not ends.suit_paths:
        return None
    master = _Master(problem, ends, job)
    try:
        return master.optimum()
    finally:
        job.trace.counts["iterations"] += master.lp.iterations


class _Terminals:
    """Commodities with one origin that can send whatever they take need no row there, and share a tree.

    Each other terminal has a row. By row: its commodity, its place in a tree, and the limits of its amount.
    """

    def __init__(self, problem: Problem, ranges: list[OwnRanges]) -> None:
        net, size = problem.network, problem.network.node_count
        costs: dict[tuple[Number, ...], int] = {}
        kinds = {
            name: costs.setdefault(tuple(own), len(costs) + 1)
            for name, own in (net.commodity_costs.items() if problem.has_costs else ())
        }
        self.costs = Vector.join([net.cost * int(problem.has_costs), *map(Vector.of, costs)])
        trees: dict[Hashable, int] = {}
        tree_kinds, roots, rows, self.tree_of = {}, set(), [], []
        for commodity, (name, own) in enumerate(zip(net.commodities, ranges, strict=True)):
            origin, kind = sole_origin(own, has_gains=False), kinds.get(name, 0)
            tree = trees.setdefault(commodity if origin is None else (origin, kind), len(trees))
            self.tree_of.append(tree)
            tree_kinds[tree] = kind
            for node, (least, most) in own.items():
                if most > 0:
                    roots.add(tree * size + node)
                if node != origin:
                    limits = (least, most) if most > 0 else (-most, -least)
                    rows.append((commodity, tree * size + node, most > 0, *limits))
        self.kinds, self.roots = np.array(list(tree_kinds.values())), np.array(sorted(roots), dtype=np.intp)
        owners, places, sends, lows, highs = zip(*rows, strict=True) if rows else ((),) * 5
        self.owners, self.places, self.sends = np.array(owners), np.array(places), np.array(sends, dtype=bool)
        # A node that may both send and take is not the end of a path alone.
        self.suit_paths = bool(roots) and not all(sends) and min(lows) >= 0
        if self.suit_paths:
            self.amounts = Limits(Vector.of(lows), Vector.of(highs))
            self.suit_paths = lows == highs or not isinstance(problem, MaxConcurrent)


class _Master:
    """The rows are those of the terminals, the amount to deliver, the arcs and the nodes, in this order.

    The first column is the multiple of a concurrent flow. Other problems start with a dear column for each
    row that must be met.
    """

    def __init__(self, problem: Problem, ends: _Terminals, job: Job) -> None:
        net = problem.network
        self._problem, self._net, self._ends, self._clock = problem, net, ends, job.trace
        self._trees, self._takers = Trees(net, ends.roots, ends.kinds, job.trace), np.flatnonzero(~ends.sends)
        self._is_concurrent = isinstance(problem, MaxConcurrent)
        # What a unit earns when it arrives.
        self._worth = int(not problem.meets_supplies)
        count, amount = len(ends.places), Vector.of([] if problem.amount is None else [problem.amount])
        own = Limits.join([ends.amounts, Limits(amount, amount)])
        self._amount_rows = np.arange(count, len(own.lower))
        self._root_rows = np.full(len(ends.roots), -1)
        self._root_rows[np.searchsorted(ends.roots, ends.places[ends.sends])] = np.flatnonzero(ends.sends)

        capacities = Vector.join([net.capacity.crisp, net.node_capacity.crisp])
        is_limited = ~capacities.is_unlimited()
        shared_rows = np.where(is_limited, len(own.lower) + is_limited.cumsum() - 1, -1)
        self._arc_rows, self._node_rows = shared_rows[: net.arc_count], shared_rows[net.arc_count :]
        shared = Limits(Vector.full(int(is_limited.sum()), math.inf), capacities[is_limited])
        unit = typical_size(Vector.join([*own] if problem.has_costs else [shared.upper]))
        self._cost_unit = typical_size(ends.costs)
        self._costs = (ends.costs * (1 / self._cost_unit)).floats()

        if self._is_concurrent:
            # The column counts all that is delivered, so that a unit of flow is worth about 1.
            self._total = own.lower[self._takers].total()
            shares = own.lower * ratio(-1, self._total)
            first = Entries(np.arange(count), np.zeros(count, dtype=np.intp), shares)
            own, self._first_costs = Limits(own.lower * 0, own.lower * 0), np.array([-1.0])
        else:
            # One more column, which is empty, as HiGHS takes no program without any.
            needy = np.flatnonzero(own.lower > 0)
            first = Entries(needy, np.arange(len(needy)), Vector.full(len(needy), 1))
            self._first_costs = np.full(len(needy) + 1, 2 * net.node_count * (self._costs.max() + 1))
        self.lp = GrowingProgram(Limits.join([own, shared]), first, len(self._first_costs), unit, job.trace)
        # For each path, the row at which it ends. For each of its steps, the path and the arc.
        self._ends_at = self._step_paths = self._step_arcs = np.zeros(0, dtype=np.intp)

    def optimum(self) -> Certificate | None:
        lp, count = self.lp, len(self._first_costs)
        if not self._costs.max() < _WIDEST:
            return None
        self._add_first_paths()
        direct = lp.exact_point() if self._generate(_DETOUR_COST) else None
        if direct is None or not (self._is_concurrent or direct[:count].is_all(0)):
            return None
        if not self._is_concurrent:
            lp.close(count)
            self._first_costs *= 0
        return self._finished(direct) if self._generate(0.0) else None

    def _finished(self, direct: Vector) -> Certificate | None:
        """Exact prices, with the `direct` flow if they prove it best. Floats may have missed tiny savings."""
        duals = self.lp.exact_duals(self._exact_costs())
        for _ in range(_MOST_ZOOMS):
            if duals is None:
                break
            prices, labels, helps = self._exact_search(duals)
            bound, costs = dual_bound(self._problem, prices), self._exact_costs()
            if self._value(direct, costs) == bound:
                return self._with_flow(prices, direct, bound)
            if helps.any():
                self._add_paths(labels, self._takers[helps], self._costs)
            if (x := self.lp.exact_point()) is None:
                break
            if self._value(x, costs := self._exact_costs()) == bound:
                return self._with_flow(prices, x, bound)
            duals = self.lp.zoom(costs, x, duals)
        return None

    def _add_first_paths(self) -> None:
        """Without a path to each demand, a concurrent flow would stay at 0, and gain one path a round."""
        costs = self._costs + _DETOUR_COST
        labels = self._trees.search(costs, np.zeros(len(self._ends.roots)), math.inf)
        if (is_reached := labels.arcs[self._ends.places[self._takers]] >= 0).any():
            self._add_paths(labels, self._takers[is_reached], costs)
            self.lp.start_with_last_columns(self._takers[is_reached])

    def _generate(self, detour_cost: float) -> bool:
        """Adds paths until none would help. Whether there is then an optimum."""
        lp, ends, costs = self.lp, self._ends, self._costs + detour_cost
        lp.set_costs(np.append(self._first_costs, self._path_costs(Vector(costs)).floats()))
        has_grown = False
        while True:
            before = lp.iterations
            if not lp.optimise():
                return False
            if has_grown and lp.iterations == before:
                return True
            self._clock.tick(f"generating paths: {len(self._ends_at):,} so far")
            lengths, at_roots, wanted = self._search_terms(Vector(costs), Vector(lp.solution()[1]))
            labels = self._trees.search(lengths.floats(), at_roots.floats(), math.inf)
            helps = labels.distances[ends.places[self._takers]] < wanted.floats() - _LEAST_SAVING
            if not helps.any():
                return True
            self._add_paths(labels, self._takers[helps], costs)
            has_grown = True

    def _search_terms(self, costs: Vector, duals: Vector) -> tuple[Vector, Vector, Vector]:
        """The lengths of the arcs, the labels at the roots, and the labels below which a new path helps."""
        net, duals = self._net, Vector.join([duals, Vector.full(1, 0)])
        arc_prices, tolls = self._shared_prices(duals)
        lengths = costs + (arc_prices + tolls[net.heads])[np.arange(len(costs)) % net.arc_count]
        wanted = duals[self._takers] + (duals[self._amount_rows].total() + self._worth)
        return lengths, -duals[self._root_rows], wanted

    def _shared_prices(self, duals: Vector) -> tuple[Vector, Vector]:
        """Of the arcs and the nodes. The last of the duals is 0, and stands for every missing row."""
        prices = Vector.where(duals < 0, -duals, 0)
        return prices[self._arc_rows], prices[self._node_rows]

    def _add_paths(self, labels: Labels, takers: Array, costs: Array) -> None:
        net, ends, each = self._net, self._ends, np.arange(len(takers))
        paths, arcs, roots = self._trees.paths(labels, ends.places[takers])
        cells = [
            (takers, each),
            (self._root_rows[np.searchsorted(ends.roots, roots)], each),
            *((np.full(len(each), row), each) for row in self._amount_rows),
            (self._arc_rows[arcs], paths),
            (self._node_rows[net.heads[arcs]], paths),
        ]
        rows, columns = np.hstack(cells)
        of_kinds = ends.kinds[roots // net.node_count][paths] * net.arc_count + arcs
        self.lp.add(rows[rows >= 0], columns[rows >= 0], np.bincount(paths, costs[of_kinds]) - self._worth)
        self._step_paths = np.append(self._step_paths, len(self._ends_at) + paths)
        self._step_arcs = np.append(self._step_arcs, of_kinds)
        self._ends_at = np.append(self._ends_at, takers)

    def _path_costs(self, costs: Vector) -> Vector:
        return costs[self._step_arcs].sum_by(self._step_paths, len(self._ends_at)) - self._worth

    def _exact_costs(self) -> Vector:
        first = Vector.full(len(self._first_costs), ratio(-1, self._total) if self._is_concurrent else 0)
        return Vector.join([first, self._path_costs(self._ends.costs)])

    def _value(self, x: Vector, costs: Vector) -> Number:
        return (x if self._problem.has_costs else -x).dot(costs[: len(x)])

    def _exact_search(self, duals: Vector) -> tuple[Certificate, Labels, Mask]:
        """The prices at these duals, the paths that gave them, and the demands that a new path would help."""
        ends, size, terms = self._ends, self._net.node_count, self._search_terms(self._ends.costs, duals)
        joint = Vector.join(terms)
        beyond = (joint.magnitude + 1) * (size + 2)
        fits = joint.data.dtype == np.int64 and beyond < 2**62
        numbers = np.array(joint.data.tolist(), dtype=np.int64 if fits else object)
        lengths, at_roots, wanted = np.split(numbers, [len(terms[0]), len(terms[0]) + len(terms[1])])
        labels = self._trees.search(lengths, at_roots, beyond)
        # A node that a tree does not reach has the highest price.
        highest = max(labels.distances[labels.distances < beyond].max(), wanted.max())
        of_trees = _in_parts(Vector(np.minimum(labels.distances, highest), joint.scale), size)
        arc_prices, tolls = self._shared_prices(Vector.join([duals, Vector.full(1, 0)]))
        prices = Certificate(
            Status.OPTIMAL,
            commodity_prices=[of_trees[tree] for tree in ends.tree_of],
            arc_prices=arc_prices,
            tolls=None if tolls.is_all(0) else tolls,
            amount_price=None if self._problem.amount is None else duals[self._amount_rows].total(),
        )
        return prices, labels, labels.distances[ends.places[self._takers]] < wanted

    def _with_flow(self, prices: Certificate, x: Vector, value: Number) -> Certificate:
        net, count = self._net, len(self._first_costs)
        used = np.flatnonzero(np.isin(self._step_paths, np.flatnonzero(x[count:].differs(0))))
        paths, arcs, size = self._step_paths[used], self._step_arcs[used] % net.arc_count, net.arc_count
        amounts, commodities = x[count + paths], len(net.commodities)
        cells, cell_of = np.unique(self._ends.owners[self._ends_at[paths]] * size + arcs, return_inverse=True)
        stacked = amounts.sum_by(cell_of, len(cells)).placed(cells, commodities * size)
        routing = Routing(_in_parts(stacked, size), value if self._is_concurrent else None)
        return replace(prices, value=value, flows=amounts.sum_by(arcs, size), routing=routing)


def _in_parts(stacked: Vector, size: int) -> list[Vector]:
    return [stacked[start : start + size] for start in range(0, len(stacked), size)]
