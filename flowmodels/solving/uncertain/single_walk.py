"""One end of a fuzzy value by a single walk from the loosest level, at a few pivots for each bend."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from threading import Lock

import numpy as np

from combinatorial.kernels.parametric.driver import Bend
from flowmodels.core.certificate import Status
from flowmodels.core.curve import Corners
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.problem import End, Problem
from flowmodels.core.result import Result, Stretch
from flowmodels.core.vector import Vector
from flowmodels.proof.checker import verify
from flowmodels.proof.circulation import Circulation, number_of, vector_of
from flowmodels.proof.curves import EndProof, WalkProof
from flowmodels.proof.flows import value_of
from flowmodels.proof.walks import WalkChecker, WalkError, moves_to_final
from flowmodels.solving.analysis.walks import walker_of
from flowmodels.solving.canonical import canonical
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.uncertain.parametric import Parametric

# Levels are fractions with a slope below the line. With larger ones, floats may take two levels for one.
_SAFE_SLOPE = 2**26
# A minimum cut often changes once or never, and then a walk costs more than it saves.
_SOLVES_BEFORE_A_WALK = 5
# Solves are compiled even for long integers, and so are the quicker way to a curve with few bends.
_SOLVES_BEFORE_A_WALK_IN_PYTHON = 20
# A result looks read-only, so threads may share it.
_replaying = Lock()


class Walked(Parametric):
    """For α from 0 to 1 or back. Where there is no walk to take, it solves one level after another."""

    @cached_property
    def _flow(self) -> Circulation | None:
        start = self.at(self._loosest)
        if start.status != Status.OPTIMAL or start.certificate is None:
            return None
        return Circulation(start.instance, start.certificate, self._scenario(self._tightest))

    @cached_property
    def _bends(self) -> list[Bend]:
        first = self.at(self._loosest).instance
        if first.has_cut and self._has_few_bends(_SOLVES_BEFORE_A_WALK):
            return []
        if (flow := self._flow) is None:
            return []
        has_long_integers = not (flow.is_whole or first.network.has_gains)
        if has_long_integers and self._has_few_bends(_SOLVES_BEFORE_A_WALK_IN_PYTHON):
            return []
        width, final = (bounds[:, 1] - bounds[:, 0] for bounds in (flow.bounds, flow.final_bounds))
        crossing = np.flatnonzero((final < 0) & flow.is_limited.all(axis=1)).tolist()
        stop = min((ratio(number_of(width[a]), number_of(width[a] - final[a])) for a in crossing), default=1)
        if stop == 0:
            return []
        moves, doing = moves_to_final(flow), f"tracing {self._job.series}"
        bends, _ = walker_of(flow).walk(*moves, flow.own_number(stop), math.inf, self._job.trace, doing)
        if flow.is_whole and np.abs(moves.lines[:, :, 1]).sum() > _SAFE_SLOPE:
            try:
                WalkChecker(flow, self._job.trace.tick).slopes(moves, bends, None)
            except WalkError:
                return []
        return bends

    def _has_few_bends(self, most_solves: int) -> bool:
        return self._search_pieces(most_solves) is not None

    @cached_property
    def _levels(self) -> list[Number]:
        """In the order of the walk."""
        levels = [0, *(number_of(bend.level) for bend in self._bends)]
        return [1 - level for level in levels] if self._loosest else levels

    @cached_property
    def feasible_range(self) -> tuple[Number, Number] | None:
        return (0, 1) if self._levels[-1] == self._tightest else self._search_feasible_range()

    @property
    def corners(self) -> Corners:
        if not self._bends or (flow := self._flow) is None:
            return super().corners
        first = self.at(self._loosest).value
        assert isinstance(first, Number)
        line = np.array([flow.own_number(first, flow.unit), 0], object)
        cost, values = flow.cost.astype(object) * flow.sign, [first]
        for bend in self._bends:
            priced = np.flatnonzero(flow.cost[bend.arcs])
            line += cost[bend.arcs[priced]].dot(bend.changes[priced])
            values.append(number_of(line[0] + line[1] * bend.level, flow.unit))
        return list(zip(self._levels, values, strict=True))[:: -1 if self._loosest else 1]

    @property
    def proof(self) -> EndProof:
        if not (self.feasible_range and self._bends):
            return super().proof
        optimum, other = (self.at(level).certificate for level in (self._loosest, self._last_infeasible))
        assert optimum is not None and other is not None
        return WalkProof(self._loosest, optimum, self._bends, (self._last_infeasible, other))

    def stretches(self, end: End) -> list[Stretch]:
        if not self._bends or self._flow is None:
            return super().stretches(end)
        replay = _Replay(self._flow, self._bends, self._scenario, self.at(self._loosest))
        ends = map(sorted, zip(self._levels, self._levels[1:], strict=False))
        found = [_WalkedStretch(end, start, stop, replay, place) for place, (start, stop) in enumerate(ends)]
        return [*found[:: -1 if self._loosest else 1]]


class _Replay:
    """The optimum in the middle of any piece of a walk. It goes on from the piece that was last asked for."""

    def __init__(
        self, flow: Circulation, bends: Sequence[Bend], scenario: Callable[[Number], Problem], start: Result
    ) -> None:
        self._flow, self._bends, self._scenario, self._start = flow, bends, scenario, start
        self._lines, self._prices = np.column_stack([flow.flows, flow.flows * 0]), flow.prices.copy()
        self._taken = 0

    def result(self, place: int, alpha: Number) -> Result:
        with _replaying:
            flows = (self._flows_after(place) + self._flows_after(place + 1)) * Fraction(1, 2)
            problem, found = self._scenario(alpha), self._flow.certificate(self._prices)
        found = replace(found, flows=flows, value=value_of(problem, flows))
        if problem.has_cut:
            found = canonical(Reduction(problem), found, acyclic=False)
        verify(problem, found, self._start.method)
        return replace(self._start, instance=problem, value=found.value, certificate=found, notes=())

    def _flows_after(self, count: int) -> Vector:
        flow, lines = self._flow, self._lines
        while self._taken != count:
            way = 1 if count > self._taken else -1
            bend = self._bends[min(self._taken, self._taken + way)]
            lines[bend.arcs] += way * bend.changes
            self._prices[bend.nodes] += way * bend.rises
            self._taken += way
        level, own = self._bends[count - 1].level if count else 0, lines[: flow.arc_count]
        if not flow.is_whole:
            return vector_of(own[:, 0] + own[:, 1] * level, 1)
        return Vector(own[:, 0].copy(), flow.scale) + Vector(own[:, 1].copy(), flow.scale) * level


class _WalkedStretch(Stretch):
    """Thousands of whole results would cost more than the curve, so each is made when first asked for."""

    def __init__(self, end: End, start: Number, stop: Number, replay: _Replay, place: int) -> None:
        vars(self).update(end=end, start=start, stop=stop, _replay=replay, _place=place)

    _replay: _Replay
    _place: int

    @cached_property
    def proof(self) -> Result:
        return self._replay.result(self._place, ratio(self.start + self.stop, 2))
