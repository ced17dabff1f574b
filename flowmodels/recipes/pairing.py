"""Pairing two groups: matching, binary assignment and the dancing problem."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flowmodels.core.arcs import Arc
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.result import Result
from flowmodels.recipes import inputs
from flowmodels.recipes.answer import (
    Answer,
    comma_list,
    flows_between,
    on_source_side,
    optimum,
    solved,
    source_to_sink,
)
from flowmodels.recipes.nodes import SINK, SOURCE, nodes_for
from flowmodels.recipes.prices import with_marginal_costs

Pair = tuple[Hashable, Hashable]
_SIDES = ("left", "right")


@dataclass(frozen=True, eq=False)
class Matching(Answer):
    """The largest set of pairs, and two proofs that there is no larger one.

    Attributes
    ----------
    pairs
        Maps each name on the left that has a partner to that partner.
    unmatched
        The names on the left that have none.
    cover
        Names on the left, and names on the right. Every allowed pair has one of them, and there are only as
        many of them as there are `pairs`.
    crowded, contested
        The names in `crowded` can choose only from those in `contested`, which are too few.
    """

    pairs: dict[Hashable, Hashable]
    unmatched: tuple[Hashable, ...]
    cover: tuple[tuple[Hashable, ...], tuple[Hashable, ...]]
    crowded: tuple[Hashable, ...]
    contested: tuple[Hashable, ...]

    def _lines(self) -> Iterator[str]:
        yield f"Pairs made: {len(self.pairs):,}, the most possible."
        if self.unmatched:
            yield f"Unmatched: {comma_list(self.unmatched)}."
            yield f"The only partners open to {comma_list(self.crowded)} are: {comma_list(self.contested)}."
        yield from (f"  {left} – {right}" for left, right in self.pairs.items())


def matching(allowed: Any) -> Matching:
    """As many pairs as possible, with nobody in two of them.

    Parameters
    ----------
    allowed
        Maps each name on the left to its possible partners on the right. A list of pairs will do too.

    Returns
    -------
    Matching
        It has the `pairs`.

    Raises
    ------
    InputError
        If `allowed` has neither form.

    Examples
    --------
    >>> import flowmodels as fm
    >>> fm.recipes.matching({"Ann": ["cook", "drive"], "Bo": ["cook"]}).pairs
    {'Ann': 'drive', 'Bo': 'cook'}
    """
    lefts, pairs = inputs.pairs(allowed, "allowed")
    result = _paired(pairs, *_everyone(lefts, pairs, 1))
    made = dict(flows_between(result, *_SIDES).keys())
    crowded, contested = (on_source_side(result, side) for side in _SIDES)
    inside = set(crowded)
    cover = tuple(left for left in lefts if left not in inside), contested
    return Matching(
        result, made, tuple(left for left in lefts if left not in made), cover, crowded, contested
    )


@dataclass(frozen=True, eq=False)
class Assignment(Answer):
    """The tasks that each worker gets.

    Attributes
    ----------
    pairs
        The `(worker, task)` pairs that were made.
    cost
        Their total cost, or `None` if no costs were given.
    unfilled
        Maps each task that has empty places to how many it has.
    """

    pairs: tuple[Pair, ...]
    cost: Number | None
    unfilled: dict[Hashable, int]

    def _lines(self) -> Iterator[str]:
        cheapest = "" if self.cost is None else f", at the least cost, {show(self.cost)}"
        if self.cost is not None and self.result.optimum is not None:
            cheapest = f", at the cost {show(self.cost)}; the least is {self.result.optimum}"
        yield f"Assignments made: {len(self.pairs):,}, the most possible{cheapest}."
        if self.unfilled:
            yield f"Unfilled: {comma_list(f'{task} ({places})' for task, places in self.unfilled.items())}."
        yield from (f"  {worker} – {task}" for worker, task in self.pairs)


def assignment(
    allowed: Any = None,
    *,
    costs: Any = None,
    per_worker: Any = 1,
    per_task: Any = 1,
    method: str = "auto",
    steps: bool = False,
) -> Assignment:
    """As many (worker, task) pairs as the limits permit, and of those sets the cheapest.

    Each pair is made at most once.

    Parameters
    ----------
    allowed
        Maps each worker to the tasks that they can do, or is a list of pairs. The default is the pairs that
        have a cost.
    costs
        A table with a row for each worker and a column for each task.
    per_worker, per_task
        The most tasks for a worker, and the most workers for a task. Each is one whole number for all, or a
        mapping that has everyone's.
    method, steps
        As for `max_flow`.

    Returns
    -------
    Assignment
        It has the `pairs` and their `cost`.

    Raises
    ------
    InputError
        If neither `allowed` nor `costs` is given, or a cost or a limit is missing or wrong.

    Examples
    --------
    >>> import flowmodels as fm
    >>> rota = fm.recipes.assignment(costs={"Ann": {"cook": 4, "drive": 1}, "Bo": {"cook": 2, "drive": 3}})
    >>> rota.pairs, rota.cost
    ((('Ann', 'drive'), ('Bo', 'cook')), 3)
    """
    if allowed is None and costs is None:
        raise InputError("assignment needs the allowed pairs, or their costs")
    table = None if costs is None else inputs.cells(costs, "costs")
    workers, pairs = inputs.pairs(list(table or ()) if allowed is None else allowed, "allowed")
    places = _limits(per_task, [task for _, task in pairs], "per_task")
    prices = None if table is None else [_cost(table, pair) for pair in pairs]
    limits = _limits(per_worker, workers, "per_worker")
    if prices and {*limits.values(), *places.values()} == {1}:
        result = _one_to_one(pairs, limits, places, prices, method=method, steps=steps)
    else:
        result = _paired(pairs, limits, places, ("worker", "task"), prices, method=method, steps=steps)
    made = tuple(flows_between(result, "worker", "task"))
    unfilled = Counter(places) - Counter(task for _, task in made)
    return Assignment(result, made, None if table is None else optimum(result), dict(unfilled))


@dataclass(frozen=True, eq=False)
class Dance(Answer):
    """The rounds of a dance.

    Attributes
    ----------
    rounds
        Each round maps the leaders to their followers.
    """

    rounds: tuple[dict[Hashable, Hashable], ...]

    def _lines(self) -> Iterator[str]:
        yield f"Rounds in which everyone dances with someone new: {len(self.rounds):,}, the most possible."
        for number, couples in enumerate(self.rounds, 1):
            yield f"  {number}: " + comma_list(f"{one} – {other}" for one, other in couples.items())


def dancing(acquainted: Any) -> Dance:
    """The most rounds in which everyone dances with somebody they know, and no couple dances twice.

    If everyone knows k people, there are k rounds.

    Parameters
    ----------
    acquainted
        Maps each leader to the followers that they know. A list of pairs will do too.

    Returns
    -------
    Dance
        It has the `rounds`.

    Raises
    ------
    InputError
        If `acquainted` has neither form.

    Examples
    --------
    >>> import flowmodels as fm
    >>> len(fm.recipes.dancing({"Al": ["Di", "Em"], "Ben": ["Di", "Em"]}).rounds)
    2
    """
    leaders, pairs = inputs.pairs(acquainted, "acquainted")

    def evening(rounds: int) -> Result:
        return _paired(pairs, *_everyone(leaders, pairs, rounds), ("leader", "follower"))

    people = max(len(leaders), len({follower for _, follower in pairs}), 1)
    tried = range(1, len(pairs) // people + 1)
    most = bisect_left(tried, True, key=lambda rounds: optimum(evening(rounds)) < rounds * people)
    result = evening(max(most, 1))
    # Everyone is in equally many of these couples, so a full round can always be taken out of them.
    couples = list(flows_between(result, "leader", "follower"))
    rounds = []
    for _ in range(most):
        rounds.append(matching(couples).pairs)
        couples = [(leader, follower) for leader, follower in couples if rounds[-1][leader] != follower]
    return Dance(result, tuple(rounds))


def _paired(
    pairs: Sequence[tuple[Any, ...]],
    left_limits: Mapping[Hashable, int],
    right_limits: Mapping[Hashable, int],
    roles: tuple[str, str] = _SIDES,
    costs: Sequence[Number] | None = None,
    **options: Any,
) -> Result:
    left, right = nodes_for(roles[0], left_limits), nodes_for(roles[1], right_limits)
    arcs = [Arc(SOURCE, left[name], limit) for name, limit in left_limits.items()]
    arcs += [
        Arc(left[first], right[second], 1, cost=cost)
        for (first, second), cost in zip(pairs, costs or [0] * len(pairs), strict=True)
    ]
    arcs += [Arc(right[name], SINK, limit) for name, limit in right_limits.items()]
    if costs is None:
        return source_to_sink(arcs, **options)
    return with_marginal_costs(source_to_sink(arcs, "min-cost", **options), origins=[SOURCE], outlets=[SINK])


def _one_to_one(
    pairs: Sequence[tuple[Any, ...]],
    workers: Iterable[Hashable],
    tasks: Iterable[Hashable],
    costs: Sequence[Number],
    **options: Any,
) -> Result:
    """The assignment problem. If no full assignment exists, as many pairs as possible."""
    rows, columns = nodes_for("worker", workers), nodes_for("task", tasks)
    arcs = [Arc(rows[i], columns[j], math.inf, cost=cost) for (i, j), cost in zip(pairs, costs, strict=True)]
    supply = dict.fromkeys(rows.values(), 1) | dict.fromkeys(columns.values(), -1)
    network = Network(arcs, nodes=supply, supply=supply, problem="assignment")
    if (sent := (result := solved(network, **options)).sent) is None:
        return solved(network.replace(allow="shortage"), **options)
    idle, unfilled = ([node for node in side.values() if not sent[node]] for side in (rows, columns))
    return with_marginal_costs(result, origins=idle, outlets=unfilled)


def _everyone(
    lefts: Sequence[Hashable], pairs: Sequence[tuple[Any, ...]], limit: int
) -> tuple[dict[Hashable, int], dict[Hashable, int]]:
    return dict.fromkeys(lefts, limit), {right: limit for _, right in pairs}


def _limits(limits: Any, names: Sequence[Hashable], what: str) -> dict[Hashable, int]:
    if isinstance(limits, str) or not hasattr(limits, "__len__"):
        return dict.fromkeys(names, inputs.count(limits, what))
    found = {name: inputs.count(limit, f"{what} of {name}") for name, limit in inputs.entries(limits, what)}
    if missing := [name for name in names if name not in found]:
        raise InputError(f"{what} gives no limit for {missing[0]!r}")
    return found


def _cost(table: Mapping[Any, Any], pair: tuple[Any, ...]) -> Number:
    if pair not in table:
        raise InputError(f"costs: the pair {pair!r} is allowed, but has no cost")
    return inputs.number(table[pair], f"the cost of {pair!r}", signed=True)
