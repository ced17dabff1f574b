"""Lays the rows or the paths of an answer on the network's arcs."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise, permutations
from typing import NamedTuple, TypeAlias

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.vector import Vector
from flowmodels.validation.answers.answer import Answer, Entry, Mistake
from flowmodels.validation.answers.rounding import allowances

Pair: TypeAlias = tuple[int, int]

_MOST_PERMUTED = 7


class Flow(NamedTuple):
    """Each arc's amount may be off by its `error`."""

    amounts: Vector
    error: Vector


class _Load(NamedTuple):
    amount: Number
    error: Number
    row: Entry | None = None


class Arcs:
    """A network's arcs, looked up by the names of their ends."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.between: dict[Pair, list[int]] = {}
        for arc, pair in enumerate(zip(network.tails.tolist(), network.heads.tolist(), strict=True)):
            self.between.setdefault(pair, []).append(arc)

    def pair(self, nodes: Sequence[Hashable]) -> Pair:
        return node_named(self.network, nodes[0]), node_named(self.network, nodes[1])

    def ends(self, arc: int) -> Pair:
        if not 0 <= arc < self.network.arc_count:
            raise Mistake(f"there is no arc {arc}: arcs count from 0 to {self.network.arc_count - 1}")
        return int(self.network.tails[arc]), int(self.network.heads[arc])

    def name(self, pair: Pair) -> str:
        return " → ".join(str(self.network.nodes[node]) for node in pair)

    def joining(self, pair: Pair) -> list[int]:
        if pair not in self.between:
            opposite = f", only {self.name(pair[::-1])}" * (pair[::-1] in self.between)
            raise Mistake(f"there is no arc {self.name(pair)}{opposite}")
        return self.between[pair]


def node_named(network: Network, name: Hashable) -> int:
    try:
        return network.index(name)
    except InputError as error:
        raise Mistake(str(error)) from None


def flow_of(answer: Answer, network: Network, tolerance: Number) -> Flow:
    """`network` is crisp."""
    entries = answer.rows if answer.rows is not None else answer.paths or ()
    amounts = [entry.amount for entry in entries] if answer.amounts is None else answer.amounts
    errors = allowances(
        amounts, tolerance, ratio(network.capacity.crisp.magnitude, network.capacity.crisp.scale)
    )
    if answer.amounts is not None or (answer.rows is not None and _in_arc_order(answer.rows, network)):
        return Flow(Vector.of(amounts), Vector.of(errors))
    sheet = _Sheet(network, tolerance)
    if answer.rows is not None:
        sheet.add_rows(list(map(_Load, amounts, errors, entries)))
    else:
        sheet.add_paths(entries, errors)
    return Flow(Vector.of(sheet.amounts), Vector.of(sheet.errors))


def _in_arc_order(rows: Sequence[Entry], network: Network) -> bool:
    if len(rows) != network.arc_count:
        return False
    names = np.array(list(map(str, network.nodes)), dtype=object)
    pairs = list(zip(names[network.tails], names[network.heads], strict=True))
    if any(tuple(map(str, row.nodes)) != pair for row, pair in zip(rows, pairs, strict=True)):
        return False
    return len(set(pairs)) == len(pairs) or all(_describes(row, network, arc) for arc, row in enumerate(rows))


def _describes(row: Entry | None, network: Network, arc: int) -> bool:
    traits = (row and row.traits) or {}
    return all(
        getattr(network, name)[arc] == value for name, value in traits.items() if isinstance(value, Number)
    )


class _Sheet:
    """The flow on each arc, as it is filled in."""

    def __init__(self, network: Network, tolerance: Number) -> None:
        self.network, self.arcs = network, Arcs(network)
        self.amounts: list[Number] = [0] * network.arc_count
        self.errors: list[Number] = [tolerance] * network.arc_count

    def add_rows(self, loads: Sequence[_Load]) -> None:
        listed: dict[Pair, list[_Load]] = defaultdict(list)
        for load in loads:
            assert load.row is not None
            listed[self.arcs.pair(load.row.nodes)].append(load)
        for pair, group in listed.items():
            back = pair[::-1]
            # On a two-way arc, people write a negative flow for the other direction.
            if len(group) == 1 and group[0].amount < 0 and back in self.arcs.between and back not in listed:
                self._spread(back, _Load(-group[0].amount, group[0].error))
            elif pair in self.arcs.between or any(load.amount for load in group):
                self._assign(pair, group)

    def _assign(self, pair: Pair, loads: list[_Load]) -> None:
        """A row for each of some parallel arcs; or one row for them all, unless it says which it means."""
        arcs = self.arcs.joining(pair)
        if len(loads) > len(arcs):
            there = "one such arc" if len(arcs) == 1 else f"{len(arcs)} such arcs"
            raise Mistake(f"{self.arcs.name(pair)} is listed {len(loads)} times, but there is only {there}")
        described = [
            [arc for arc in arcs if _describes(load.row, self.network, arc)] or arcs for load in loads
        ]
        if len(loads) == 1 and len(described[0]) > 1:
            self._spread(pair, loads[0])
            return
        if len(arcs) > _MOST_PERMUTED:
            self._spread(pair, _Load(sum(load.amount for load in loads), sum(load.error for load in loads)))
            return
        if len(loads) < len(arcs):
            for options in described:
                self._common_gain(pair, options)
        # Where gains differ, moving a flow to a cheaper arc would change what arrives.
        is_same_gain = len({self.network.gain[arc] for arc in arcs}) == 1

        def misfit(order: tuple[int, ...]) -> tuple[int, int, Number]:
            placed = dict(zip(order, loads, strict=True))
            return (
                sum(arc not in options for arc, options in zip(order, described, strict=True)),
                sum(not self._fits(arc, placed.get(arc, _Load(0, 0))) for arc in arcs),
                sum(load.amount * self.network.cost[arc] for arc, load in placed.items() if is_same_gain),
            )

        for arc, load in zip(min(permutations(arcs, len(loads)), key=misfit), loads, strict=True):
            self.amounts[arc], self.errors[arc] = load.amount, load.error

    def _fits(self, arc: int, load: _Load) -> bool:
        lower, capacity = self.network.lower.crisp[arc], self.network.capacity.crisp[arc]
        return lower <= load.amount + load.error and load.amount - load.error <= capacity

    def _spread(self, pair: Pair, load: _Load) -> None:
        """A total over parallel arcs: lower bounds first, then the cheapest, and any surplus on the last."""
        net, left = self.network, load.amount
        arcs = sorted(self.arcs.joining(pair), key=net.cost.__getitem__)
        if left:
            self._common_gain(pair, arcs)
        for limit in (net.lower.crisp, net.capacity.crisp):
            for arc in arcs:
                filled = max(self.amounts[arc], min(self.amounts[arc] + left, limit[arc]))
                left, self.amounts[arc] = left - (filled - self.amounts[arc]), filled
        self.amounts[arcs[-1]] += left
        self.errors[arcs[-1]] = max(self.errors[arcs[-1]], load.error)

    def _common_gain(self, pair: Pair, arcs: Sequence[int]) -> Number:
        if len({self.network.gain[arc] for arc in arcs}) > 1:
            raise InputError(
                f"the arcs {self.arcs.name(pair)} differ in gain, so it matters which one is meant: "
                "give each a row, in the network's order"
            )
        return self.network.gain[arcs[0]]

    def add_paths(self, paths: Sequence[Entry], errors: Sequence[Number]) -> None:
        """A path may cross an arc backwards, undoing flow, as augmenting paths do."""
        totals: dict[Pair, _Load] = defaultdict(lambda: _Load(0, 0))
        for path, error in zip(paths, errors, strict=True):
            share: Number = 1
            if path.arcs and len(path.arcs) != len(path.nodes) - 1:
                raise Mistake(f"a path of {len(path.nodes)} nodes lists {len(path.arcs)} arcs")
            for place, nodes in enumerate(pairwise(path.nodes)):
                hop = self.arcs.pair(nodes)
                pair, gain = self._crossed(hop, path.arcs[place] if path.arcs else None)
                entering = share if pair == hop else ratio(share, gain)
                share = share * gain if pair == hop else entering
                amount = path.amount * (entering if pair == hop else -entering)
                if path.arcs:
                    self.amounts[path.arcs[place]] += amount
                    self.errors[path.arcs[place]] += error * entering
                else:
                    totals[pair] = _Load(totals[pair].amount + amount, totals[pair].error + error * entering)
        self._cancel_opposites(totals)
        for pair, load in totals.items():
            self._spread(pair, load)

    def _crossed(self, hop: Pair, arc: int | None) -> tuple[Pair, Number]:
        """The ends and the gain of the arc that a hop runs along or against."""
        if arc is None:
            pair = hop[::-1] if hop not in self.arcs.between and hop[::-1] in self.arcs.between else hop
            return pair, self._common_gain(pair, self.arcs.joining(pair))
        if (pair := self.arcs.ends(arc)) not in (hop, hop[::-1]):
            raise Mistake(f"arc {arc} is {self.arcs.name(pair)}, not {self.arcs.name(hop)}")
        return pair, self.network.gain[arc]

    def _cancel_opposites(self, totals: dict[Pair, _Load]) -> None:
        """Beside an opposite arc, a hop may have meant undoing: so it did, as far as that is possible."""
        net = self.network
        for pair in totals:
            both = (pair, pair[::-1])
            if pair[0] >= pair[1] or both[1] not in totals:
                continue
            sides = [self.arcs.between[side] for side in both]
            if any(net.gain[arc] != 1 or net.cost[arc] < 0 for arcs in sides for arc in arcs):
                continue
            spare = min(
                totals[side].amount - sum(net.lower.crisp[arc] for arc in arcs)
                for side, arcs in zip(both, sides, strict=True)
            )
            error = sum(totals[side].error for side in both)
            for side in both:
                totals[side] = _Load(totals[side].amount - max(spare, 0), error)
