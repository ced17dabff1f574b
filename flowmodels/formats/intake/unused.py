"""The one rule for columns that are not read: an error if the answer may depend on one, else a note."""

import re
import shlex
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import first_word, one_slip_apart, spellings, words
from flowmodels.formats.tables.numerals import is_void


@dataclass(frozen=True)
class Signs:
    """What gives a column away. Patterns are searched for in a heading's words, joined by spaces.

    `misspelt` has the words of each field, which count even with a slip in them. `first_words` are too short
    or too common to count elsewhere in a heading. `unsupported` and `unsupported_costs` are what a network
    cannot hold.
    """

    misspelt: Mapping[str, Sequence[str]]
    first_words: Mapping[str, str]
    unsupported: Mapping[str, str]
    unsupported_costs: Mapping[str, str]


OF_ARCS = Signs(
    misspelt={
        "capacity": ("capacity",),
        "lower": ("lower", "lowerbound", "minimum", "demand", "required", "requirement"),
        "gain": ("gain", "multiplier", "efficiency", "loss", "losses", "leakage"),
        "fixed-cost": ("fixedcost", "fixedcharge", "setupcost"),
        "min-if-used": ("minifused",),
        "bounds-at": ("boundsat",),
        "cost": ("cost", "price"),
        "reverse": ("reverse", "backward"),
        "two-way": ("twoway", "bidirectional", "undirected"),
        "one-way": ("oneway",),
    },
    first_words={"l": "lower", "min": "lower", "fixed": "fixed-cost"}
    | dict.fromkeys(("g", "mu", "factor", "leak"), "gain"),
    unsupported={
        "a rule for arcs that are used, other than 'min if used' and 'fixed cost'": r"if ?used",
        "supplies in a table of arcs": r"^(net )?suppl(y|ies)$",
    },
    unsupported_costs={
        "costs that differ by direction": r"\b(rev|reverse|back|backward) ?cost|\bcost ?(rev|back|ba\b)",
        "costs that are not linear": r"\bquad(ratic)? ?cost|\bcost ?quad",
        "profits beside costs": r"\b(profit|revenue)",
    },
)
OF_NODES = Signs(
    misspelt={
        "supply": ("supply", "production"),
        "demand": ("demand", "requirement", "consumption"),
        "node-capacity": ("capacity", "cap"),
    },
    first_words={},
    unsupported={
        "gains or lower bounds at nodes": r"^(gain|loss|multiplier|efficiency|lower|lower bound|min flow)$",
    },
    unsupported_costs={"costs at nodes": r"\b(costs?|price|profit|revenue|penalty)\b"},
)

_REAL_WORDS = {
    *("power", "tower", "main", "rain", "grain", "post", "host", "most", "coast", "less"),
    *("map", "gap", "cat", "car", "cp", "rice", "prime", "reserve", "reversed"),
}
_LABEL = re.compile(
    r"|.*\b(id|no|nr|number|index|name|label|key|flow|arrives|year|lat|lon)"
    r"|unnamed \d+|arc|edge|link|osmid|k|x|y"
)
_MEASURE = re.compile(r".*\b(length|distance|dist|time|duration|km|miles|speed|maxspeed)\b.*")
# The key among a network's doubts that says a column may hold transit times.
TRANSIT = "transit"
_TAKES_TIME = re.compile(r"\b(transit|(lead|travel) ?(time|days|weeks)|delay|lag)")
_PAID_ONCE = re.compile(
    r"\b(set ?up|start ?up|activation|opening|build(ing)?|construction|install(ation)?|investment|capex)\b"
    r"|^f ?ij$"
)
_PAID_BY_UNIT = re.compile(r"\b(tolls?|fees?|tax|tariff|surcharge|penalty|(handling|variable|extra) ?cost)\b")
_OFF = {"0", "0.0", "false", "no", "n", "off", "closed", "inactive", "disabled", "down", "out of service"}
_ON = {"1", "1.0", "true", "yes", "y", "x"}
# The headings of columns that switch arcs off, and the cells that do so.
_SWITCHES = {
    **dict.fromkeys(
        ("status", "brstatus", "active", "isactive", "enabled", "inservice", "open", "isopen"), _OFF
    ),
    **dict.fromkeys(("closed", "isclosed", "disabled", "blocked"), _ON),
}


def _phrase(table: Columns, column: int) -> str:
    return " ".join(words(table.heading(column)))


