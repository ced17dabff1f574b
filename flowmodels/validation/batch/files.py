"""Solving or comparing many files."""

import os
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from flowmodels.core.errors import FlowError, ProofError, TimeLimitError
from flowmodels.core.question import Question
from flowmodels.formats.reading import node_files, read_quietly, side_files
from flowmodels.models.table import state_problem
from flowmodels.solving.run import solve
from flowmodels.validation.batch.journal import Journal, Row, digest_of, key_of
from flowmodels.validation.batch.pools import map_unordered
from flowmodels.validation.batch.rows import answer_cells
from flowmodels.validation.comparison import DEFAULT_TIME_LIMIT, compare
from flowmodels.validation.isolation import Lost

_SEARCHED = "the choice of arcs rests on HiGHS's branch and bound"


@dataclass(frozen=True)
class Request:
    """What to do with each file. `methods` may hold several only when comparing."""

    compares: bool
    source: Sequence[str]
    sink: Sequence[str]
    problem: str | None
    methods: Sequence[str]
    alpha: str | None
    time_limit: float | None
    reading: Mapping[str, Any]
    # Stored rows know a request by its repr, which did not always have this field.
    question: Question = field(repr=False)


class Item(NamedTuple):
    name: str
    path: str
    request: Request
    key: str


def outstanding(files: Sequence[str], request: Request, journal: Journal) -> list[Item]:
    """Those with no rows yet for this content and these options. A crash may not be the file's fault."""
    reading, beside = dict(request.reading), side_files(request.reading)
    digests = list(map(digest_of, beside)) or [None]
    shared = key_of(request, *digests, *sorted(request.question.items()))
    for key in reading.keys() & {"nodes", "commodities"}:
        reading[key] = list(map(_absolute, node_files(reading[key])))
    placed = replace(request, reading=reading)
    items = [Item(name, _absolute(name), placed, key_of(shared, digest_of(name))) for name in files]
    return [
        item
        for item in items
        if not journal.has(item.name, item.key) or journal.items[item.name][0]["status"] == "crashed"
    ]


def solve_files(
    items: Sequence[Item], journal: Journal, jobs: int | None, scheduler: str | None
) -> Generator[list[Row], None, None]:
    """Each file's rows, once they are in the journal."""
    with closing(map_unordered(_rows, items, jobs, scheduler)) as results:
        for item, rows in results:
            journal.add([_failed(item, "crashed", rows)] if isinstance(rows, Lost) else rows, item.key)
            yield journal.items[item.name]


def _absolute(name: str) -> str:
    """A worker may be in another folder. What is no file here, such as an example, keeps its name."""
    return os.path.abspath(name) if os.path.exists(name) else name


def _rows(item: Item) -> list[Row]:
    try:
        return _solved_rows(item)
    except FlowError as error:
        status = {TimeLimitError: "stopped", ProofError: "rejected"}.get(type(error), "error")
        return [_failed(item, status, error)]
    except Exception as error:
        return [_failed(item, "crashed", repr(error))]


def _failed(item: Item, status: str, cause: object) -> Row:
    return {"file": item.name, "status": status, "note": str(cause).replace(item.path, item.name)}


def _solved_rows(item: Item) -> list[Row]:
    request = item.request
    network = read_quietly(item.path, **request.reading)
    problem = state_problem(network, request.source, request.sink, request.problem, **request.question)
    about = {"file": item.name, "problem": problem.name}
    about |= {"nodes": str(network.node_count), "arcs": str(network.arc_count)}
    warnings = [note.replace(item.path, item.name) for note in network.notes]
    if not request.compares:
        method = next(iter(request.methods), "auto")
        result = solve(problem, method=method, alpha=request.alpha, time_limit=request.time_limit)
        why = [str(result.witness)] if result.witness is not None and result.status == "infeasible" else []
        why += [_SEARCHED] if result.proof == "solver" else []
        cells = answer_cells(
            result.method, result.status, result.value, result.seconds, result.tolerance is None
        )
        return [about | cells | {"note": "; ".join([*why, *warnings])}]
    comparison = compare(
        network,
        request.source,
        request.sink,
        problem=request.problem,
        methods=request.methods or None,
        alpha=request.alpha,
        time_limit=DEFAULT_TIME_LIMIT if request.time_limit is None else request.time_limit,
        **request.question,
    )
    return [
        about
        | answer_cells(
            row.method, row.status, row.value, row.seconds, not (row.result and row.result.tolerance)
        )
        | {"agrees": "FAILED" if row.failed else {None: "", True: "yes", False: "no"}[row.agrees]}
        | {"note": "; ".join(filter(None, [row.note, *(warnings if row is comparison[0] else ())]))}
        for row in comparison
    ]
