"""One run: the algorithm's answer to a network, beside the proved optimum."""

import math
from dataclasses import dataclass
from typing import TypeAlias

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.problem import Problem
from flowmodels.core.public import Documented
from flowmodels.core.result import Result, Value
from flowmodels.core.vector import Vector
from flowmodels.solving.job import Job, new_trace
from flowmodels.solving.methods import METHODS, method_for
from flowmodels.solving.pipeline import checked
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.run import solve
from flowmodels.validation import isolation
from flowmodels.validation.algorithms import calling
from flowmodels.validation.algorithms.calling import Reply, Trouble
from flowmodels.validation.algorithms.programs import Program, numbered
from flowmodels.validation.algorithms.subjects import Algorithm, Declined, Function
from flowmodels.validation.answers.claims import Answer
from flowmodels.validation.answers.judging.problems.choice import judged

Subject: TypeAlias = Function | Program

_LOADING_SECONDS = 120
# A first call may import and compile, so it gets this many time limits more.
_FIRST_CALL_EXTRA = 3
# For the other process to interrupt a loop by itself, before it is killed.
_GRACE_SECONDS = 1.0
_LEAST_HASTY_SECONDS = 0.1
_READABLE_UP_TO_ARCS = 200


@dataclass(frozen=True)
class Counterexample(Documented):
    """A network, and how an algorithm fails on it.

    Attributes
    ----------
    network, source, sink
        The problem on which it fails.
    kind
        "wrong" for a wrong value, and "suboptimal" or "invalid" for a wrong flow. The other kinds are
        "unreadable", "exception", "crash", "timeout" and "memory".
    findings
        A sentence for each mistake.
    value, flows
        What the algorithm answered.
    reference
        The proved `Result`.
    detail
        A traceback, or what a program printed.
    """

    kind: str
    findings: tuple[str, ...]
    reference: Result
    value: Value = None
    flows: Vector | None = None
    detail: str = ""
    cause: str = ""

    @property
    def network(self) -> Network:
        return self.reference.network

    @property
    def source(self) -> object:
        return next(iter(self.reference.sources), None)

    @property
    def sink(self) -> object:
        return next(iter(self.reference.sinks), None)


def optimum(problem: Problem) -> Result:
    """Proved like any other. On a small network, Dinic's algorithm is much quicker than the LP."""
    net = problem.network
    is_plain = problem.has_cut and net.arc_count <= _READABLE_UP_TO_ARCS
    if not is_plain:
        return solve(problem)
    job = Job(METHODS["dinic"], method_for, new_trace())
    return checked(problem, job, job.method.attempt(Reduction(problem), job).certificate)


class Runner:
    """Keeps the algorithm's process between runs. With no time limit, a function runs in this process."""

    def __init__(self, subject: Subject, time_limit: float | None, tolerance: Number) -> None:
        self.subject, self.time_limit, self.tolerance = subject, time_limit, tolerance
        self._process: isolation.Isolated | None = None
        self._here: Algorithm | None = None
        self._slowest: float | None = None

    def __enter__(self) -> "Runner":
        return self

    def __exit__(self, *_: object) -> None:
        self.restart()

    def restart(self) -> None:
        if self._process is not None:
            self._process.close()
        self._process = None

    def instance(self, problem: Problem) -> Problem:
        """The problem in the names that the algorithm sees."""
        return numbered(problem) if isinstance(self.subject, Program) else problem

    def failure(self, best: Result, *, hasty: bool = False) -> Counterexample | None:
        """None if the algorithm is right. `hasty` takes far more than its usual time for a hang."""
        outcome, seconds = self._reply(best.instance, self._limit(hasty))
        if isinstance(outcome, Answer):
            self._slowest = max(seconds, self._slowest or 0)
            return self._judged(outcome, best)
        if outcome.kind == "declined":
            raise Declined(outcome.text)
        text = outcome.text.replace("the time limit", f"the time limit of {self.time_limit or 0:g} s")
        return Counterexample(outcome.kind, (text,), best, detail=outcome.detail, cause=outcome.cause)

    def _judged(self, answer: Answer, best: Result) -> Counterexample | None:
        try:
            judge = judged(answer.claims, best, self.tolerance)
        except InputError as error:
            return Counterexample("unreadable", (str(error),), best)
        if not (findings := judge.concluded()):
            return None
        texts = tuple(finding.text for finding in findings)
        return Counterexample(findings[0].kind, texts, best, judge.value, judge.flow and judge.flow.amounts)

    def _limit(self, hasty: bool) -> float:
        limit = math.inf if self.time_limit is None else self.time_limit
        usual = limit / 40 if self._slowest is None else self._slowest
        return min(limit, _LEAST_HASTY_SECONDS + 10 * usual) if hasty else limit

    def _reply(self, problem: Problem, limit: float) -> Reply:
        if isinstance(self.subject, Program):
            return self.subject.run(problem, limit)
        if self.time_limit is not None:
            return self._isolated_reply(self.subject, problem, limit)
        self._here = self._here or calling.loaded(self.subject)
        return calling.call(self._here, problem)

    def _isolated_reply(self, subject: Function, problem: Problem, limit: float) -> Reply:
        if self._process is None:
            self._process = _started(subject)
            limit *= 1 + _FIRST_CALL_EXTRA
        try:
            reply: Reply = self._process.call(
                calling.call_loaded,
                problem,
                limit,
                limit=limit + _GRACE_SECONDS,
                memory=isolation.MEMORY_LIMIT,
            )
        except isolation.Lost as lost:
            self._process = None
            return Reply(Trouble(lost.kind, str(lost)))
        return reply


def _started(subject: Function) -> isolation.Isolated:
    process = isolation.Isolated()
    try:
        complaint = process.call(calling.load, subject, limit=_LOADING_SECONDS, memory=isolation.MEMORY_LIMIT)
    except isolation.Lost as lost:
        complaint = f"while it was being loaded: {lost}"
    if complaint is not None:
        process.close()
        raise InputError(f"{subject.name}: {complaint}")
    return process
