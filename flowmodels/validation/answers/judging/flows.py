"""Lays the rows of an answer on the network's arcs, parallel arcs included."""

import heapq
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, ratio, to_float
from flowmodels.core.vector import Vector
from flowmodels.validation.answers.claims import ARC_DATA, Entry, Flows, Mistake
from flowmodels.validation.answers.names import Names, Pair
from flowmodels.validation.answers.rounding import allowances


class Flow(NamedTuple):
    """Each arc's amount may be off by its `error`. With a `doubt`, the rows may be meant for other arcs."""

    amounts: Vector
    error: Vector
    doubt: str | None = None


class Load(NamedTuple):
    amount: Number
    error: Number = 0
    row: Entry = Entry(())


def errors_of(amounts: Sequence[Number], network: Network, tolerance: Number) -> list[Number]:
    capacity = network.capacity.crisp
    return allowances(amounts, tolerance, ratio(capacity.magnitude, capacity.scale))


def flow_of_rows(claim: Flows, names: Names, tolerance: Number) -> Flow:
    """The network is crisp. An arc that is not listed carries exactly 0."""
    amounts = [row.amount for row in claim.rows] if claim.amounts is None else claim.amounts
    errors = errors_of(amounts, names.network, tolerance)
    if claim.amounts is not None or _in_arc_order(claim.rows, names):
        return Flow(Vector.of(amounts), Vector.of(errors))
    listed: dict[Pair, list[Load]] = defaultdict(list)
    sheet = FlowSheet(names)
    for load in map(Load, amounts, errors, claim.rows):
        if load.row.arcs:
            sheet.add(names.arc_of(load.row), load)
        else:
            listed[names.pair(load.row.nodes)].append(load)
    for pair, loads in listed.items():
        back, amount = pair[::-1], loads[0].amount
        opposite = sum(load.amount for load in listed.get(back, ()))
        is_turned = len(loads) == 1 and amount < 0 and back in names.between and not names.is_signed(pair)
        if is_turned and opposite == -amount:
            continue  # A skew-symmetric matrix says each flow twice.
        if is_turned and opposite == 0 and pair in names.between:
            sheet.spread(names.between[back], Load(-amount, loads[0].error))
        elif names.oriented(pair) != pair and len(loads) == 1 and opposite == 0:
            share = ratio(1, sheet.common_gain(names.between[back]))
            sheet.spread(names.between[back], Load(-amount * share, loads[0].error * share))
        elif names.oriented(pair) != pair and len(loads) == 1 and opposite == -amount:
            continue
        elif any(load.amount for load in loads) or (pair in names.between and opposite >= 0):
            sheet.assign(pair, loads)
    return sheet.flow()


def _in_arc_order(rows: Sequence[Entry], names: Names) -> bool:
    if len(rows) != (network := names.network).arc_count:
        return False
    texts = np.array(list(map(str, network.nodes)), dtype=object)
    pairs = list(zip(texts[network.tails], texts[network.heads], strict=True))
    if any(row.arcs not in ((), (arc,)) for arc, row in enumerate(rows)):
        return False
    if any(tuple(map(str, row.nodes)) != pair for row, pair in zip(rows, pairs, strict=True)):
        return False
    distinct = set(pairs)
    negative = (arc for arc, row in enumerate(rows) if row.amount < 0 and pairs[arc][::-1] in distinct)
    if not all(names.is_signed(names.ends(arc)) for arc in negative):
        return False
    return len(distinct) == len(pairs) or all(
        field not in row.facts or number_key(row.facts[field]) in (None, number_key(column[arc]))
        for field, column in data_of(network).items()
        for arc, row in enumerate(rows)
    )


def data_of(network: Network) -> dict[str, Sequence[Any]]:
    """As the user stated it."""
    stated = network.columns.as_stated()
    return {field: getattr(stated, field.replace(" ", "_")) for field in ARC_DATA}


def number_key(number: object) -> str | None:
    """The same for a number and for the float that a spreadsheet makes of it."""
    return f"{to_float(number):.13g}" if isinstance(number, Number) else None


