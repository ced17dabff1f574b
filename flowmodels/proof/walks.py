"""Is this the optimum all the way, as some bounds move along lines in a parameter t?

A walk starts from an optimum at t = 0, and gives each flow as a line in t. Each step changes some of those
lines and some prices, and only what changes is checked again:

- The changes balance at each node, so the flows balance for every t.
- An arc whose reduced cost is not 0 lies on the line of its bound, so the flows' cost is a bound for every t.
- That bound meets the last step's at the last step's level.
- Each line is within its bounds at the first and the last level that it is used for, and so at those between.

So the bound of each step is reached at its own level and at the one before, and is the optimum between them.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from flowmodels.core.vector import Array, Mask
from flowmodels.proof.checker import reject
from flowmodels.proof.circulation import Circulation
from flowmodels.proof.faults import Fault

# Called between steps with what is being done. It may raise, to stop a long check.
Tick: TypeAlias = Callable[[str], None] | None

_LARGEST = 2**60
# A flow uses up the slack below its upper bound, and adds to that above its lower bound.
_SIDES = np.array([1, -1])


class Moves(NamedTuple):
    """New bounds for these arcs. `lines` holds the start and the slope of the lower one and of the upper."""

    arcs: Array
    lines: Array
    is_limited: Mask


class Step(Protocol):
    """`changes` are added to the lines of the flows on `arcs`, and `rises` to the prices of `nodes`."""

    @property
    def level(self) -> Any: ...
    @property
    def arcs(self) -> Array: ...
    @property
    def changes(self) -> Array: ...
    @property
    def nodes(self) -> Array: ...
    @property
    def rises(self) -> Array: ...


class WalkError(Exception):
    def __init__(self, fault: Fault) -> None:
        self.fault = fault


@contextmanager
def rejecting(answer: str) -> Iterator[None]:
    try:
        yield
    except WalkError as error:
        reject(iter([error.fault]), answer)


def moves_to_final(flow: Circulation) -> Moves:
    """Bounds reach the final ones at t = 1."""
    _require((flow.is_limited == flow.final_is_limited).all(), Fault("shape", "a limit is not always finite"))
    slopes = flow.final_bounds - flow.bounds
    arcs = np.flatnonzero((slopes[:, 0] != 0) | (slopes[:, 1] != 0))
    return Moves(arcs, np.stack([flow.bounds[arcs], slopes[arcs]], axis=-1), flow.is_limited[arcs])


class WalkChecker:
    """Of all the walks from one optimum. It raises `WalkError` at the first fault."""

    def __init__(self, flow: Circulation, tick: Tick = None) -> None:
        self._flow, self._tick, self._root = flow, tick, len(flow.prices) - 1
        ends = np.append(flow.tails, flow.heads)
        order = np.argsort(ends.astype(np.uint16) if self._root < 2**16 else ends, kind="stable")
        self._incident, self._degrees = order % len(flow.tails), np.bincount(ends)
        self._ends_of_lists = self._degrees.cumsum()
        self._dearest = max(int(np.abs(flow.cost).max()), 1) if flow.is_whole else 0
        self._everything = np.arange(len(flow.tails))
        # For each arc and each side, the line of the slack that is left. With no limit it is always 1.
        self._slack = np.zeros((len(flow.tails), 2, 2), flow.flows.dtype)
        self._signs = flow.is_limited * _SIDES
        self._slack[:, :, 0] = np.where(flow.is_limited, (flow.flows[:, None] - flow.bounds) * _SIDES, 1)
        self._is_on_bound, self._prices = self._slack[:, :, 0] == 0, flow.prices.copy()
        self._first_slack, self._first_on_bound = self._slack.copy(), self._is_on_bound.copy()
        self._size = self._first_size = self._largest(self._slack)
        self._check_slack(self._slack, 0)
        self._check_prices(self._everything)

    def slopes(
        self, moves: Moves, steps: Sequence[Step], blocked: tuple[Array, Array] | None, end: Any = 0
    ) -> list[Any]:
        """The slope of the cost up to each step's level. If that is short of `end`, `blocked` shows why."""
        level, slope, signs = 0, 0, self._signs[moves.arcs]
        slopes: list[Any] = []
        touched = np.concatenate([moves.arcs, *(step.arcs for step in steps)])
        touched = touched if len(touched) < len(self._slack) else self._everything
        try:
            self._move(moves)
            for step in steps:
                if self._tick is not None:
                    self._tick(f"checking the curve: {len(slopes):,} of {len(steps):,} pieces")
                is_exact = step.level == math.inf if isinstance(step.level, float) else True
                _require(is_exact and step.level > level, _NOT_RISING)
                slope += self._take(step, level, () if slopes else (moves.arcs,))
                slopes.append(slope)
                level = step.level
            self._check_slack(self._slack.take(touched, axis=0), level)
            if level < end:
                _require(blocked is not None and self._is_blocked(*blocked, level), _NOT_BLOCKED)
        finally:
            self._slack[touched] = self._first_slack.take(touched, 0)
            self._is_on_bound[:] = self._first_on_bound
            self._signs[moves.arcs], self._prices[:], self._size = signs, self._flow.prices, self._first_size
        return slopes

    def _move(self, moves: Moves) -> None:
        slack, signs = -moves.lines, moves.is_limited * _SIDES
        slack[:, :, 0] += self._flow.flows[moves.arcs, None]
        slack *= signs[:, :, None]
        slack[:, :, 0] += signs == 0
        self._signs[moves.arcs], self._size = signs, max(self._size, self._largest(slack))
        self._set_slack(moves.arcs, slack, 0)

    def _set_slack(self, arcs: Array, slack: Array, level: Any) -> None:
        self._slack[arcs], is_zero = slack, np.logical_not(slack)
        self._is_on_bound[arcs] = is_zero[:, :, 0] & is_zero[:, :, 1]
        self._check_slack(slack, level)

    def _take(self, step: Step, last_level: Any, also: tuple[Array, ...]) -> Any:
        """Returns how much the slope of the cost changes."""
        flow, arcs, changes = self._flow, step.arcs, step.changes
        is_valid = changes.shape == (len(arcs), 2) and changes.dtype == step.rises.dtype == flow.flows.dtype
        is_in_order = not len(arcs) or (arcs[0] >= 0 and not np.count_nonzero(arcs[1:] <= arcs[:-1]))
        _require(is_valid and is_in_order, _MALFORMED)
        before, size = self._slack.take(arcs, axis=0), self._largest(changes)
        self._check_slack(before, last_level)
        self._size += size
        nodes = step.nodes.astype(np.intp)
        prices = self._prices.take(nodes) + step.rises
        _require(self._size + self._largest(prices) < _LARGEST, _MALFORMED)
        self._set_slack(
            arcs, before + changes[:, None] * self._signs.take(arcs, axis=0)[:, :, None], step.level
        )

        if size * self._dearest * len(arcs) > _LARGEST:
            changes = changes.astype(object)
        tails, heads = flow.tails.take(arcs), flow.heads.take(arcs)
        for change in (changes[:, 0], changes[:, 1]):
            excess = np.zeros(self._root + 1, changes.dtype)
            np.subtract.at(excess, tails, change)
            np.add.at(excess, heads, change if flow.is_whole else change * flow.gain.take(arcs))
            _require(not np.count_nonzero(excess[:-1]), _UNBALANCED)
        start, slope = flow.cost.take(arcs).dot(changes).tolist()
        _require(start * last_level.denominator + slope * last_level.numerator == 0, _JUMPS)

        self._prices[nodes] = prices
        self._check_prices(np.concatenate([arcs, self._arcs_at(nodes), *also]))
        return slope

    def _check_slack(self, slack: Array, level: Any) -> None:
        """At an infinite level only the slopes count."""
        above, below = (1, 0) if isinstance(level, float) else (level.numerator, level.denominator)
        if not (above and below):
            is_outside = slack[:, :, 0 if below else 1] < 0
        elif not self._flow.is_whole:
            # Long fractions are much quicker to compare than to add.
            is_outside = slack[:, :, 0] < slack[:, :, 1] * -level
        else:
            kind = np.int64 if (self._size + 1) * (above + below) < _LARGEST else object
            is_outside = slack.reshape(-1, 2).dot(np.array((below, above), kind)) < 0
        _require(not np.count_nonzero(is_outside), _OUTSIDE)

    def _check_prices(self, arcs: Array) -> None:
        """The reduced cost is what is paid less what is earned."""
        at_tails, earned = self._at_ends(self._prices, arcs)
        paid, is_on_bound = at_tails + self._flow.cost.take(arcs), self._is_on_bound.take(arcs, axis=0)
        is_wrong = ((paid > earned) > is_on_bound[:, 0]) | ((paid < earned) > is_on_bound[:, 1])
        _require(self._prices[self._root] == 0 and not np.count_nonzero(is_wrong), _NOT_PROVED)

    def _is_blocked(self, nodes: Array, weights: Array, level: Any) -> bool:
        """Weighted by the differences of any prices, all flows that balance have the sum 0 (Farkas)."""
        _require(weights.dtype == self._prices.dtype and self._largest(weights) < _LARGEST, _MALFORMED)
        prices = np.zeros_like(self._prices)
        prices[nodes] = weights
        arcs = _each_once(self._arcs_at(nodes))
        differences = np.subtract(*self._at_ends(prices, arcs))
        arcs, differences = arcs[differences != 0], differences[differences != 0]
        sides = (differences < 0).astype(np.intp)
        if prices[self._root] != 0 or not len(arcs) or not self._signs[arcs, sides].all():
            return False
        # The sum can fall below that of the present flows by no more than this line.
        start, slope = np.abs(differences).astype(object).dot(self._slack[arcs, sides])
        return bool(slope < 0 and start + slope * level <= 0)

    def _at_ends(self, prices: Array, arcs: Array) -> tuple[Array, Array]:
        """What a unit that enters each arc is worth at its tail, and at its head."""
        flow = self._flow
        at_tails, at_heads = prices.take(flow.tails.take(arcs)), prices.take(flow.heads.take(arcs))
        return at_tails, at_heads if flow.is_whole else flow.gain.take(arcs) * at_heads

    def _arcs_at(self, nodes: Array) -> Array:
        if not len(nodes):
            return nodes
        degrees = self._degrees.take(nodes)
        ends = degrees.cumsum()
        if 2 * ends[-1] > len(self._slack) and self._flow.is_whole:
            return self._everything
        places = (self._ends_of_lists.take(nodes) - ends).repeat(degrees) + np.arange(ends[-1])
        return self._incident.take(places) if self._flow.is_whole else _each_once(self._incident.take(places))

    def _largest(self, numbers: Array) -> int:
        """Of the numbers that 64 bits must hold."""
        return int(np.abs(numbers).view(np.uint64).max()) if self._flow.is_whole and numbers.size else 0


_MALFORMED = Fault("shape", "a step must list each arc once, in order, with exact numbers of a usable size")
_NOT_RISING = Fault("shape", "the levels of the steps do not rise")
_OUTSIDE = Fault("capacity", "a flow is outside its bounds")
_UNBALANCED = Fault("conservation", "a change of the flows does not balance")
_JUMPS = Fault("bound", "the value jumps between two steps")
_NOT_PROVED = Fault("bound", "the prices hold an arc at a bound that its flow is not at")
_NOT_BLOCKED = Fault("bound", "nothing shows that no flow exists after the last step")


def _each_once(arcs: Array) -> Array:
    return np.flatnonzero(np.bincount(arcs))


def _require(holds: object, fault: Fault) -> None:
    if not holds:
        raise WalkError(fault)
