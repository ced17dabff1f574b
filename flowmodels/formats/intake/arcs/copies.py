"""The columns that only came along in a table which `to_pandas` made, and which was then saved."""

from flowmodels.core.errors import InputError
from flowmodels.formats.intake.arcs.claims import Claims
from flowmodels.formats.intake.column_choice import IGNORE
from flowmodels.formats.intake.vocabulary import ARC_WORDS, WEIGHTS
from flowmodels.formats.tables.numerals import Numerals

# Before the name of a user's column that does not hold what was solved.
GIVEN = "given_"
# What a blank cell stands for.
_BLANKS = {"capacity": None, "lower": 0, "gain": 1, "cost": 0, "fixed-cost": 0, "min-if-used": 0}


def ignore_copies(claims: Claims) -> None:
    """Beside the usual heading, another heading for the same field is no rival if it says the same."""
    table = claims.table
    if any(_usual_column(claims, field) is None for field in ("from", "to", "capacity")):
        return
    for column, text in list(claims.free.items()):
        name = text.removeprefix(GIVEN)
        if name != text and (ARC_WORDS.field(name) or name in WEIGHTS):
            table.origin.note(f"{table.named(column)} is not used")
        elif not repeats(claims, column, ARC_WORDS.field(text) or ""):
            continue
        claims.fields[IGNORE] = [*claims.fields.get(IGNORE, ()), column]
        del claims.free[column]


def repeats(claims: Claims, column: int, field: str) -> bool:
    """Whether the column says the same as another one, which has this field's usual heading."""
    table, usual = claims.table, _usual_column(claims, field)
    if usual is None or usual == column:
        return False
    if field not in _BLANKS:
        return table.cells(column) == table.cells(usual)
    numerals = Numerals.infer([*table.samples(column), *table.samples(usual)], table.delimiter, None)
    try:
        first, second = (table.bounds(each, field, numerals, _BLANKS[field]) for each in (column, usual))
    except InputError:
        return False
    return first == second


def _usual_column(claims: Claims, field: str) -> int | None:
    candidates = claims.fields.get(field, list(claims.free))
    found = [column for column in candidates if claims.table.heading(column).replace("_", "-") == field]
    return found[-1] if found else None
