"""Supplies and demands in a table: numbers, ranges such as <=9, and columns such as `max supply`."""

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeAlias

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, show
from flowmodels.core.ranges import Amount, Between, net_amount
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Fuzzy, Interval, points
from flowmodels.formats.intake.vocabulary import AMOUNT_FIELDS, ARC_WORDS, NODE_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import spellings
from flowmodels.formats.tables.numerals import Numerals

# A commodity, or None in a network that has none, and a node.
Holder: TypeAlias = tuple[Hashable, Hashable]

_OF_COMMODITY = re.compile(r"([^:]+?)\s*:\s*(\S.*)", re.DOTALL)


def of_commodity(heading: str) -> tuple[str, str] | None:
    """The two parts of a heading such as "supply:coal"."""
    found = _OF_COMMODITY.fullmatch(heading)
    return (found[1], found[2]) if found else None


def commodity_columns(headings: Sequence[str]) -> dict[str, list[int]]:
    """Under fields such as "supply:coal". In "supply: t", alone, the t is a unit."""
    found: dict[str, list[int]] = {}
    for column, heading in enumerate(headings):
        if (parts := of_commodity(heading)) and (field := NODE_WORDS.field(parts[0])) in AMOUNT_FIELDS:
            found.setdefault(f"{field}:{parts[1]}", []).append(column)
    are_units = all(NODE_WORDS.field(headings[n]) and ": " in headings[n] for n, *_ in found.values())
    return {} if are_units and len({field.partition(":")[2] for field in found}) == 1 else found


def by_commodity(record: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """With "cost:coal" for the cost {"coal": 3}, and so for supplies, unless their keys are min and max."""
    if dict not in map(type, record.values()):
        return record
    flat: dict[Any, Any] = {}
    for key, value in record.items():
        field = "cost" if key == "weight" else ARC_WORDS.field(str(key)) or NODE_WORDS.field(str(key))
        if type(value) is dict and field in ("supply", "demand") and value.keys() <= {"min", "max"}:
            flat |= {f"{end} {field}": entry for end, entry in value.items()}
        elif type(value) is dict and field in ("cost", "profit", *AMOUNT_FIELDS):
            flat |= {f"{field}:{name}": entry for name, entry in value.items()}
        else:
            flat[key] = value
    return flat


def is_amount(field: str) -> bool:
    return field.partition(":")[0] in AMOUNT_FIELDS


class Supplies:
    """Gathers what tables state. One may give a node's supply, and another its demand."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._stated: dict[Holder, dict[str, Amount]] = {}
        self._has_supplies = False
        # How the signs were read, if a column has both.
        self.doubts: dict[str, str] = {}

    def add(
        self, table: Columns, fields: Mapping[str, int], holders: Sequence[Holder], numerals: Numerals
    ) -> dict[Holder, tuple[int, Amount]]:
        """For each holder that the table speaks of: its row, and all that it must send."""
        rows: dict[Holder, int] = {}
        self._has_supplies |= any(field.startswith("supply") for field in fields)
        for key, column in fields.items():
            field, _, commodity = key.partition(":")
            seen: set[Holder] = set()
            for row, amount in self._read(table, column, field, numerals).items():
                holder = (commodity, holders[row][1]) if commodity else holders[row]
                if isinstance(amount, Interval | Fuzzy) and holder[0] is not None:
                    raise table.error(f"with commodities, the {field} {amount} must be one number", row)
                if holder in seen:
                    raise table.error(f"the node {_name(holder)} is listed twice for this commodity", row)
                if self._stated.setdefault(holder, {}).setdefault(field, amount) != amount:
                    raise table.error(f"an earlier table gives {_name(holder)} another {_words(field)}", row)
                seen.add(holder)
                rows[holder] = row
        joined = {}
        for holder, row in rows.items():
            try:
                joined[holder] = row, _joined(self._stated[holder])
            except InputError as error:
                raise table.error(str(error), row) from None
        return joined

    def _read(self, table: Columns, column: int, field: str, numerals: Numerals) -> dict[int, Amount]:
        amounts, is_signed = table.amounts(column, _words(field), numerals), False
        for row, amount in amounts.items():
            cause = None
            if isinstance(amount, Between):
                cause = "holds a range, where one number is needed" if "-" in field else None
            elif isinstance(amount, Interval | Fuzzy) and "-" in field:
                cause = "holds an uncertain number, but an end of a range must be one number"
            elif field.startswith("max") and amount == self._options.unlimited:
                amounts[row] = math.inf
            elif amount == math.inf and not field.startswith("max"):
                cause = "must hold finite numbers"
                if "-" not in field:
                    cause += "; for any amount, write >=0"
            elif points(amount)[0] < 0 and field.endswith("-demand"):
                cause = "holds a negative number, but a demand is written without a sign"
            elif points(amount)[0] < 0 and field == "demand" and self._has_supplies:
                # Alone, a column of demands may hold supplies as negative numbers, as in NetworkX.
                raise table.error("beside a supply column, a demand must not be negative", row)
            elif points(amount)[0] < 0 and "-" not in field:
                is_signed = True
            if cause:
                raise table.error(f"{table.named(column)} {cause}", row)
        if is_signed and not of_commodity(table.heading(column)):
            self.doubts |= _sign_doubt(table, column, field)
        return amounts


def _name(holder: Holder) -> str:
    return repr(excerpt(str(holder[1])))


def _words(field: str) -> str:
    return field.replace("-", " ")


def _joined(stated: Mapping[str, Amount]) -> Amount:
    if len(stated) == 1 and "supply" in stated:
        return stated["supply"]
    sent, used = _side(stated, "supply"), _side(stated, "demand")
    if sent is None or used is None:
        return net_amount(sent or 0, used or 0)
    # Where zeros fill the blanks, they are no range.
    return net_amount(*(0 if side == Between(0, 0) else side for side in (sent, used)))


def _side(stated: Mapping[str, Amount], side: str) -> Amount | None:
    own, least, most = (stated.get(prefix + side) for prefix in ("", "min-", "max-"))
    if not least and not most and (own is not None or (least is None and most is None)):
        return own
    if own:
        end = "min" if least else "max"
        raise InputError(
            f"the node has both a {side} and a {end} {side}; give one amount, or a min and a max"
        )
    assert isinstance(least, Number | None) and isinstance(most, Number | None)
    low: Number = least or 0
    if most is not None and low > most:
        blank = " (a blank one is 0)" if least is None else ""
        raise InputError(f"the min {side} {show(low)}{blank} is above the max {side} {show(most)}")
    return Between(low, math.inf if most is None else most)


def _sign_doubt(table: Columns, column: int, field: str) -> dict[str, str]:
    """Books and programs disagree on the sign of a demand. A solver can tell if the other one is feasible."""
    if not set(spellings(table.heading(column))) & {"supply", "supplies", "netsupply", "demand", "demands"}:
        table.origin.note(f"the positive numbers in {table.named(column)} are read as {field}")
    other = "demand" if field == "supply" else "supply"
    reading = f"the positive numbers in {table.named(column)} were read as {field}"
    return {
        "sign": table.origin.placed(f"{reading}; if they are {other}, give {table.advice(**{other: column})}")
    }
