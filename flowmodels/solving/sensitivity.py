"""How an optimum answers to each arc's capacity. Every figure is the result of proved optima."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from operator import index
from typing import overload

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.curve import CapacityCurve
from flowmodels.core.display import Displayed
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Vector, as_position
from flowmodels.proof.prices import terms
from flowmodels.solving.all_cuts import cut_arcs
from flowmodels.solving.job import Job, clocked, new_trace
from flowmodels.solving.methods import method_for
from flowmodels.solving.parametric import Parametric
from flowmodels.solving.pipeline import solve_crisp

_SERIES = "the value against a capacity"


@dataclass(frozen=True)
class ArcWorth:
    """Each added unit of capacity improves the optimum by `more`, for up to `more_range` units. Each unit
    taken away worsens it by `less`, for up to `less_range`; `less` is `None` if no flow survives any cut.
    """

    arc: int
    more: Number
    more_range: Number
    less: Number | None
    less_range: Number


def sensitivity(result: Result, *, time_limit: float | None = None) -> "Sensitivity":
    """What each capacity is worth to an optimal result. Figures are worked out when first asked for.

    An uncertain result is analysed at the end that its flows show, and a cheapest maximum flow with its
    amount held fixed. `time_limit` applies to all the work together.
    """
    if not isinstance(result, Result) or result.status != Status.OPTIMAL:
        found = f"one that is {result.status}" if isinstance(result, Result) else type(result).__name__
        raise InputError(f"sensitivity needs an optimal result, not {found}")
    problem = result.shown.instance
    if problem.extension is not None:
        raise InputError(f"sensitivity is not supported with {problem.extension}")
    trace = new_trace(time_limit=time_limit)
    job = Job(method_for(problem, "auto"), method_for, trace, exact=True, shows_flows=False, series=_SERIES)
    with clocked("the sensitivity analysis"):
        return Sensitivity(result.shown if result.tolerance is None else solve_crisp(problem, job), job)


class Sensitivity(Displayed, Sequence[ArcWorth]):
    """An `ArcWorth` for each arc, by position."""

    def __init__(self, result: Result, job: Job) -> None:
        proof = result.certificate
        assert proof is not None and proof.flows is not None and proof.value is not None
        self.result, self._job, self._problem = result, job, result.instance
        self._flows, self._value, self._sign = (
            proof.flows,
            proof.value,
            1 if result.instance.maximises else -1,
        )
        priced = terms(result.instance, proof)
        self._priced = set(priced.arcs[priced.at_capacity].tolist())
        self._curves: dict[int, CapacityCurve] = {}
        self._losses: dict[int, Number | None] = {}

    def __len__(self) -> int:
        return len(self._flows)

    @overload
    def __getitem__(self, arc: int) -> ArcWorth: ...
    @overload
    def __getitem__(self, arc: slice) -> list[ArcWorth]: ...
    def __getitem__(self, arc: int | slice) -> ArcWorth | list[ArcWorth]:
        if isinstance(arc, slice):
            return [self[position] for position in range(len(self))[arc]]
        arc = range(len(self))[as_position(arc)]
        curve, capacity = self.curve(arc), self._problem.network.capacity.crisp[arc]
        if capacity == math.inf:
            return ArcWorth(arc, 0, math.inf, 0, math.inf)
        pieces: list[tuple[Number, Number, Number]] = [
            (x0, x1, ratio(y1 - y0, x1 - x0)) for (x0, y0), (x1, y1) in pairwise(curve.points)
        ]
        pieces.append((curve.points[-1][0], math.inf, curve.final_slope))
        stop, more = next((stop, slope) for _, stop, slope in pieces if stop > capacity)
        start, less = next(
            ((start, slope) for start, _, slope in pieces[::-1] if start < capacity), (capacity, None)
        )
        more_range = stop if stop == math.inf else ratio(stop - capacity, 1)
        return ArcWorth(
            arc,
            ratio(more, self._sign),
            more_range,
            None if less is None else ratio(less, self._sign),
            ratio(capacity - start, 1),
        )

    @property
    def in_every_cut(self) -> tuple[int, ...] | None:
        """The arcs in every optimal cut; `None` with gains or costs, which have no cuts."""
        return None if self._cut_arcs is None else self._cut_arcs[0]

    @property
    def in_some_cut(self) -> tuple[int, ...] | None:
        return None if self._cut_arcs is None else self._cut_arcs[1]

    def curve(self, arc: int) -> CapacityCurve:
        """The optimum as a function of this arc's capacity."""
        arc = self._position(arc)
        if arc not in self._curves:
            with clocked("the sensitivity analysis"):
                self._curves[arc] = self._trace_curve(arc)
        return self._curves[arc]

    def loss(self, arc: int) -> Number | None:
        """By how much the optimum worsens without this arc; `None` if no flow is then feasible."""
        arc = self._position(arc)
        if arc not in self._losses:
            value = self._value if self._flows[arc] == 0 else self._value_without(arc)
            self._losses[arc] = None if value is None else ratio(self._value - value, self._sign)
        return self._losses[arc]

    def most_vital(self, count: int = 5) -> list[tuple[int, Number | None]]:
        """The arcs whose loss hurts most, with that loss, worst first."""
        net = self._problem.network
        bounded_by_flow = self._problem.maximises and not net.has_gains and net.lower.is_all(0)
        worst: list[tuple[Number, int]] = []
        for arc in sorted(np.flatnonzero(self._flows > 0).tolist(), key=lambda arc: -self._flows[arc]):
            if bounded_by_flow and len(worst) >= count > 0 and self._flows[arc] <= -worst[-1][0]:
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

    def _position(self, arc: int) -> int:
        if not isinstance(arc, int | np.integer) or not 0 <= arc < len(self):
            raise InputError(f"an arc is a position from 0 to {len(self) - 1}, not {arc!r}")
        return index(arc)

    def _value_without(self, arc: int) -> Number | None:
        problem = _with_capacity(self._problem, arc, 0, lower=0)
        with clocked("the sensitivity analysis"):
            self._job.trace.tick(f"solving without each arc: {len(self._losses)} so far")
            return _value_of(solve_crisp(problem, self._job))

    def _trace_curve(self, arc: int) -> CapacityCurve:
        lower, flow = self._problem.network.lower.crisp[arc], self._flows[arc]
        if arc not in self._priced and flow == lower:
            return CapacityCurve(((lower, self._value),), 0)
        # These prices ignore the capacity, so no more of it than the flow uses is worth anything.
        scenario = partial(_with_capacity, self._problem, arc)
        final_slope = self._final_slope(arc) if arc in self._priced else 0
        far, known = flow, self.result
        while (traced := Parametric(scenario, far, lower, self._job, _SERIES)).line(
            known
        ).slope != final_slope:
            far = (far + 2) ** 2
            known = traced.at(far)
        traced.results[far] = known
        return CapacityCurve.from_corners(traced.corners, final_slope)

    def _final_slope(self, arc: int) -> Number:
        """What one unit earns when only unlimited arcs can help it."""
        slope = _value_of(solve_crisp(_with_capacity(self._problem.recession_cone(), arc, 1), self._job))
        assert slope is not None
        return slope


def _value_of(result: Result) -> Number | None:
    return None if result.certificate is None else result.certificate.value


def _with_capacity(problem: Problem, arc: int, capacity: Number, lower: Number | None = None) -> Problem:
    """The stated network is changed, so that the checker still reads the rest of it for itself."""
    net, is_changed = problem.stated, np.arange(problem.stated.arc_count) == arc

    def changed(bounds: Bounds, bound: Number | None) -> Bounds:
        if bound is None:
            return bounds
        if bounds.widths is None:
            return Bounds.from_points(Vector.where(is_changed, bound, bounds.crisp))
        return Bounds([Vector.where(is_changed, bound, corner) for corner in bounds.corners], bounds.widths)

    stated = net.altered(capacity=changed(net.capacity, capacity), lower=changed(net.lower, lower))
    return replace(problem, stated=stated)
