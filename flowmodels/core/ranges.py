"""Supplies and demands that the optimiser may choose, within a range."""

import math
from dataclasses import dataclass
from typing import TypeAlias

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, decimal_text, exact, magnitude
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Fuzzy, Interval, bound_text, points


@dataclass(frozen=True, init=False, eq=False)
class Between:
    """A supply or a demand that the optimiser may choose, from `low` to `high`.

    An `Interval` is different: it is an amount that is not known, and that nobody can choose.

    Parameters
    ----------
    low, high
        The least and the greatest amount.

    Attributes
    ----------
    low, high
        The same two numbers, held exactly.

    Raises
    ------
    InputError
        If `low` is greater than `high`.

    Examples
    --------
    >>> import flowmodels as fm
    >>> road = [fm.Arc("mill", "shop", 20, cost=3)]
    >>> fm.min_cost_flow(fm.Network(road, supply={"mill": fm.Between(2, 9)}, demand={"shop": fm.FREE})).value
    6
    """

    low: Number
    high: Number

    def __init__(self, low: object, high: object) -> None:
        least = -math.inf if str(low).strip().lower() in ("-inf", "-infinity", "-∞") else exact(low)
        most = exact(high)
        if least > most or least == math.inf:
            raise InputError(f"the range from {_text(least)} to {_text(most)} is empty")
        object.__setattr__(self, "low", least)
        object.__setattr__(self, "high", most)

    def __neg__(self) -> "Between":
        return Between(-self.high, -self.low)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Between) and (self.low, self.high) == (other.low, other.high)

    def __hash__(self) -> int:
        return hash((self.low, self.high))

    def __str__(self) -> str:
        if self.high == math.inf:
            return "free" if self.low == -math.inf else f"at least {_text(self.low)}"
        return f"at most {_text(self.high)}" if self.low == 0 else f"{_text(self.low)} to {_text(self.high)}"

    def __repr__(self) -> str:
        if self.high == math.inf:
            return "FREE" if self.low == -math.inf else f"AtLeast({_text(self.low)})"
        low, high = _text(self.low), _text(self.high)
        return f"AtMost({high})" if self.low == 0 else f"Between({low}, {high})"


class AtMost(Between):
    """A supply or a demand that the optimiser may choose, from 0 to `high`.

    Parameters
    ----------
    high
        The greatest amount.

    Raises
    ------
    InputError
        If it is negative.

    Examples
    --------
    >>> import flowmodels as fm
    >>> road = [fm.Arc("mill", "shop", 20, cost=3)]
    >>> fm.min_cost_flow(fm.Network(road, supply={"mill": fm.AtMost(9)}, demand={"shop": 4})).flows
    [4]
    """

    def __init__(self, high: object) -> None:
        super().__init__(0, high)


class AtLeast(Between):
    """A supply or a demand that the optimiser may choose, from `low` upwards.

    Parameters
    ----------
    low
        The least amount.

    Raises
    ------
    InputError
        If it is not a number.

    Examples
    --------
    >>> import flowmodels as fm
    >>> road = [fm.Arc("mill", "shop", 20, cost=3)]
    >>> fm.min_cost_flow(fm.Network(road, supply={"mill": 9}, demand={"shop": fm.AtLeast(4)})).flows
    [9]
    """

    def __init__(self, low: object) -> None:
        super().__init__(low, math.inf)


FREE = Between(-math.inf, math.inf)
"""A node with this supply or demand has no balance: it may send or take any amount."""

Supply: TypeAlias = Number | Between
# Outside commodities and periods, an amount may also be unknown.
Amount: TypeAlias = Supply | Interval | Fuzzy


def as_range(value: object) -> Between | None:
    """The range that `value` is, or spells as "<=9", ">=4" or "free"."""
    if not isinstance(value, str):
        return value if isinstance(value, Between) else None
    text = value.strip().replace("≤", "<=").replace("≥", ">=")
    if text.startswith(("<=", ">=")):
        return AtMost(text[2:]) if text[0] == "<" else AtLeast(text[2:])
    if text.startswith(("<", ">")):
        raise InputError(f"{excerpt(text)!r} must include its own end: write {text[0]}=")
    return FREE if text.lower() == "free" else None


def net_supply(supply: Supply, demand: Supply) -> Supply:
    """What a node that has both must send."""
    if not isinstance(supply, Between) and not isinstance(demand, Between):
        return supply - demand
    sent, used = (side if isinstance(side, Between) else Between(side, side) for side in (supply, demand))
    return Between(sent.low - used.high, sent.high - used.low)


def net_amount(supply: Amount, demand: Amount) -> Amount:
    if not isinstance(supply, Interval | Fuzzy) and not isinstance(demand, Interval | Fuzzy):
        return net_supply(supply, demand)
    if supply != 0 and demand != 0:
        raise InputError("an uncertain supply or demand must be the node's only one; give the net amount")
    return supply if demand == 0 else -demand


def supply_words(supply: Amount) -> str:
    """Such as "a supply of 3", "a demand of at least 4" or "no balance"."""
    if isinstance(supply, Interval | Fuzzy):
        is_demand = points(supply)[0] < 0
        return f"a demand of {bound_text(-supply)}" if is_demand else f"a supply of {bound_text(supply)}"
    if not isinstance(supply, Between):
        return f"a {'demand' if supply < 0 else 'supply'} of {_text(magnitude(supply))}"
    if supply == FREE:
        return "no balance"
    return f"a demand of {-supply}" if supply.high <= 0 and supply.low < 0 else f"a supply of {supply}"


def _text(number: Number) -> str:
    return "-inf" if number == -math.inf else decimal_text(number)