def refuse_unsupported(table: Columns, columns: Collection[int], signs: Signs) -> None:
    """Before headings are matched: "reverse cost" must not pass for the cost."""
    for column in columns:
        patterns, phrase = {**signs.unsupported, **signs.unsupported_costs}, _phrase(table, column)
        feature = next((name for name, pattern in patterns.items() if re.search(pattern, phrase)), None)
        if feature is None or all(map(is_void, table.cells(column))):
            continue
        cause = f"{table.named(column)} stands for {feature}, which flowmodels cannot solve"
        if feature in signs.unsupported_costs:
            cause += f"; if costs do not matter to your question, give {table.advice(ignore=column)}"
        raise table.header_error(cause)


def refuse_lookalikes(table: Columns, unused: Collection[int], found: Collection[str], signs: Signs) -> None:
    """Of the fields that no column was `found` for."""
    for column in sorted(unused):
        for field in signs.misspelt:
            is_suspect = field not in found and resembles(table.heading(column), field, signs)
            if is_suspect and (field.endswith(("-way", "-at")) or table.holds_numbers(column)):
                cause = f"{table.named(column)}, which looks like {field!r}, is unknown"
                if re.search("loss|leak", _phrase(table, column)):
                    cause += "; replace it with a column 'gain', where gain = 1 - loss."
                else:
                    cause += f"; did you mean {table.advice(**{field: column})}?"
                raise table.header_error(
                    f"{cause} If the flow does not depend on it, give {table.advice(ignore=column)}"
                )


def refuse_qualifiers(table: Columns, unused: Collection[int]) -> None:
    """Columns that say an arc is closed, or that its numbers are in another unit than the next arc's."""
    for column in sorted(unused):
        word = "".join(words(table.heading(column)))
        if word in _SWITCHES and _SWITCHES[word] & set(map(str.lower, table.cells(column))):
            cause = "seems to close some arcs; remove those arcs from the file. To use all the arcs"
        elif word in ("unit", "units", "capacityunit") and not table.holds_numbers(column):
            if len(set(map(str.lower, table.cells(column))) - {""}) < 2:
                continue
            cause = "holds several units; convert the numbers to one unit. To take them as they are"
        else:
            continue
        raise table.header_error(f"{table.named(column)} {cause}, give {table.advice(ignore=column)}")


def doubts_about(table: Columns, unused: Collection[int], *, has_cost: bool) -> dict[str, str]:
    """Columns that matter only to some questions: further costs, and the time that an arc takes."""
    doubts = {}
    for column in reversed(quantities(table, unused)):
        phrase, named = _phrase(table, column), table.named(column)
        otherwise = f"if not, give {table.advice(ignore=column)}"
        if all(map(is_void, table.cells(column))):
            continue
        if _TAKES_TIME.search(phrase):
            advice = f"give --transit {shlex.quote(table.heading(column))}"
            doubts[TRANSIT] = f"if {named} holds the periods that each arc takes, {advice}; {otherwise}"
        elif has_cost and _PAID_ONCE.search(phrase) and not is_measure(table, column):
            advice = f"give {table.advice(**{'fixed-cost': column})}"
            doubts["min-cost"] = f"if {named} is paid once for an arc that is used, {advice}; {otherwise}"
        elif has_cost and _PAID_BY_UNIT.search(phrase):
            doubts["min-cost"] = (
                f"if {named} is paid for each unit, add it to the cost and remove it; {otherwise}"
            )
    return {key: table.origin.placed(doubt) for key, doubt in doubts.items()}


def resembles(heading: str, field: str, signs: Signs) -> bool:
    forms = {*spellings(heading), *words(heading)} - _REAL_WORDS
    is_close = any(one_slip_apart(form, name) for form in forms for name in signs.misspelt[field])
    return is_close or signs.first_words.get(first_word(heading)) == field


def quantities(table: Columns, unused: Collection[int]) -> list[int]:
    """The columns with numbers that do not merely label the rows or state a solution."""
    unlabelled = (column for column in sorted(unused) if not is_label(table, column))
    return [column for column in unlabelled if table.holds_quantities(column)]


def is_label(table: Columns, column: int) -> bool:
    """Of the columns with no heading, only the first is an index."""
    return names_label(table.heading(column)) and bool(table.heading(column) or column == 0)


def names_label(heading: str) -> bool:
    return heading.startswith("flow:") or _LABEL.fullmatch(" ".join(words(heading))) is not None


def is_measure(table: Columns, column: int) -> bool:
    """A length or a time may be the cost, but is no capacity or supply."""
    return _MEASURE.fullmatch(_phrase(table, column)) is not None


def note_unused(table: Columns, unused: Collection[int]) -> None:
    if not table.notes_all_unused:
        unused = [column for column in quantities(table, unused) if not is_measure(table, column)]
    if unused:
        table.origin.note(f"{table.named(*sorted(unused))} {'are' if len(unused) > 1 else 'is'} not used")
