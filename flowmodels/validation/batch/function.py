"""`batch`: its arguments, checked once and not in every row."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from glob import glob
from typing import Any, cast

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import non_negative
from flowmodels.core.problem import level
from flowmodels.core.question import Allowance, Question, read_question
from flowmodels.core.text import printable
from flowmodels.formats.files.folders import files_in
from flowmodels.formats.files.source import FilePath, name_of
from flowmodels.formats.options import ColumnChoice, Options
from flowmodels.formats.reading import NodeFiles, node_files, side_files
from flowmodels.formats.tables.saving import csv_row
from flowmodels.models.table import model_named
from flowmodels.solving.methods import method_named
from flowmodels.validation.batch.files import Request, outstanding, solve_files
from flowmodels.validation.batch.journal import Journal
from flowmodels.validation.batch.rows import COLUMNS, BatchRow, read_row
from flowmodels.validation.networks.features import whole

# Stored rows know their options by a repr, which names these only if they are used.
_LATER_OPTIONS = (
    "commodities",
    "bounds_at",
    "preamble",
    "skip",
    "unlimited",
    "replace",
    "without",
    "problem",
)


def batch(
    files: FilePath | Iterable[FilePath],
    source: Any = None,
    sink: Any = None,
    *,
    problem: str | None = None,
    allow: Allowance | None = None,
    amount: Any = None,
    maximize: bool = False,
    method: str | Sequence[str] | None = None,
    compare: bool = False,
    alpha: Any = None,
    time_limit: float | None = None,
    output: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int, list[BatchRow]], object] | None = None,
    nodes: NodeFiles = None,
    commodities: NodeFiles = None,
    bounds_at: str | None = None,
    format: str | None = None,
    columns: ColumnChoice | None = None,
    undirected: bool = False,
    layout: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    preamble: str | Sequence[str] | None = None,
    skip: int | None = None,
    unlimited: Any = None,
    replace: str | Sequence[str] = (),
    without: str | Sequence[str] = (),
) -> list[BatchRow]:
    """Solve many network files, on all cores or on a Dask cluster.

    The work is done in new processes that do not run your script again. So the function works in a
    notebook, and a script needs no `if __name__ == "__main__"`.

    Parameters
    ----------
    files
        A file, a folder or a pattern such as "networks/*.csv", or a list of them.
    source, sink, problem, allow, amount, maximize, alpha
        As for `solve`. They apply to every file.
    method
        A name from `methods()`. With `compare`, it may be a list of names.
    compare
        Whether to run every method that applies, or those in `method`, beside the linear program.
    time_limit
        Seconds for each method on each file. With `compare` the default is 10; otherwise there is no limit.
    output
        A CSV file that receives each row as it is finished. If an earlier run wrote that file, its work is
        not done again. "-" prints the rows instead.
    jobs
        How many files to solve at once. The default is one for each core.
    scheduler
        The address of a Dask scheduler, whose workers see the same files.
    progress
        A function to call as `progress(done, total, rows)` after each file, with the numbers of files and
        the new rows. It is also called once at the start, with the rows that `output` already holds.
    nodes, commodities
        Files of nodes and of commodities, as for `read`. They apply to every file.
    bounds_at, format, columns, undirected, layout, decimal, delimiter, encoding, sheet
        As for `read`.
    preamble, skip, unlimited
        As for `read`.
    replace, without
        Changes to each network, written as on the command line: "capacity:a->b=5", or "a->b".

    Returns
    -------
    list of BatchRow
        A named tuple for each file, in the order of the files. With `compare`, there is one for each method
        on each file. Its fields are `file`, `problem`, `method`, `status`, `value`, `agrees`, `failed`,
        `nodes`, `arcs`, `seconds` and `note`. A file that cannot be solved raises no error: its `status` is
        "error", "stopped", "rejected" or "crashed", and its `note` says why.

    Raises
    ------
    InputError
        If an argument is wrong, if there is no file to solve, or if `output` is a file that no batch wrote.
    FlowError
        If the connection to the scheduler is lost.

    Examples
    --------
    >>> for row in batch(["example:pipes", "example:power", "example:drought"], jobs=1):
    ...     print(row.file, row.status, row.value)
    example:pipes optimal 24
    example:power optimal 2106/25
    example:drought infeasible None
    """
    jobs = None if jobs is None else whole("jobs", jobs, 1)
    if progress is not None and not callable(progress):
        raise InputError("progress must be a function, which is called as progress(done, total, rows)")
    if alpha is not None:
        level(alpha)
    model, node_tables = model_named(problem), tuple(node_files(nodes))
    reading = _checked_reading(
        nodes=node_tables[0] if len(node_tables) == 1 else node_tables or None,
        commodities=tuple(node_files(commodities)) or None,
        bounds_at=bounds_at,
        format=format,
        columns=columns,
        undirected=undirected,
        layout=layout,
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding,
        sheet=sheet,
        preamble=preamble,
        skip=skip,
        unlimited=_as_typed(unlimited),
        replace=_texts("replace", replace) or None,
        without=_texts("without", without) or None,
        problem=model.name if model.finds_routes or model.is_tableau else None,
    )
    request = Request(
        compares=compare,
        source=_terminals(source),
        sink=_terminals(sink),
        problem=problem,
        methods=_checked_methods(method, compare),
        alpha=_as_typed(alpha),
        time_limit=None if time_limit is None else float(non_negative("time_limit", time_limit)),
        reading=reading,
        question=_checked_question(allow, amount, maximize),
    )
    prints = output == "-"
    path = None if output is None or prints else name_of(output)
    names = _file_names(files, path, side_files(reading))
    journal = Journal(path, COLUMNS)
    items = outstanding(names, request, journal)

    def rows_of(names: Iterable[str]) -> list[BatchRow]:
        return [read_row(row) for name in names for row in journal.items[name]]

    if prints:
        print(csv_row(COLUMNS), end="", flush=True)
    waiting = {item.name for item in items}
    if progress is not None:
        progress(len(names) - len(items), len(names), rows_of(name for name in names if name not in waiting))
    with closing(solve_files(items, journal, jobs, scheduler)) as finished:
        for done, rows in enumerate(finished if items else (), start=len(names) - len(items) + 1):
            for row in rows if prints else ():
                print(csv_row(printable(row.get(column, "")) for column in COLUMNS), end="", flush=True)
            if progress is not None:
                progress(done, len(names), list(map(read_row, rows)))
    journal.rewrite(names)
    return rows_of(names)


def _file_names(files: FilePath | Iterable[FilePath], output: str | None, beside: Sequence[str]) -> list[str]:
    given = list(
        map(name_of, files if isinstance(files, Iterable) and not isinstance(files, str) else [files])
    )
    if "-" in (*given, *beside):
        raise InputError("batch reads files, not standard input")
    matched = [
        path for name in given for path in (not os.path.lexists(name) and sorted(glob(name))) or [name]
    ]
    names = files_in(matched, leaving_out=[output, *beside])
    # A pattern such as *.csv takes in the rows of the run that is being resumed.
    if output is not None and os.path.exists(output):
        names = [name for name in names if not (os.path.exists(name) and os.path.samefile(name, output))]
    if not names:
        raise InputError(f"there is no file to solve{', apart from the output' if given else ''}")
    return names


def _checked_reading(**reading: Any) -> dict[str, Any]:
    Options(**{name: value for name, value in reading.items() if name in Options.__dataclass_fields__})
    return {name: value for name, value in reading.items() if name not in _LATER_OPTIONS or value is not None}


def _checked_methods(method: str | Sequence[str] | None, compares: bool) -> tuple[str, ...]:
    methods = () if method is None else _texts("method", method)
    if len(methods) > 1 and not compares:
        raise InputError("several methods need --compare (in Python, compare=True)")
    for name in methods:
        if name != "auto":
            method_named(name)
    return methods


def _checked_question(allow: Allowance | None, amount: Any, maximize: bool) -> Question:
    asked = read_question(allow, amount, maximize)
    return cast(Question, asked if amount is None else asked | {"amount": _as_typed(amount)})


def _as_typed(number: object) -> str | None:
    """As on the command line, so that the function and the command can resume each other's files."""
    return None if number is None else str(number)


def _terminals(given: Any) -> Any:
    return [] if given is None else [given] if isinstance(given, str) else given


def _texts(option: str, given: Any) -> tuple[str, ...]:
    texts = tuple(given) if isinstance(given, list | tuple) else (given,)
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"{option} must be a string or a list of strings")
    return texts