class FlowSheet:
    """The flow on each arc, as it is filled in."""

    def __init__(self, names: Names) -> None:
        self.names, self.network = names, names.network
        self.lower, self.capacity = names.network.lower.crisp.tolist(), names.network.capacity.crisp.tolist()
        # Of a profit, the negative.
        self.cost = (names.network.cost * (-1 if names.network.maximize else 1)).tolist()
        # On these, it cannot be worked out how a total is shared among parallel arcs.
        self.is_particular = (
            (names.network.fixed_cost > 0) | (names.network.min_if_used > 0) | bool(names.network.commodities)
        )
        self.amounts: list[Number] = [0] * len(self.lower)
        self.errors: list[Number] = [0] * len(self.lower)
        self.doubt: str | None = None

    def flow(self) -> Flow:
        return Flow(Vector.of(self.amounts), Vector.of(self.errors), self.doubt)

    def add(self, arc: int, load: Load) -> None:
        self.amounts[arc] += load.amount
        self.errors[arc] += load.error

    def assign(self, pair: Pair, loads: list[Load]) -> None:
        """A row for each of some parallel arcs; or one row for all that it does not tell apart."""
        joining = self.names.joining(pair)
        for arcs, own in self._told_apart(joining, loads):
            if len(own) > len(arcs):
                there = "is only one such arc" if len(arcs) == 1 else f"are only {len(arcs)} such arcs"
                raise Mistake(f"{self.names.text(pair)} is listed {len(own)} times, but there {there}")
            if len(own) == 1 and (len(arcs) == 1 or not self._names_capacity(own[0], arcs)):
                self.spread(arcs, own[0])
                continue
            for arc, load in self._matched(arcs, [*own, *[Load(0)] * (len(arcs) - len(own))]).items():
                self.add(arc, load)

    def _told_apart(self, arcs: list[int], loads: list[Load]) -> Iterator[tuple[list[int], list[Load]]]:
        """Groups of arcs and of rows that agree in the data that the rows repeat."""
        columns = {}
        for field, column in data_of(self.network).items() if len(arcs) > 1 else ():
            stated = [number_key(load.row.facts.get(field)) for load in loads]
            if None not in stated and set(stated) <= set(true := [number_key(column[arc]) for arc in arcs]):
                columns[field] = (true, stated)
        groups: dict[Hashable, tuple[list[int], list[Load]]] = defaultdict(lambda: ([], []))
        for place, arc in enumerate(arcs):
            groups[tuple(true[place] for true, _ in columns.values())][0].append(arc)
        for place, load in enumerate(loads):
            groups[tuple(stated[place] for _, stated in columns.values())][1].append(load)
        return (group for group in groups.values() if group[1])

    def _names_capacity(self, load: Load, arcs: list[int]) -> bool:
        return number_key(load.row.facts.get("capacity")) == number_key(self.capacity[arcs[0]])

    def _matched(self, arcs: list[int], loads: list[Load]) -> dict[int, Load]:
        """As cheaply as their total allows, or else within the bounds, or else by size."""
        bounds = {arc: (self.lower[arc], self.capacity[arc]) for arc in arcs}
        if len({self.network.gain[arc] for arc in arcs}) > 1 or self.is_particular[arcs].any():
            in_order = dict(zip(arcs, loads, strict=True))
            fits = all(
                bounds[a][0] - x.error <= x.amount <= bounds[a][1] + x.error for a, x in in_order.items()
            )
            found = in_order if fits else self._within(bounds, loads)
            self.doubt = self.doubt or (found and self._which_arc(arcs)) or None
            return found or in_order
        cheapest = self._shares(arcs, sum(load.amount for load in loads))
        used = [self.cost[arc] for arc in arcs if cheapest[arc] > self.lower[arc]]
        # Arcs cheaper than the dearest one in use must be full, and dearer ones at their lower bounds.
        dearest = max(used, default=min(self.cost[arc] for arc in arcs))
        optimal = {arc: bounds[arc] if self.cost[arc] == dearest else (cheapest[arc],) * 2 for arc in arcs}
        by_size = zip(sorted(arcs, key=self.capacity.__getitem__), sorted(loads, key=_amount), strict=True)
        return self._within(optimal, loads) or self._within(bounds, loads) or dict(by_size)

    def _within(self, ranges: Mapping[int, tuple[Number, ...]], loads: list[Load]) -> dict[int, Load] | None:
        """An arc for each load, if there is a way.

        The largest load goes first. Of the arcs that can hold it, it takes the one with the highest lower
        bound, since every smaller load that fits there fits the others too.
        """
        waiting, matched = sorted(ranges, key=lambda arc: ranges[arc][1]), {}
        large_enough: list[tuple[Number, Number, int]] = []
        for load in sorted(loads, key=lambda load: load.amount + load.error, reverse=True):
            while waiting and ranges[waiting[-1]][1] >= load.amount - load.error:
                arc = waiting.pop()
                heapq.heappush(large_enough, (-ranges[arc][0], self.cost[arc], arc))
            if not large_enough or -large_enough[0][0] > load.amount + load.error:
                return None
            matched[heapq.heappop(large_enough)[2]] = load
        return matched

    def spread(self, arcs: list[int], load: Load) -> None:
        """A total over parallel arcs. Its error goes to the arcs that would change with it."""
        if len(arcs) == 1:
            self.add(arcs[0], load)
            return
        if load.amount:
            self.common_gain(arcs)
            self.doubt = self._which_arc(arcs) if self.is_particular[arcs].any() else self.doubt
        less, shares, more = (self._shares(arcs, load.amount + step * load.error) for step in (-1, 0, 1))
        for arc, share in shares.items():
            self.add(arc, Load(share, max(more[arc] - share, share - less[arc])))

    def _shares(self, arcs: list[int], total: Number) -> dict[int, Number]:
        """Lower bounds first, then the cheapest arcs, and anything left on the last."""
        shares = {arc: min(self.lower[arc], 0) for arc in sorted(arcs, key=self.cost.__getitem__)}
        total -= sum(shares.values())
        for limit in (self.lower, self.capacity):
            for arc, share in shares.items():
                extra = max(min(total, limit[arc] - share), 0)
                shares[arc], total = share + extra, total - extra
        shares[next(reversed(shares))] += total
        return shares

    def common_gain(self, arcs: Sequence[int]) -> Number:
        if len({self.network.gain[arc] for arc in arcs}) > 1:
            raise InputError(self._which_arc(arcs))
        return self.network.gain[arcs[0]]

    def _which_arc(self, arcs: Sequence[int]) -> str:
        columns = data_of(self.network)
        fields = (
            field
            for field in ("gain", "fixed cost", "min if used")
            if len({columns[field][arc] for arc in arcs}) > 1
        )
        text = f"it matters which of the arcs {self.network.arc_name(arcs[0])} is meant"
        advice = "give every arc a row, in the network's order"
        field = next(fields, None)
        return (
            f"{text}: {advice}"
            if field is None
            else f"{text}, as they differ in {field}: {advice}, or add a column {field!r}"
        )


def _amount(load: Load) -> Number:
    return load.amount
