"""Matrices that hold no capacities, which must not be read as if they did."""

from collections.abc import Sequence

from flowmodels.formats.intake.vocabulary import ARC_WORDS
from flowmodels.formats.tables.headings import words
from flowmodels.formats.tables.numerals import is_void, looks_numeric
from flowmodels.formats.tables.table import TOTALS, Table

_MARGINS = {
    *("supply", "supplies", "available", "availability", "capacity", "stock", "production", "output"),
    *("demand", "demands", "required", "requirement", "requirements", "need", "needs", "orders"),
    *("angebot", "bedarf", "nachfrage", "offre", "demande", "oferta", "demanda", "ai", "bj"),
}
_COSTS = {"cost", "costs", "distance", "distances", "price", "prices", "profit", "profits"}
_LONGEST = 2000
_WAY_OUT = "list its routes as from,to,cost, and its margins in a table of nodes, as node,supply,demand"


def refuse_tableau(table: Table) -> None:
    """Costs with supplies and demands in the margins."""
    grid = [row[: table.width(n)] for n, row in enumerate(table.rows[:_LONGEST]) if table.width(n) > 1]
    if len(grid) > 1 and (_has_named_margins(grid) or _has_bare_margins(grid)):
        raise table.origin.error(f"is a transportation tableau, which is not read as it stands; {_WAY_OUT}")


def _is_margin(label: str) -> bool:
    return bool(_MARGINS & {*words(label), "".join(words(label))})


def _is_entries(cells: Sequence[str]) -> bool:
    return all(looks_numeric(cell) or is_void(cell) or cell == "M" for cell in cells)


def _has_named_margins(grid: list[list[str]]) -> bool:
    start = next((n for n, row in enumerate(grid) if n and _is_entries(row[-2:]) and row[2:]), 0)
    top, body = grid[start - 1], grid[start:]
    left = next(n for n, cell in enumerate(body[0]) if cell)
    tails = [row[left] for row in body if row[left:] and row[left].lower() not in TOTALS]
    if not start or not tails or not all(_is_entries(row[left + 1 :]) for row in body[:-1]):
        return False
    # In a matrix of capacities, a node may well be called Supply or Demand.
    in_column = _is_margin(top[-1]) and top[-1] not in tails
    in_row = _is_margin(tails[-1]) and tails[-1] not in top
    is_bipartite = not set(tails) & set(top[1:]) and len(body[0]) > left + 3
    could_be_margin = not top[0] or (
        len(set(tails)) == len(tails) and "capacity" not in ARC_WORDS.fields(top)
    )
    return (in_column and in_row) or (is_bipartite and (in_row or (in_column and could_be_margin)))


def _has_bare_margins(grid: list[list[str]]) -> bool:
    """The last row lacks the corner, and adds up to the same as the last column."""
    *rows, demands = grid
    if len(demands) < 3 or any(len(row) != len(demands) + 1 for row in rows):
        return False
    margins = [demands, [row[-1] for row in rows]]
    is_whole = all(
        cell.isascii() and cell.isdecimal() and len(cell) < 19 for side in margins for cell in side
    )
    return is_whole and sum(map(int, margins[0])) == sum(map(int, margins[1]))


def refuse_costs(matrix: Table) -> None:
    if _COSTS & set(words(matrix.heading(0))):
        raise matrix.header_error(
            "is a matrix of costs, not of capacities; list it as from,to,cost, "
            "or give --problem shortest-path"
        )
