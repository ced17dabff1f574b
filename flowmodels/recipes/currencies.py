"""Currency conversion: a flow whose gains are exchange rates."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from flowmodels.core.arcs import Arc
from flowmodels.core.numbers import Number, exact, show
from flowmodels.recipes import inputs
from flowmodels.recipes.answer import Answer, carried, optimum, source_to_sink
from flowmodels.recipes.nodes import terminals_beside
from flowmodels.recipes.prices import with_marginal_gains


class Trade(NamedTuple):
    sell: Hashable
    buy: Hashable
    sold: Number
    bought: Number


@dataclass(frozen=True, eq=False)
class Conversion(Answer):
    """`arbitrage` is the cycles of trades that return more than went in.

    If one of them has no limit, `amount` is infinite and there are no `trades`.
    """

    target: Hashable
    amount: Number
    trades: tuple[Trade, ...]
    arbitrage: tuple[tuple[Hashable, ...], ...]

    def _lines(self) -> Iterator[str]:
        if self.amount == math.inf:
            yield f"There is no limit to the {self.target} that can be had."
        else:
            yield f"The most that can be had is {show(self.amount)} {self.target}."
        yield from (f"Arbitrage: {' → '.join(map(str, cycle))}." for cycle in self.arbitrage)
        for trade in self.trades:
            yield f"  sell {show(trade.sold)} {trade.sell} for {show(trade.bought)} {trade.buy}"


def currency_conversion(holdings: Any, offers: Any, target: Hashable) -> Conversion:
    """The most of `target` that `holdings`, a mapping of currencies to amounts, can be turned into.

    An offer is (sell, buy, rate), and then perhaps the most that may be sold. The trades settle together,
    so a profitable cycle is used up to its limits even if there is nothing to start it with.

    >>> currency_conversion({"USD": 100}, [("USD", "EUR", 0.9, 60), ("USD", "EUR", 0.8)], "EUR").amount
    86
    """
    held = {
        name: inputs.number(amount, f"the holding of {name}")
        for name, amount in inputs.entries(holdings, "holdings")
    }
    arcs = [_offer(*row) for row in inputs.rows(offers, "offers", "(sell, buy, rate[, limit])", [3, 4])]
    traded = {target} & held.keys() | {name for arc in arcs for name in (arc.tail, arc.head)}
    for what, name in (("target", target), *(("holdings", name) for name in held)):
        inputs.require_known(name, traded, what, "currencies on offer")
    # The target is not itself the sink, which could sell what it does not have.
    source, sink = terminals_beside(traded)
    arcs += [*(Arc(source, name, amount) for name, amount in held.items()), Arc(target, sink, math.inf)]
    result = with_marginal_gains(source_to_sink(arcs, terminals=(source, sink)))
    trades = tuple(
        Trade(arc.tail, arc.head, flow, exact(flow * arc.gain))
        for arc, flow in carried(result)
        if arc.tail != source and arc.head != sink
    )
    cycles = (
        path.nodes for path in result.ray or result.paths if path.is_cycle and path.delivered > path.flow
    )
    return Conversion(
        result, target, math.inf if result.ray else optimum(result), trades, tuple(dict.fromkeys(cycles))
    )


def _offer(sell: Hashable, buy: Hashable, rate: object, limit: object = math.inf) -> Arc:
    most = inputs.number(limit, f"the limit from {sell} to {buy}", unlimited=True)
    return Arc(sell, buy, most, gain=inputs.positive(rate, f"the rate from {sell} to {buy}"))
