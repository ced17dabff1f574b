"""A batch's rows: as text in its CSV file, and as numbers in Python."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from flowmodels.core.curve import FuzzyValue
from flowmodels.core.numbers import Number, exact, exact_text, rounded_text
from flowmodels.core.result import Value
from flowmodels.core.uncertain import Interval
from flowmodels.validation.batch.journal import Row

COLUMNS = (
    "file",
    "problem",
    "method",
    "status",
    "value",
    "exact",
    "agrees",
    "nodes",
    "arcs",
    "seconds",
    "note",
)

_Cuts: TypeAlias = dict[Number, Interval]


class BatchRow(NamedTuple):
    """One method's run on one file. What is not known is `None`."""

    file: str
    problem: str | None
    method: str | None
    status: str
    value: Number | Interval | _Cuts | None
    agrees: bool | None
    failed: bool
    nodes: int | None
    arcs: int | None
    seconds: float | None
    note: str


def answer_cells(method: str, status: str, value: Value, seconds: float | None, is_exact: bool) -> Row:
    return {
        "method": method,
        "status": str(status),
        "value": _value_text(value, _for_spreadsheets),
        "exact": _value_text(value, exact_text) if is_exact else "",
        "seconds": "" if seconds is None else f"{seconds:.4f}",
    }


def read_row(cells: Row) -> BatchRow:
    """From the text, since a row may come from the file of an earlier run."""
    given = {column: text for column, text in cells.items() if text}
    spelt, read = (given["exact"], exact) if "exact" in given else (given.get("value"), float)
    return BatchRow(
        file=cells["file"],
        problem=given.get("problem"),
        method=given.get("method"),
        status=cells["status"],
        value=None if spelt is None else _read_value(spelt, read),
        agrees=given["agrees"] == "yes" if "agrees" in given else None,
        failed=given.get("agrees") == "FAILED" or cells["status"] == "rejected",
        nodes=int(given["nodes"]) if "nodes" in given else None,
        arcs=int(given["arcs"]) if "arcs" in given else None,
        seconds=float(given["seconds"]) if "seconds" in given else None,
        note=given.get("note", ""),
    )


def _for_spreadsheets(number: Number) -> str:
    return exact_text(number) if isinstance(number, int) else rounded_text(number, 15)


def _value_text(value: Value, spell: Callable[[Number], str]) -> str:
    """A fuzzy value is its α-cut at each level where it bends."""
    if isinstance(value, FuzzyValue):
        return "; ".join(f"{_value_text(value.cut(alpha), spell)} at {spell(alpha)}" for alpha in value.alpha)
    if isinstance(value, Interval):
        return "[" + ", ".join("none" if end is None else spell(end) for end in value) + "]"
    return "" if value is None else spell(value)


def _read_value(text: str, read: Callable[[str], Number]) -> Number | Interval | _Cuts:
    def interval(text: str) -> Interval:
        return Interval(*(None if end == "none" else read(end) for end in text.strip("[]").split(", ")))

    if " at " in text:
        cuts = (cut.split(" at ") for cut in text.split("; "))
        return {read(alpha): interval(ends) for ends, alpha in cuts}
    return interval(text) if text.startswith("[") else read(text)
