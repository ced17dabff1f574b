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
    """The trades that give the most of one currency.

    Attributes
    ----------
    target
        That currency.
    amount
        How much of it they give. It is `math.inf` if a profitable cycle has no limit.
    trades
        Each is a named tuple `(sell, buy, sold, bought)`. There are none if the amount is infinite.
    arbitrage
        The cycles of currencies whose trades return more than went in.
    """

    target: Hashable
    amount: Number
    trades: tuple[Trade, ...]
    arbitrage: tuple[tuple[Hashable, ...], ...]

    def _lines(self) -> Iterator[str]:
        if self.amount == math.inf:
            yield f"The trades can give any amount of {self.target}."
        else:
            yield f"The trades give at most {show(self.amount)} {self.target}."
        yield from (f"Arbitrage: {' → '.join(map(str, cycle))}." for cycle in self.arbitrage)
        for trade in self.trades:
            yield f"  sell {show(trade.sold)} {trade.sell} for {show(trade.bought)} {trade.buy}"


def currency_conversion(holdings: Any, offers: Any, target: Hashable) -> Conversion:
    """The most of one currency that your holdings can be turned into.

    All trades happen at the same moment. So a profitable cycle is used up to its limits, even if you hold
    nothing to start it with.

    Parameters
    ----------
    holdings
        Maps currencies to the amounts that you have.
    offers
        A list of `(sell, buy, rate)`. A fourth entry is the most that may be sold.
    target
        The currency that you want.

    Returns
    -------
    Conversion
        It has the `amount` and the `trades`.

    Raises
    ------
    InputError
        If an offer or an amount is wrong, or a currency is not in any offer.

    Examples
    --------
    >>> import flowmodels as fm
    >>> offers = [("USD", "EUR", 0.9, 60), ("USD", "EUR", 0.8)]
    >>> fm.recipes.currency_conversion({"USD": 100}, offers, "EUR").amount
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
