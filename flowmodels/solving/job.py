"""One request to solve: its method, its options, and what it keeps between scenarios."""

import copy
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from combinatorial.trace import Trace
from flowmodels.core.deadline import seconds_to_deadline
from flowmodels.core.errors import TimeLimitError
from flowmodels.core.numbers import Number, non_negative, to_float
from flowmodels.core.problem import Problem
from flowmodels.lp.solver import LpSolver
from flowmodels.solving.methods import Method, method_for

_progress: ContextVar[Callable[[str], None] | None] = ContextVar("progress", default=None)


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


@dataclass(frozen=True)
class Job:
    """`exact` forbids the fall back to floats that large gain networks otherwise get.

    `lean` is off for solves whose flows nobody will see, which may then keep their needless parts.
    """

    method: Method
    trace: Trace
    alpha: Number | None = None
    tolerance: Number = 0
    inner: str | None = None
    via: str | None = None
    exact: bool = False
    lean: bool = True
    _solvers: dict[object, LpSolver] = field(default_factory=dict)

    def lp(self, series: object) -> LpSolver:
        """Problems of one series differ only in their bounds, so each starts from the last one's basis."""
        if series not in self._solvers:
            self._solvers[series] = LpSolver(self.trace, lean=self.lean)
        return self._solvers[series]

    def aside(self, problem: Problem, method: str = "auto") -> "Job":
        """A job on the same clock, whose steps and operations are not this method's."""
        trace = copy.copy(self.trace)
        trace.recording, trace.counts = False, type(trace.counts)()
        return Job(method_for(problem, method), trace, self.alpha, exact=True)
