"""The words of a tableau: the names of its margins, and its marks for a forbidden cell."""

from flowmodels.formats.tables.headings import words
from flowmodels.formats.tables.numerals import is_blank
from flowmodels.formats.tables.table import TOTALS

SUPPLY, DEMAND, TOTAL = "supply", "demand", "total"

_WORDS = {
    SUPPLY: {
        *("supply", "supplies", "available", "availability", "availabilities", "capacity", "capacities"),
        *("stock", "production", "output", "angebot", "offre", "oferta", "offerta", "ai"),
    },
    DEMAND: {
        *("demand", "demands", "required", "requirement", "requirements", "need", "needs", "needed"),
        *("orders", "bedarf", "nachfrage", "demande", "demanda", "domanda", "bj"),
    },
}
_FORBIDDEN = {"x", "×", "*", "m", "-m", "+m", "big m", "inf", "-inf", "∞", "-∞", "nan", "forbidden", "---"}
_LONGEST = 60


def margin_named(label: str) -> str:
    """`SUPPLY`, `DEMAND`, `TOTAL`, or nothing. A label such as Supply 2 or Supply/Demand names no margin."""
    if len(label) > _LONGEST or label[-1:].isdecimal():
        return ""
    own = {*words(label), "".join(words(label))}
    sides = [side for side, known in _WORDS.items() if own & known]
    return sides[0] if len(sides) == 1 else TOTAL if label.lower() in TOTALS else ""


def is_forbidden(cell: str) -> bool:
    return is_blank(cell) or cell.lower() in _FORBIDDEN
