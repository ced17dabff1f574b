"""Every method that applies, beside the LP optimum."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, overload

from flowmodels.core.certificate import Status
from flowmodels.core.display import Displayed
from flowmodels.core.errors import MethodError, ProofError, TimeLimitError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, magnitude
from flowmodels.core.problem import Problem
from flowmodels.core.public import Documented
from flowmodels.core.question import Allowance
from flowmodels.core.result import Result, Value, distance
from flowmodels.core.uncertain import Interval
from flowmodels.models.table import state_problem
from flowmodels.solving.engines import COMPILED_FROM_ARCS
from flowmodels.solving.methods import METHODS, RENAMED, Method, method_for, renaming_notes
from flowmodels.solving.run import Options, solve
from flowmodels.validation.answers.start import read_start

DEFAULT_TIME_LIMIT = 10.0


@dataclass(frozen=True)
class Row(Documented):
    """The run of one method in a comparison.

    Attributes
    ----------
    method, guarantee
        The name of the method, and whether it is "exact", a "heuristic" or an "estimate".
    status
        The status of its result. If it gave no answer, this is "skipped" or "stopped". If its proof was
        false, it is "rejected".
    value
        The value that it found.
    agrees
        Whether that is the proved optimum. It is `None` if the method gave no answer.
    gap
        How far the value is from the optimum.
    counts, seconds
        How many operations of each kind the method made, and how long it took.
    note
        A remark, such as why the method was skipped.
    result
        Its whole `Result`, if it gave one.
    """

    method: str
    guarantee: str
    status: str
    value: Value = None
    agrees: bool | None = None
    gap: Number | None = None
    counts: Mapping[str, int] = field(default_factory=dict)
    seconds: float | None = None
    note: str = ""
    result: Result | None = field(default=None, repr=False)

    @property
    def failed(self) -> bool:
        """A heuristic's gap is information; an exact method's is a failure, as is any invalid proof."""
        return self.status == "rejected" or (self.guarantee == "exact" and self.agrees is False)


@dataclass(frozen=True, repr=False)
class Comparison(Displayed, Sequence[Row]):
    """What `compare` found: a row for each method. Printing it shows a table.

    Find a row by its position or by the name of its method, as in `comparison["dinic"]`.

    Attributes
    ----------
    agrees
        True unless an exact method missed the optimum, or a proof was false. A heuristic may differ.
    methods
        Each `Row`.
    reference
        The proved `Result` that the methods were compared with.
    """

    reference: Result
    methods: tuple[Row, ...]

    @property
    def agrees(self) -> bool:
        return not any(row.failed for row in self.methods)

    def __len__(self) -> int:
        return len(self.methods)

    @overload
    def __getitem__(self, index: int | str) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Row, ...]: ...
    def __getitem__(self, index: int | str | slice) -> Row | tuple[Row, ...]:
        if isinstance(index, str):
            return {row.method: row for row in self.methods}[RENAMED.get(index, index)]
        return self.methods[index]

    def __repr__(self) -> str:
        return f"<Comparison: {len(self)} methods, {'no' if self.agrees else 'some'} exact method disagrees>"


def compare(
    network: Network,
    source: Any = None,
    sink: Any = None,
    *,
    problem: str | None = None,
    allow: Allowance | None = None,
    amount: Any = None,
    maximize: bool = False,
    methods: Iterable[str] | None = None,
    alpha: Any = None,
    start: Any = None,
    via: Iterable[str] = (),
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Comparison:
    """Solve one problem by several methods, and compare each answer with that of the linear program.

    Parameters
    ----------
    network, source, sink, problem, allow, amount, maximize, alpha
        The question, as for `solve`.
    methods
        Names from `methods()`. The default is every method that applies and is quick enough for this size.
    start
        A flow to begin from, as for `solve`. Methods that cannot begin from a flow are skipped.
    via
        "pulp", "pyomo" or both, to solve the linear program through those libraries too.
    time_limit
        Seconds for each method, or None for no limit. A method that takes longer is stopped.

    Returns
    -------
    Comparison
        A row for each method.

    Raises
    ------
    InputError
        If the question is not valid.
    MethodError
        If a method that you name is unknown, or does not apply to the problem.
    TimeLimitError
        If no optimum to compare with is found in time.

    Examples
    --------
    >>> import flowmodels as fm
    >>> comparison = fm.compare(fm.read("example:pipes"), methods=["dinic", "edmonds-karp"])
    >>> comparison.agrees, comparison["dinic"].value
    (True, 24)
    """
    instance = state_problem(network, source, sink, problem, allow=allow, amount=amount, maximize=maximize)
    names = [] if methods is None else _as_list(methods)
    named = None if methods is None else [method_for(instance, name) for name in names]
    options: Options = {"alpha": alpha, "time_limit": time_limit}
    start = None if start is None else read_start(start, instance)
    reference, first_rows = _reference(instance, options)
    rows = [*first_rows]
    rows += [_run(instance, METHODS["lp"], reference, {**options, "via": name}) for name in _as_list(via)]
    for method in _candidates(instance) if named is None else dict.fromkeys(named):
        if method.name in (row.method for row in first_rows):
            continue
        if named is None and method.most_arcs is not None and network.arc_count > method.most_arcs:
            note = f"too slow above {method.most_arcs:,} arcs"
            rows.append(Row(method.name, method.guarantee, "skipped", note=note))
        elif start is not None and not method.takes_start:
            rows.append(Row(method.name, method.guarantee, "skipped", note="cannot begin from a given flow"))
        else:
            rows.append(_run(instance, method, reference, {**options, "start": start}))
    for old in RENAMED.keys() & names:
        (note,) = renaming_notes(old)
        rows = [replace(row, note=row.note or note) if row.method == RENAMED[old] else row for row in rows]
    return Comparison(reference, tuple(rows))


def _as_list(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _reference(problem: Problem, options: Options) -> tuple[Result, list[Row]]:
    """The LP's optimum; or, where HiGHS runs out of time, the proved optimum of the fastest method."""
    try:
        result = solve(problem, **(options | Options(method="lp")))
    except TimeLimitError:
        if method_for(problem, "auto").name == "lp":
            raise
        result = solve(problem, **options)
        return result, [_stopped("lp", "exact", options), _row("exact", result, result)]
    return result, [_row("exact", result, result)]


