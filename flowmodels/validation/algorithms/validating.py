"""`validate`: many runs, and a minimal counterexample if one fails."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from time import monotonic
from typing import Any, NamedTuple

from flowmodels.core.display import Displayed
from flowmodels.core.errors import InputError, MethodError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, to_float
from flowmodels.core.problem import Problem
from flowmodels.core.public import checking_keywords
from flowmodels.models.table import state_problem
from flowmodels.solving.methods import method_for, renaming_notes
from flowmodels.solving.run import solve
from flowmodels.validation.algorithms.runner import Counterexample, Runner, Subject, optimum
from flowmodels.validation.algorithms.shrinking import shrink
from flowmodels.validation.algorithms.subjects import Algorithm, Declined, Direct, OwnMethod, Pickled, name_of
from flowmodels.validation.answers.rounding import finite_non_negative
from flowmodels.validation.networks.cases import DEFAULT_MOST_ARCS, Case, case_for
from flowmodels.validation.networks.features import Features, whole
from flowmodels.validation.networks.generation import generate

DEFAULT_RUNS = 300
DEFAULT_TIME_LIMIT = 3.0

_SHRINKING_SECONDS = 60
_NOT_ALONE = (
    "The algorithm passes this network when it is tried on it alone. "
    "So it keeps something from one call to the next, or it depends on chance or on time."
)


@dataclass(frozen=True, repr=False)
class Validation(Displayed):
    """What `validate` found. It is true if the algorithm passed, and printing it shows a report.

    Attributes
    ----------
    status
        "passed" or "failed".
    passed
        Whether the status is "passed".
    algorithm
        The name of the algorithm.
    runs
        How many networks were tried, up to the first on which it failed.
    seed
        The seed of those networks, or None if you gave your own.
    counterexample
        None if it passed. Otherwise it has the smallest failing `network` that was found, the `findings`
        that say what is wrong, the algorithm's `value` and `flows`, and the proved result as `reference`.
    shrunk_from
        How many arcs the counterexample had before it was made smaller.
    notes
        Further sentences about the runs.
    """

    status: str
    algorithm: str
    runs: int
    seed: int | None
    counterexample: Counterexample | None = None
    shrunk_from: int | None = None
    notes: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return self.status == "passed"

    @property
    def is_repeatable(self) -> bool:
        """Whether the counterexample fails by itself, without the runs before it."""
        return _NOT_ALONE not in self.notes

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"<Validation: {self.algorithm} {self.status}, {self.runs} runs>"


class Search(NamedTuple):
    """Of some runs: the first that failed, and how many before it a method declined."""

    failed: int | None = None
    declined: int = 0
    failure: Counterexample | None = None


@dataclass(frozen=True)
class Plan:
    """All that decides what each run does."""

    subject: Subject
    features: Features
    seed: int
    most_arcs: int
    time_limit: float | None
    tolerance: Number

    @staticmethod
    def of(
        subject: Subject, features: Features, seed: Any, arcs: Any, time_limit: Any, tolerance: Any
    ) -> "Plan":
        limit = None if time_limit is None else to_float(finite_non_negative("time_limit", time_limit))
        if limit == 0:
            raise InputError("time_limit must be above 0")
        return Plan(
            subject,
            features,
            whole("seed", seed, 0),
            whole("arcs", arcs, 1),
            limit,
            finite_non_negative("tolerance", tolerance),
        )

    def runner(self) -> Runner:
        return Runner(self.subject, self.time_limit, self.tolerance)

    def case(self, run: int) -> Case:
        return case_for(self.seed, run, self.features, self.most_arcs)


@checking_keywords
def validate(
    algorithm: Algorithm | str,
    *,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    arcs: int = DEFAULT_MOST_ARCS,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    tolerance: Any = 0,
    networks: Iterable[Network] | None = None,
    problem: str | None = None,
    lower_bounds: bool = False,
    gains: bool = False,
    supplies: bool = False,
    decimals: bool = False,
    huge: bool = False,
    unlimited: bool = False,
    infeasible: bool = False,
    simple: bool = False,
    negative: bool = False,
) -> Validation:
    """Try an algorithm on many networks, and find a small one on which it is wrong.

    Each answer is compared with the proved optimum. A pass is evidence, and not a proof.

    Parameters
    ----------
    algorithm
        A function that is called as `algorithm(network, source, sink)`, or a name from `methods()`. The
        function may return anything that `check` takes, such as the value or the flows in arc order.
    runs
        How many networks to try. Small ones come first.
    seed
        Another seed gives other networks.
    arcs
        The number of arcs in the largest network.
    time_limit
        Seconds for each network. The algorithm runs in a process of its own, so that it can be stopped.
        With None it runs in your process, where `print` and breakpoints work.
    tolerance
        By how much each number in an answer may be off.
    networks
        Your own networks, to try instead of generated ones. They are not made smaller.
    problem, lower_bounds, gains, supplies, decimals, huge, unlimited, simple, negative
        What the networks are like, as for `generate`.
    infeasible
        Make some of the networks infeasible. For those, the algorithm must return "infeasible".

    Returns
    -------
    Validation
        It is true if the algorithm passed. An exception, a crash or an endless loop counts as a failure.

    Raises
    ------
    InputError
        If an argument is wrong, or if the function cannot be sent to another process.
    MethodError
        If the named method does not apply to such networks.

    Examples
    --------
    >>> import flowmodels as fm
    >>> def all_that_can_leave(network, source, sink):
    ...     return sum(arc.capacity for arc in network.arcs if arc.tail == source)
    >>> validation = fm.validate(all_that_can_leave, time_limit=None)
    >>> validation.status, validation.counterexample.network.arc_count
    ('failed', 2)
    """
    features = Features.of(locals())
    if isinstance(algorithm, str):
        subject: Subject = own_method(algorithm, features)
    elif not callable(algorithm):
        raise InputError(f"expected a function or the name of a method, not {type(algorithm).__name__}")
    else:
        subject = Direct(name_of(algorithm), algorithm) if time_limit is None else Pickled.of(algorithm)
    plan = Plan.of(subject, features, seed, arcs, time_limit, tolerance)
    if networks is not None:
        listed = [networks] if isinstance(networks, Network) else networks
        return replay(plan, [state_problem(network, name=problem) for network in listed])
    return explore(plan, whole("runs", runs, 1))


def own_method(name: str, features: Features) -> OwnMethod:
    """Refused at once if it cannot handle what was asked for."""
    options: Any = vars(features) | {"problem": features.problem.name}
    sample = generate("random", arcs=100, **options)
    method_for(state_problem(sample), name)
    return OwnMethod(name)


def explore(plan: Plan, runs: int, advance: Callable[[], None] = lambda: None) -> Validation:
    with plan.runner() as runner:
        return conclude(plan, runner, runs, search(plan, runner, range(runs), advance))


def search(plan: Plan, runner: Runner, runs: range, advance: Callable[[], None] = lambda: None) -> Search:
    declined = 0
    for run in runs:
        try:
            if (failure := runner.failure(optimum(runner.instance(plan.case(run).problem())))) is not None:
                return Search(run, declined, failure)
        except Declined:
            declined += 1
        advance()
    return Search(None, declined)


def conclude(plan: Plan, runner: Runner, runs: int, found: Search) -> Validation:
    name = plan.subject.name
    notes = tuple(renaming_notes(name)) if isinstance(plan.subject, OwnMethod) else ()
    if found.declined:
        notes += (f"{name} does not apply to {found.declined:,} of the networks, so those were skipped.",)
    if found.failed is None or (failure := found.failure) is None:
        if found.declined == runs:
            raise MethodError(f"{name} applies to none of the networks")
        return Validation("passed", name, runs, plan.seed, notes=notes)
    case = plan.case(found.failed)
    smallest = _smallest(plan, runner, case, failure)
    if smallest is None:
        notes += (_NOT_ALONE,)
        smallest = replace(failure, reference=solve(failure.reference.instance, method="lp"))
    return Validation("failed", name, found.failed + 1, plan.seed, smallest, len(case.arcs), notes)


def replay(plan: Plan, problems: list[Problem]) -> Validation:
    """On given networks, as they are."""
    if not problems:
        raise InputError("there is no network to try")
    with plan.runner() as runner:
        for run, problem in enumerate(problems, 1):
            if problem.network.uncertainty != "crisp":
                raise InputError(
                    "an algorithm can only be validated on networks without intervals or fuzzy numbers"
                )
            named = problem.stated_network().altered(problem=problem.name)
            try:
                failure = runner.failure(solve(runner.instance(problem.with_network(named))))
            except Declined as refusal:
                raise MethodError(str(refusal)) from None
            if failure is not None:
                return Validation("failed", plan.subject.name, run, None, failure)
    return Validation("passed", plan.subject.name, len(problems), None)


def _smallest(plan: Plan, runner: Runner, case: Case, failure: Counterexample) -> Counterexample | None:
    """The same kind of failure on the smallest network found, seen again beside the LP's own optimum."""
    deadline = monotonic() + _SHRINKING_SECONDS
    is_hang, status = failure.kind == "timeout", failure.reference.status

    def fails(candidate: Case) -> bool:
        if monotonic() > deadline or (plan.features.simple and not candidate.is_simple):
            return False
        best = optimum(runner.instance(candidate.problem()))
        try:
            again = runner.failure(best, hasty=is_hang) if best.status == status else None
        except Declined:
            return False
        return again is not None and (again.kind, again.cause) == (failure.kind, failure.cause)

    for candidate in (shrink(case, fails), case):
        # A new process has nothing left over from other calls, but its first call would wait far longer.
        if not is_hang:
            runner.restart()
        if (again := runner.failure(solve(runner.instance(candidate.problem()), method="lp"))) is not None:
            return again
    return None
