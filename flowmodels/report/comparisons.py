"""A comparison, and the table of methods, as text and as data."""

from collections.abc import Iterable
from typing import Any

from combinatorial.steps import Table
from flowmodels.core.numbers import show
from flowmodels.report import words
from flowmodels.report.data import approximate, both_ways
from flowmodels.report.terminal import aligned, lines_of
from flowmodels.solving.methods import Method
from flowmodels.validation.comparison import Comparison, Row


def comparison_table(comparison: Comparison) -> Table:
    header = ["method", "status", "value", "agrees", "gap", "operations", "seconds", ""]
    return Table(header, [_cells(row) for row in comparison], labels=2)


def conclusion(comparison: Comparison) -> str:
    if failed := [row.method for row in comparison if row.failed]:
        return f"FAILED: {', '.join(failed)} did not reach the optimum with a valid proof."
    exact_rows = sum(row.guarantee == "exact" and row.agrees is True for row in comparison)
    if exact_rows > 1:
        return f"All {exact_rows} exact methods that finished agree."
    return "Only one exact method finished, so there is nothing to compare it with."


def comparison_text(comparison: Comparison) -> str:
    table = aligned(comparison_table(comparison))
    return lines_of([words.headline(comparison.reference), "", *table, "", conclusion(comparison)])


def comparison_data(comparison: Comparison) -> dict[str, Any]:
    rows = [
        {
            "method": row.method,
            "status": str(row.status),
            **both_ways(row.value, row.result is None or row.result.tolerance is None),
            "agrees": row.agrees,
            "seconds": row.seconds,
            "guarantee": row.guarantee,
            "gap": approximate(row.gap),
            "counts": dict(row.counts),
            "note": row.note,
        }
        for row in comparison
    ]
    return {"problem": str(comparison.reference.problem), "agrees": comparison.agrees, "methods": rows}


def methods_table(methods: Iterable[Method]) -> Table:
    rows = [[m.name, m.guarantee, ", ".join(_handles(m)), m.complexity, m.source] for m in methods]
    return Table(["method", "answer", "handles", "complexity", "source"], rows, labels=5)


def methods_data(methods: Iterable[Method]) -> dict[str, Any]:
    rows = [
        {"method": m.name, "handles": _handles(m), "summary": m.summary}
        | {"guarantee": m.guarantee, "complexity": m.complexity, "source": m.source}
        for m in methods
    ]
    return {"methods": rows}


def _handles(method: Method) -> list[str]:
    extras = {"lower": method.lower_bounds, "gains": method.gains, "uncertain": method.takes_uncertainty}
    return [*map(str, method.problems), *(name for name, handled in extras.items() if handled)]


def _cells(row: Row) -> list[str]:
    return [
        row.method,
        row.status,
        "" if row.value is None else words.value_words(row.value),
        {None: "", True: "yes", False: "NO" if row.failed else "no"}[row.agrees],
        "" if row.gap is None else show(row.gap),
        f"{sum(row.counts.values()):,}" if any(row.counts.values()) else "",
        "" if row.seconds is None else f"{row.seconds:.4f}",
        row.note or ("" if row.guarantee == "exact" else row.guarantee),
    ]
