"""How an optimum answers to the numbers of its problem. Every figure is the result of proved optima."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import compress, pairwise
from typing import Any, Literal, overload

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.curve import CapacityCurve
from flowmodels.core.display import Displayed
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, magnitude, ratio
from flowmodels.core.ranges import Between
from flowmodels.core.result import Result
from flowmodels.core.vector import as_position
from flowmodels.proof.prices import terms
from flowmodels.solving.analysis.all_cuts import cut_arcs
from flowmodels.solving.analysis.rates import RangeEnd, Rate, Rates
from flowmodels.solving.analysis.walks import Slope
from flowmodels.solving.job import Job, clocked, new_trace
from flowmodels.solving.methods import exact_job
from flowmodels.solving.pipeline import solve_crisp

Group = Literal["capacity", "lower", "cost", "supply", "node capacity", "amount"]
GROUPS: tuple[Group, ...] = ("capacity", "lower", "cost", "supply", "node capacity", "amount")
# The keys of `Sensitivity.table` that hold numbers.
FIGURES = ("current", "low", "below", "above", "high", "reduced_cost", "carried_below", "carried_above")


@dataclass(frozen=True)
class ArcWorth:
    """What the capacity of one arc is worth.

    Attributes
    ----------
    arc
        The position of the arc.
    more, more_range
        Each added unit of capacity improves the optimum by `more`, for up to `more_range` units.
    less, less_range
        Each unit taken away makes it worse by `less`, for up to `less_range` units. `less` is `None` if no
        capacity can be taken away.
    """

    arc: int
    more: Number
    more_range: Number
    less: Number | None
    less_range: Number


def sensitivity(result: Result, *, time_limit: float | None = None) -> "Sensitivity":
    """How an optimal value changes with each capacity, lower bound, cost, supply and demand.

    All figures are exact. Each is worked out when you first ask for it.

    Parameters
    ----------
    result
        An optimal result. With uncertain numbers, the end with the widest bounds is analysed.
    time_limit
        The most seconds to spend, on all the figures together.

    Returns
    -------
    Sensitivity
        Print it for a summary, or call a method such as `capacity` for one number.

    Raises
    ------
    InputError
        If the result is not optimal, is a route, or has commodities, fixed charges or your own constraints.
    TimeLimitError
        If time runs out, here or in a later call.

    Examples
    --------
    >>> import flowmodels as fm
    >>> roads = [fm.Arc("a", "b", 4, cost=1), fm.Arc("a", "b", 9, cost=3)]
    >>> result = fm.min_cost_flow(fm.Network(roads, supply={"a": 4, "b": -4}))
    >>> rate = fm.sensitivity(result).demand("b")
    >>> rate.above, rate.high  # Each further unit costs 3, up to a demand of 13.
    (3, 13)
    """
    if not isinstance(result, Result) or result.status != Status.OPTIMAL:
        found = f"one that is {result.status}" if isinstance(result, Result) else type(result).__name__
        raise InputError(f"sensitivity needs an optimal result, not {found}")
    problem = result.shown.instance
    if problem.extension is not None:
        raise InputError(f"sensitivity is not supported with {problem.extension}")
    if problem.finds_routes:
        raise InputError(f"sensitivity is not supported for the {problem.name} problem")
    trace = new_trace(time_limit=time_limit)
    job = replace(exact_job(problem, trace), shows_flows=False)
    with clocked("the sensitivity analysis"):
        return Sensitivity(result.shown if result.tolerance is None else solve_crisp(problem, job), job)


class Sensitivity(Displayed, Sequence[ArcWorth]):
    """How an optimum changes with the numbers of its problem.

    `analysis[arc]` gives the `ArcWorth` of an arc, by its position or by `(tail, head)`. In a cheapest
    maximum flow, a `Rate` lets the amount follow the maximum. All other figures hold the amount fixed.

    Attributes
    ----------
    in_every_cut, in_some_cut
        The positions of the arcs that are in every optimal cut, and of those in at least one. With gains or
        costs there are no cuts, and both are `None`.
    result
        The result that was analysed.

    Methods
    -------
    capacity, lower, cost, supply, demand, node_capacity, amount
    reduced_cost, rates, table, curve, loss, most_vital

    Examples
    --------
    >>> import flowmodels as fm
    >>> analysis = fm.sensitivity(fm.max_flow(fm.Network([("s", "a", 5), ("a", "t", 2)])))
    >>> analysis["a", "t"].more, analysis["a", "t"].more_range
    (1, 3)
    >>> analysis.in_every_cut, analysis.loss(("s", "a"))
    ((1,), 2)
    """

    def __init__(self, result: Result, job: Job) -> None:
        proof = result.certificate
        assert proof is not None and proof.flows is not None and proof.value is not None
        self.result, self._problem = result, result.instance
        self._flows, self._value = proof.flows, proof.value
        self._sign = 1 if result.instance.maximises else -1
        priced = terms(result.instance, proof)
        self._priced = set(priced.arcs[priced.at_capacity].tolist())
        self._reduced_costs = priced.reduced_costs.placed(priced.arcs, len(proof.flows))
        self._net, self._rates = result.network, Rates(result, job)
        self._listed: dict[tuple[Group, int], Rate] = {}
        self._curves: dict[int, CapacityCurve] = {}
        self._losses: dict[int, Number | None] = {}

    def __len__(self) -> int:
        return len(self._flows)

    @overload
    def __getitem__(self, arc: int | tuple[Any, ...]) -> ArcWorth: ...
    @overload
    def __getitem__(self, arc: slice) -> list[ArcWorth]: ...
    def __getitem__(self, arc: int | tuple[Any, ...] | slice) -> ArcWorth | list[ArcWorth]:
        if isinstance(arc, slice):
            return [self[position] for position in range(len(self))[arc]]
        arc = self._net.arc_index(arc) if isinstance(arc, tuple) else range(len(self))[as_position(arc)]
        curve, capacity = self.curve(arc), self._rates.stated.capacity.crisp[arc]
        if capacity == math.inf:
            return ArcWorth(arc, 0, math.inf, 0, math.inf)
        corners = [corner for corner, _ in curve.points]
        before, after = bisect_left(corners, capacity), bisect_right(corners, capacity)

        def worth(corner: int) -> Number:
            """On the piece that ends at this corner."""
            if corner == len(corners):
                return self._sign * curve.final_slope
            (start, first), (stop, last) = curve.points[corner - 1 : corner + 1]
            return self._sign * ratio(last - first, stop - start)

        more_range = ratio(corners[after] - capacity, 1) if after < len(corners) else math.inf
        if not before:
            return ArcWorth(arc, worth(after), more_range, None, 0)
        return ArcWorth(
            arc, worth(after), more_range, worth(before), ratio(capacity - corners[before - 1], 1)
        )

    def capacity(self, arc: Any) -> Rate:
        """How the optimum changes with the capacity of an arc.

        Parameters
        ----------
        arc
            Its position, `(tail, head)`, or `(tail, head, k)` among parallel arcs.

        Returns
        -------
        Rate
            The slopes on both sides, and how far they hold.

        Raises
        ------
        InputError
            If the arc has no limit.
        """
        return self._rates.of_bound("capacity", self._net.arc_index(arc))

    def lower(self, arc: Any) -> Rate:
        """How the optimum changes with the lower bound of an arc.

        Parameters
        ----------
        arc
            Its position, `(tail, head)`, or `(tail, head, k)` among parallel arcs.

        Returns
        -------
        Rate
            The slopes on both sides, and how far they hold.
        """
        return self._rates.of_bound("lower", self._net.arc_index(arc))

    def cost(self, arc: Any) -> Rate:
        """How the optimum changes with the cost of an arc.

        Parameters
        ----------
        arc
            Its position, `(tail, head)`, or `(tail, head, k)` among parallel arcs.

        Returns
        -------
        Rate
            Its slope is the arc's flow, so its range says how long that flow stays optimal.

        Raises
        ------
        InputError
            If costs play no part in the problem.
        """
        return self._rates.of_cost(self._net.arc_index(arc))

    def supply(self, node: Hashable, end: RangeEnd | None = None, *, against: Hashable = None) -> Rate:
        """How the optimum changes with the supply of a node.

        Parameters
        ----------
        node
            The name of the node.
        end
            If the supply is a range, the end that changes: "min" or "max".
        against
            Where the totals must balance, the node that makes up for the change. The default is the node
            with the largest supply. For that node itself, it is the node with the largest demand.

        Returns
        -------
        Rate
            The slopes on both sides, and how far they hold.

        Raises
        ------
        InputError
            If the node has no such supply, or no other node can make up for the change.
        """
        return self._rates.of_supply("supply", self._net.index(node), end, self._other(against))

    def demand(self, node: Hashable, end: RangeEnd | None = None, *, against: Hashable = None) -> Rate:
        """How the optimum changes with the demand of a node.

        Parameters
        ----------
        node, end, against
            As for `supply`.

        Returns
        -------
        Rate
            In a cheapest flow, `above` is the marginal cost: the cost of one more unit at this node.

        Raises
        ------
        InputError
            If the node has no such demand, or no other node can make up for the change.
        """
        return self._rates.of_supply("demand", self._net.index(node), end, self._other(against))

    def node_capacity(self, node: Hashable) -> Rate:
        """How the optimum changes with the capacity of a node.

        Parameters
        ----------
        node
            The name of the node.

        Returns
        -------
        Rate
            The slopes on both sides, and how far they hold.

        Raises
        ------
        InputError
            If the node has no capacity that can be varied.
        """
        return self._rates.of_node_capacity(self._net.index(node))

    def amount(self) -> Rate:
        """How the optimum changes with the amount to deliver.

        Returns
        -------
        Rate
            The slopes on both sides, and how far they hold.

        Raises
        ------
        InputError
            If no amount was stated.
        """
        return self._rates.of_amount()

    def reduced_cost(self, arc: Any) -> Number:
        """The cost of an arc, plus the price of its tail, minus the gain times the price of its head.

        It uses the result's own prices, with any tolls. If the costs are profits, it is the profit minus that
        difference in prices.

        Parameters
        ----------
        arc
            Its position, `(tail, head)`, or `(tail, head, k)` among parallel arcs.

        Returns
        -------
        number
            It is 0 for an arc whose flow is strictly between its bounds.

        Raises
        ------
        InputError
            If costs play no part in the problem.
        """
        arc = self._net.arc_index(arc)
        if not self._problem.has_costs:
            raise InputError(f"costs play no part in the {self._problem.name} problem")
        return ratio(self._reduced_costs[arc], -self._sign * self._rates.metering(arc))

    def rates(self) -> list[Rate]:
        """The rates of all the numbers at once.

        Returns
        -------
        list of Rate
            It covers each finite capacity, each lower bound other than 0, each cost, supply and demand, and
            the amount.
        """
        return [rate for group in GROUPS for rate in self.first_rates(group, None)[0]]

    def table(self, rates: Sequence[Rate] | None = None) -> list[dict[str, Any]]:
        """Rates as flat rows, in which arcs and nodes have their names.

        Parameters
        ----------
        rates
            The rates to list. The default is all of them.

        Returns
        -------
        list of dict
            Every row has the same keys.
        """
        net, rows = self._net, []
        for rate in self.rates() if rates is None else rates:
            arc = rate.arc
            tail, head = (None if arc is None else net.nodes[ends[arc]] for ends in (net.tails, net.heads))
            row = {"field": rate.field, "arc": arc, "from": tail, "to": head, "node": rate.node}
            row |= {name: getattr(rate, name) for name in ("against", *FIGURES[:5])}
            if self._problem.has_costs:
                row["reduced_cost"] = self.reduced_cost(arc) if rate.field == "cost" else None
            if self._problem.first_stage is not None:
                row["carried_below"] = rate.carried and rate.carried.below
                row["carried_above"] = rate.carried and rate.carried.above
            rows.append(row)
        return rows

    def first_rates(self, group: Group, most: int | None) -> tuple[list[Rate], int]:
        """Of one group, and how many it has in all. Where not all fit, arcs that carry flow come first."""
        pending = list(self._pending_rates(group))
        chosen = list(range(len(pending)))
        if most is not None and len(pending) > most:
            chosen = sorted(sorted(chosen, key=lambda place: not pending[place][0])[:most])
        for place in chosen:
            if (group, place) not in self._listed:
                self._listed[group, place] = pending[place][1]()
        return [self._listed[group, place] for place in chosen], len(pending)

    @property
    def in_every_cut(self) -> tuple[int, ...] | None:
        """The arcs in every optimal cut; `None` with gains or costs, which have no cuts."""
        return None if self._cut_arcs is None else self._cut_arcs[0]

    @property
    def in_some_cut(self) -> tuple[int, ...] | None:
        return None if self._cut_arcs is None else self._cut_arcs[1]

    def stated(self, arc: int) -> tuple[Number, Number]:
        """The arc's flow and capacity, at the end that its bounds were stated for."""
        return ratio(self._flows[arc] * self._rates.metering(arc), 1), self._rates.stated.capacity.crisp[arc]

    def curve(self, arc: Any) -> CapacityCurve:
        """The optimum as a function of the capacity of one arc.

        Parameters
        ----------
        arc
            Its position, `(tail, head)`, or `(tail, head, k)` among parallel arcs.

        Returns
        -------
        CapacityCurve
            It covers every capacity at which a flow is feasible.
        """
        arc = self._net.arc_index(arc)
        if arc not in self._curves:
            with self._rates.following():
                self._curves[arc] = self._trace_curve(arc)
        return self._curves[arc]

    def loss(self, arc: Any) -> Number | None:
        """How much worse the optimum is without one arc.

        Parameters
        ----------
        arc
            Its position, `(tail, head)`, or `(tail, head, k)` among parallel arcs.

        Returns
        -------
        number or None
            It is `None` if no flow is feasible without the arc.
        """
        arc = self._net.arc_index(arc)
        if arc not in self._losses:
            value = self._value if self._flows[arc] == 0 else self._value_without(arc)
            self._losses[arc] = None if value is None else ratio(self._value - value, self._sign)
        return self._losses[arc]

    def most_vital(self, count: int = 5) -> list[tuple[int, Number | None]]:
        """The arcs whose loss makes the optimum worst.

        Parameters
        ----------
        count
            The most arcs to list.

        Returns
        -------
        list of tuple
            Each is the position of an arc and its `loss`. The worst comes first.
        """
        problem = self._problem
        # Unless an arc amplifies it, a unit of flow delivers at most a unit.
        is_maximum_flow = problem.maximises and not problem.has_costs
        bounded_by_flow = is_maximum_flow and not (problem.forces_flow or (self._net.gain > 1).any())
        worst: list[tuple[Number, int]] = []
        used = np.flatnonzero(self._flows.differs(0)).tolist()
        for arc in sorted(used, key=lambda arc: -self._flows[arc]) if bounded_by_flow else used:
            # No later arc can be worse than this, and of equal ones the first is listed.
            limit = self._flows[arc] if bounded_by_flow else math.inf
            if len(worst) >= count > 0 and limit <= -worst[-1][0]:
                break
            if (loss := self.loss(arc)) is None or loss > 0:
                worst = sorted([*worst, (-math.inf if loss is None else -loss, arc)])[:count]
        return [(arc, self.loss(arc)) for _, arc in worst]

    def __repr__(self) -> str:
        return f"<Sensitivity of {len(self)} arcs>"

    @cached_property
    def _cut_arcs(self) -> tuple[tuple[int, ...], ...] | None:
        if not self._problem.has_cut:
            return None
        return tuple(tuple(np.flatnonzero(mask).tolist()) for mask in cut_arcs(self._problem, self._flows))

    def _other(self, node: Hashable) -> int | None:
        return None if node is None else self._net.index(node)

    def _pending_rates(self, group: Group) -> Iterator[tuple[bool, Callable[[], Rate]]]:
        """For each rate of the group: whether to list it first, and a function that computes it."""
        net, problem, rates = self._net, self._problem, self._rates
        if group == "amount" and problem.has_costs and problem.stated.amount is not None:
            yield True, rates.of_amount
        elif group == "cost" and problem.has_costs:
            yield from ((flow != 0, partial(rates.of_cost, arc)) for arc, flow in enumerate(self._flows))
        elif group == "capacity" or group == "lower":
            bounds = (net.capacity if group == "capacity" else net.lower).crisp
            for arc in np.flatnonzero(bounds.differs(math.inf if group == "capacity" else 0)).tolist():
                yield self._flows[arc] == bounds[arc], partial(rates.of_bound, group, arc)
        elif group == "node capacity":
            for node in np.setdiff1d(problem.limited_nodes, net.indices(list(net.zones))).tolist():
                yield net.nodes[node] in self.result.tolls, partial(rates.of_node_capacity, node)
        elif group == "supply" and (problem.has_costs or net.has_supplies):
            for node in range(net.node_count):
                for field, end in self._supplies_at(node):
                    yield net.supply_at(node) != 0, partial(rates.of_supply, field, node, end, None)

    def _supplies_at(self, node: int) -> Iterator[tuple[Literal["supply", "demand"], RangeEnd | None]]:
        """A cheapest flow has a marginal cost even at a node that demands nothing now."""
        own, problem = self._net.supply_at(node), self._problem
        if isinstance(own, Between):
            is_demand = own.low < 0 >= own.high
            stated = -own if is_demand else own
            ends: dict[RangeEnd, Number] = {"min": stated.low, "max": stated.high}
            for end, limit in ends.items():
                if magnitude(limit) != math.inf and (limit != 0 or end == "max"):
                    yield "demand" if is_demand else "supply", end
        elif self._rates.has_fixed_supply(node) and (
            own != 0 or (problem.has_costs and self._net.allow != "shortage")
        ):
            yield "supply" if own > 0 else "demand", None

    def _value_without(self, arc: int) -> Number | None:
        flow = self._flows[arc]
        if self._net.lower.crisp[arc] == 0 and arc in self._curves:
            return self._curves[arc].at(0)
        with self._rates.following():
            if self._net.lower.crisp[arc] == 0:
                pieces = self._rates.walks.of_capacity(arc, -1)
            else:
                pieces = self._rates.walks.forced(arc, -1 if flow > 0 else 1, magnitude(flow))
        distance, value = self._corners(pieces)[-1]
        return value if distance == magnitude(flow) else None

    def _trace_curve(self, arc: int) -> CapacityCurve:
        """Capacity that the flow does not use is worth nothing, so both walks start from the flow."""
        lower, flow = self._net.lower.crisp[arc], self._flows[arc]
        metering = self._rates.metering(arc)
        if arc not in self._priced and flow == lower:
            return CapacityCurve(((ratio(lower * metering, 1), self._value),), 0)
        down, up = (self._rates.walks.of_capacity(arc, way) for way in (-1, 1))
        points = [(flow - distance, value) for distance, value in self._corners(down)[::-1]]
        points += [(flow + distance, value) for distance, value in self._corners(up[:-1])[1:]]
        slopes = [*(-(piece.rate or 0) for piece in down[::-1]), *(piece.rate for piece in up)]
        bends = compress(points, (before != after for before, after in pairwise([None, *slopes])))
        corners = tuple((ratio(capacity * metering, 1), value) for capacity, value in bends)
        return CapacityCurve(corners, ratio(up[-1].rate or 0, metering))

    def _corners(self, pieces: Sequence[Slope]) -> list[tuple[Number, Number]]:
        """How far a walk has gone, and the value there, at its start and after each piece."""
        corners: list[tuple[Number, Number]] = [(0, self._value)]
        for rate, reach in pieces:
            distance, value = corners[-1]
            corners.append((reach, ratio(value + (rate or 0) * (reach - distance), 1)))
        return corners
