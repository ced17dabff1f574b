"""One request to solve: its method, its options, and what it keeps between scenarios."""

import copy
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias

from combinatorial.outcome import Outcome
from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate
from flowmodels.core.deadline import seconds_to_deadline
from flowmodels.core.errors import TimeLimitError
from flowmodels.core.evidence import Path
from flowmodels.core.numbers import Number, non_negative, to_float
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.lp.solver import Solver
from flowmodels.solving.reduction import Reduction

Algorithm: TypeAlias = Callable[..., Outcome]

_progress: ContextVar[Callable[[str], None] | None] = ContextVar("progress", default=None)


class CannotHandleError(Exception):
    """The method has met something, named in the message, that it cannot handle."""


@dataclass(frozen=True)
class Start:
    """An amount for each of the user's arcs. It has been read, and if the user stated it, checked.

    `zeros` are the cells of a tableau in which a 0 is written. `prices` are an earlier optimum's, one
    for each node, and `proof` is its certificate if that still stands. Only an earlier result with gains
    may be in floats, and only an earlier result may be infeasible.
    """

    flows: Vector
    zeros: tuple[tuple[int, int], ...] = ()
    prices: Vector | None = None
    proof: Certificate | None = None


@dataclass(frozen=True)
class Attempt:
    """What a method claims, not yet checked. `stand_in` is the method that ran instead of it."""

    certificate: Certificate
    is_canonical: bool = False
    routes: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    stand_in: str | None = None


class Engine(Protocol):
    @property
    def name(self) -> str: ...

    def attempt(self, reduction: Reduction, job: "Job") -> Attempt: ...


@dataclass(frozen=True)
class Job:
    """`choose` finds a method by name. `exact` forbids the floats that large networks with gains get.

    `shows_flows` is off for solves whose flows nobody will see, which may then keep their needless parts.
    Problems of one `series` differ only in their bounds, so the LP of each starts from the last one's basis.
    """

    method: Engine
    choose: Callable[[Problem, str], Engine]
    trace: Trace
    alpha: Number | None = None
    tolerance: Number = 0
    inner: Algorithm | None = None
    via: str | None = None
    exact: bool = False
    shows_flows: bool = True
    series: str = ""
    start: Start | None = None
    _solvers: dict[str, Solver] = field(default_factory=dict)

    @property
    def lp_solver(self) -> Solver:
        if self.series not in self._solvers:
            self._solvers[self.series] = Solver(self.trace)
        return self._solvers[self.series]

    def subproblem(self, problem: Problem, method: str = "auto") -> "Job":
        """An exact job on the same clock, whose steps and operations are not counted as this method's."""
        trace = copy.copy(self.trace)
        trace.recording, trace.counts = False, type(trace.counts)()
        return Job(self.choose(problem, method), self.choose, trace, self.alpha, exact=True)


@contextmanager
def reporting_progress(report: Callable[[str], None]) -> Iterator[None]:
    """Within this block, long work says what it is doing to `report`."""
    token = _progress.set(report)
    try:
        yield
    finally:
        _progress.reset(token)


@contextmanager
def clocked(work: str) -> Iterator[None]:
    try:
        yield
    except TimeoutError:
        raise TimeLimitError(f"{work} reached the time limit without an answer") from None


def new_trace(*, steps: bool = False, time_limit: float | None = None) -> Trace:
    seconds = math.inf if time_limit is None else to_float(non_negative("time_limit", time_limit))
    return Trace(steps=steps, time_limit=min(seconds, seconds_to_deadline()), progress=_progress.get())
