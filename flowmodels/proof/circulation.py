"""A crisp problem and an optimum of it, as a cheapest circulation in which only arcs have bounds.

The user's arcs come first. Then each node has an arc that brings what it sends of its own: from the root,
which is the last node and need not balance, or for a sink from a hub. The hub's own arc carries minus the net
arrival. Then each node with a capacity has an arc between its two halves. Last, each node has an arc from the
root that is fixed at 0, and so may have any cost: it is where a solver keeps what does not yet balance.
"""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from flowmodels.core.certificate import Certificate
from flowmodels.core.numbers import Number, simplest
from flowmodels.core.problem import Problem
from flowmodels.core.rationals import as_number, as_vector, fraction_type
from flowmodels.core.vector import Array, Vector, aligned
from flowmodels.proof.statement import Statement, statement_of

# Sums below this are exact even in floats.
_SMALL = 2**50


class Circulation:
    """Numbers are int64 in units of `1 / scale` and `1 / cost_scale` if they are small, and else fractions.

    The problem's value is `sign` times the cost. `bounds` and `is_limited` have a column for the lower bound
    and one for the upper. `final_bounds` are those of `final`, which may differ in nothing else.
    """

    def __init__(self, problem: Problem, optimum: Certificate, final: Problem | None = None) -> None:
        stated = statement_of(problem)
        net, self._optimum, self.sign = stated.net, optimum, -1 if stated.maximises else 1
        self.arc_count, self._hub = net.arc_count, net.node_count
        self._limited = limited = np.flatnonzero(~stated.node_capacity.is_unlimited())
        nodes, halves = np.arange(self._hub + 1), self._hub + 1 + np.arange(len(limited))
        root, sends = len(nodes) + len(halves), stated.is_source[limited]
        leaves_from, arrives_at = nodes.copy(), nodes.copy()
        leaves_from[limited[sends]], arrives_at[limited[~sends]] = halves[sends], halves[~sends]
        feeders = np.append(np.where(stated.is_sink, self._hub, root), root)
        self.tails = np.concatenate(
            [leaves_from[net.tails], feeders, np.where(sends, limited, halves), np.full(root, root)]
        )
        self.heads = np.concatenate(
            [arrives_at[net.heads], nodes, np.where(sends, halves, limited), np.arange(root)]
        )

        limits = [side for each in (problem, final or problem) for side in self._limits(statement_of(each))]
        is_limited = np.column_stack([~side.is_unlimited() for side in limits])
        self.is_limited, self.final_is_limited = is_limited[:, :2], is_limited[:, 2:]
        amounts, costs = [self._flows(stated), *limits], self._costs_and_prices(stated)
        (amount_arrays, self.scale), (cost_arrays, self.cost_scale) = aligned(amounts), aligned(costs)
        self.is_whole = not net.has_gains and all(map(_is_small, (*amount_arrays, *cost_arrays)))
        self.gain = np.ones(len(self.tails), np.int64)
        if not self.is_whole:
            self.scale = self.cost_scale = 1
            amount_arrays, cost_arrays = ([*map(_fractions, parts)] for parts in (amounts, costs))
            self.gain = _fractions(Vector.join([net.gain, Vector(self.gain[net.arc_count :])]))
        self.unit = self.scale * self.cost_scale
        self.flows, (self.cost, self.prices) = amount_arrays[0], cost_arrays
        self.bounds, self.final_bounds = map(np.column_stack, (amount_arrays[1:3], amount_arrays[3:]))

    def own_arc(self, node: int) -> int:
        return self.arc_count + node

    @property
    def hub_arc(self) -> int:
        return self.arc_count + self._hub

    def through_arc(self, node: int) -> int | None:
        place = int(np.searchsorted(self._limited, node))
        return self.hub_arc + 1 + place if node in self._limited[place : place + 1] else None

    def own_number(self, number: Number, scale: int = 1) -> Any:
        """The number times `scale`, in the type of this circulation's arrays. Infinity stays as it is."""
        if isinstance(number, float):
            return number
        if self.is_whole:
            return simplest(number * scale)
        return fraction_type()(number.numerator, number.denominator)

    def certificate(self, prices: Array) -> Certificate:
        """The first optimum's evidence, with these prices in place of its own."""
        through = slice(self.hub_arc + 1, self.hub_arc + 1 + len(self._limited))
        tolls = vector_of(prices[self.heads[through]] - prices[self.tails[through]], self.cost_scale)
        worth = vector_of(prices[: self._hub + 1], self.cost_scale)
        return replace(
            self._optimum,
            prices=worth[:-1] * self._price_sign,
            tolls=None if tolls.is_all(0) else tolls.placed(self._limited, self._hub),
            amount_price=None if self._optimum.amount_price is None else worth[-1],
        )

    def _limits(self, stated: Statement) -> tuple[Vector, Vector]:
        """An unlimited lower bound is minus infinity."""
        hub = Vector.of([np.inf if stated.amount is None else -stated.amount])
        halves = len(self._limited)
        fixed = Vector.full(self._hub + 1 + halves, 0)
        return (
            Vector.join([stated.lower, stated.least, hub, Vector.full(halves, np.inf), fixed]),
            Vector.join([stated.capacity, stated.most, hub, stated.node_capacity[self._limited], fixed]),
        )

    def _flows(self, stated: Statement) -> Vector:
        """The added arcs carry whatever makes each node balance."""
        net, flows = stated.net, self._optimum.flows
        assert flows is not None
        sent, received = flows.sum_by(net.tails, self._hub), (flows * net.gain).sum_by(net.heads, self._hub)
        own, through = sent - received, Vector.where(stated.is_source, sent, received)[self._limited]
        hub = Vector.of([own[stated.is_sink].total()])
        return Vector.join([flows, own, hub, through, Vector.full(self._hub + 1 + len(through), 0)])

    def _costs_and_prices(self, stated: Statement) -> list[Vector]:
        """The hub's price is what a unit that is delivered earns."""
        optimum, limited, costs = self._optimum, self._limited, stated.costs
        assert optimum.prices is not None
        self._price_sign = -1 if costs is None and not stated.maximises else 1
        prices, hub = optimum.prices * self._price_sign, -self.sign if costs is None else 0
        worth: Number | None = hub if stated.amount is None else optimum.amount_price
        worth = prices[int(np.argmax(stated.is_sink))] if worth is None else worth
        tolls = Vector.full(len(limited), 0) if optimum.tolls is None else optimum.tolls[limited]
        halves = prices[limited] + Vector.where(stated.is_source[limited], tolls, -tolls)
        prices = Vector.join([prices, Vector.of([worth]), halves])
        parts = [
            Vector.full(self.arc_count, 0) if costs is None else costs * self.sign,
            Vector.full(self._hub, 0),
            Vector.of([hub]),
            Vector.full(len(limited), 0),
            prices,
        ]
        return [Vector.join(parts), Vector.join([prices, Vector.of([0])])]


def _fractions(vector: Vector) -> Array:
    """Even whole numbers, so that `/` is exact. Columns repeat their values."""
    entries, fraction = vector.data.tolist(), fraction_type()
    if vector.data.dtype == object and vector.scale == 1:
        return np.fromiter(map(fraction, entries), object, len(entries))
    made = {entry: fraction(entry) / vector.scale for entry in set(entries)}
    return np.fromiter(map(made.get, entries), object, len(entries))


def number_of(entry: Any, scale: int = 1) -> Number:
    """An entry of a circulation's arrays, divided by `scale`, as one of Python's own numbers."""
    if isinstance(entry, float):
        return entry
    if scale != 1:
        return simplest(Fraction(entry, scale))
    return simplest(entry) if type(entry) is Fraction else as_number(entry)


def vector_of(entries: Array, scale: int) -> Vector:
    return as_vector(entries.tolist()) if entries.dtype == object else Vector(entries.copy(), scale)


def _is_small(entries: Array) -> bool:
    return entries.dtype == np.int64 and bool(np.abs(entries, dtype=np.float64).sum() < _SMALL)