def _candidates(problem: Problem) -> Iterator[Method]:
    """Methods made for gains or for fuzzy numbers are left out where the network has none."""
    net = problem.network
    for method in METHODS.values():
        is_relevant = net.has_gains if method.gains else net.uncertainty == "fuzzy"
        if method.obstacle(problem) is not None or (method.guarantee == "estimate" and not is_relevant):
            continue
        # Compiling a kernel would take far longer than everything else on a small network.
        if method.readable or ((net.has_gains or not method.gains) and net.arc_count >= COMPILED_FROM_ARCS):
            yield method


def _run(problem: Problem, method: Method, reference: Result, options: Options) -> Row:
    name = f"lp-{options['via']}" if "via" in options else method.name
    try:
        return _row(method.guarantee, solve(problem, **(options | Options(method=method.name))), reference)
    except TimeLimitError:
        return _stopped(name, method.guarantee, options)
    except MethodError as error:
        return Row(name, method.guarantee, "skipped", note=str(error).partition(";")[0])
    except ProofError as error:
        return Row(name, method.guarantee, "rejected", agrees=False, note=str(error))


def _stopped(name: str, guarantee: str, options: Options) -> Row:
    limit = options["time_limit"]
    return Row(name, guarantee, "stopped", seconds=limit, note=f"reached the time limit of {limit} s")


def _row(guarantee: str, result: Result, reference: Result) -> Row:
    same_value = result.value == reference.value
    gap = 0 if same_value and result.value is not None else distance(result.value, reference.value)
    if gap is not None and (tolerance := result.tolerance or reference.tolerance):
        ends = reference.value if isinstance(reference.value, Interval) else [reference.value]
        same_value = gap <= 2 * tolerance * max(magnitude(end) for end in ends if isinstance(end, Number))
    estimates_optimum = result.status == Status.ESTIMATE and reference.status == Status.OPTIMAL
    agrees = same_value and (result.status == reference.status or estimates_optimum)
    return Row(
        result.method,
        guarantee,
        result.status,
        result.value,
        agrees,
        gap,
        result.counts,
        result.seconds,
        result=result,
    )
