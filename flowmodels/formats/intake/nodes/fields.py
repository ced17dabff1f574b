"""Which column of a table of nodes holds what."""

from collections.abc import Sequence

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.formats.intake import unused
from flowmodels.formats.intake.column_choice import IGNORE, Fields
from flowmodels.formats.intake.nodes.supplies import commodity_columns, is_amount
from flowmodels.formats.intake.vocabulary import NODE_WORDS, TRIP_WORDS
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import words
from flowmodels.formats.tables.numerals import Numerals, is_blank, is_void

ROLES = {
    "source": "sources",
    "s": "sources",
    "sink": "sinks",
    "t": "sinks",
    "target": "sinks",
    "zone": "zones",
}
NO_ROLE = {"inner", "transit", "transshipment", "intermediate", "junction", "node", "none"}

_LEAST = {"min", "minimum", "least", "lower", "low"}
_MOST = {"max", "maximum", "most", "upper", "high", "limit"}
_SAMPLE = 1000


def node_fields(
    table: Columns, chosen: Fields, network: Network, commodities: Sequence[str] = ()
) -> dict[str, int]:
    """Under "alias" is a second column of names, such as the labels beside GraphML's ids."""
    taken = {column for columns in chosen.values() for column in columns}
    free = [text if column not in taken else "" for column, text in enumerate(table.headings)]
    unused.refuse_unsupported(table, [column for column, text in enumerate(free) if text], unused.OF_NODES)
    by_commodity = commodity_columns(free)
    free = ["" if [column] in by_commodity.values() else text for column, text in enumerate(free)]
    found = NODE_WORDS.fields(free) | by_commodity
    found["node-capacity"] = found.pop("capacity", [])
    found |= {axis: found[axis][:1] for axis in "xy" if axis in found}
    if "node" not in chosen:
        found["node"], found["alias"] = _names(table, free, found.get("node", []), network)
    for column, text in enumerate(free):
        if words(text) == ("b",) and not {"supply", "demand"} & found.keys() and _is_signed(table, column):
            found["supply"] = [column]
        elif words(text) in (("type",), ("kind",)) and holds_roles(table, column):
            found.setdefault("role", [column])
    found = {field: columns for field, columns in found.items() if columns} | chosen
    has_amounts = any(map(is_amount, found))
    if "commodity" in found and "commodity" not in chosen:
        # Where there is only one, its name is a remark.
        names = {*table.cells(found["commodity"][0]), *commodities}
        if not has_amounts or (len(names) < 2 and not network.commodity_costs):
            del found["commodity"]
    left = table.filled().difference(*found.values())
    found.pop(IGNORE, None)
    for field, columns in found.items():
        if len(columns) > 1:
            raise table.header_error(f"{table.named(*columns[:2])} could both be {field!r}; rename one")
    _refuse_ranges(table, left, found.get("node-capacity", []))
    sides = {
        side for side in ("supply", "demand") for field in found if field.partition(":")[0].endswith(side)
    }
    if "demand" not in sides:
        _require_signs(table, left, [*unused.quantities(table, left), *found.get("supply", ())])
    unused.refuse_lookalikes(table, left, found.keys() | sides, unused.OF_NODES)
    if not has_amounts:
        _require_no_supplies_among(table, left)
    for field, other in (("supply", "demand"), ("demand", "supply")):
        known = found.get(field) or found.get(f"max-{field}") or found.get(f"min-{field}")
        if known and other not in sides:
            _require_no_other_half(table, left, known[0], other)
    unused.note_unused(table, left)
    return {field: columns[0] for field, columns in found.items() if columns}


def _names(
    table: Columns, free: list[str], headed: list[int], network: Network
) -> tuple[list[int], list[int]]:
    """The column that the arcs use, and another of names. Where it comes first, any heading will do."""
    labels = [
        column for word in ("name", "label") for column, text in enumerate(free) if words(text) == (word,)
    ]

    def matches(column: int) -> int:
        return sum(network.find(cell) is not None for cell in table.cells(column)[:_SAMPLE])

    candidates = headed + labels
    first = int(TRIP_WORDS.field(table.heading(0)) == "commodity" and not matches(0) and len(free) > 1)
    if not candidates and not NODE_WORDS.field(table.heading(first)) and matches(first):
        candidates = [first]
    if not candidates:
        raise table.header_error("a table of nodes needs a column headed 'node'")
    best = max(candidates, key=matches) if candidates[1:] else candidates[0]
    return [best], [column for column in labels if column != best][:1]


def _refuse_ranges(table: Columns, left: set[int], capacities: list[int]) -> None:
    """Columns that may state a range. "Supply low" may also be an end of an amount that is not known."""
    for column in sorted(left):
        if set(table.cells(column)) & {"<=", ">=", "≤", "≥"}:
            raise table.header_error(
                f"{table.named(column)} is not read; write each sign in one cell with its amount, as in <=9"
            )
    for column in unused.quantities(table, left):
        heading = set(words(table.heading(column)))
        sides = [
            side
            for side in ("supply", "demand")
            if unused.resembles(table.heading(column), side, unused.OF_NODES)
        ]
        is_bare = heading <= _LEAST and bool(heading) and table.is_about_flow
        for side in (["supply"] if is_bare else sides) if heading & {*_LEAST, *_MOST} else ():
            ends = {f"{'min' if heading & _LEAST else 'max'}-{side}": column}
            # Beside a bare "min", a bare "max" is no capacity.
            if is_bare and capacities and set(words(table.heading(capacities[0]))) <= _MOST:
                ends["max-supply"] = capacities[0]
            raise table.header_error(
                f"{table.named(column)} is unknown; if it is a limit on the {side}, "
                f"give {table.advice(**ends)}; if the {side} is uncertain, write it in one cell, "
                f"as in [6, 9]; if the flow does not depend on it, give {table.advice(ignore=column)}"
            )


def holds_roles(table: Columns, column: int) -> bool:
    found = {word for cell in set(table.cells(column)) if not is_blank(cell) for word in words(cell)}
    return bool(found & {"source", "sink", "zone"}) and found <= {*ROLES, *NO_ROLE}


def _is_signed(table: Columns, column: int) -> bool:
    """The textbook's b has demands as negative numbers. Another b may be the blue of a colour."""
    cells = table.cells(column)
    return any(cell.startswith(("-", "−")) and not is_void(cell) for cell in cells) or (
        table.is_about_flow and all(map(is_void, cells))
    )


def _require_signs(table: Columns, left: set[int], amounts: list[int]) -> None:
    """A column that says "demand" beside a positive number would leave that number a supply."""
    for column in sorted(left) if table.is_about_flow else ():
        says_demand = any(words(cell)[:1] == ("demand",) for cell in set(table.cells(column)))
        if says_demand and amounts and not any(_is_signed(table, other) for other in amounts):
            raise table.header_error(
                f"{table.named(column)} says which amounts are demands, but it is not read; "
                "put the demands in a column of their own, or give them a minus sign"
            )


def _require_no_supplies_among(table: Columns, left: set[int]) -> None:
    """The nodes of a graph carry all kinds of numbers, so there only those that add up to 0 are suspect."""
    for column in unused.quantities(table, left):
        if not table.heading(column):
            raise table.header_error(
                f"{table.named(column)} holds numbers, and needs a heading such as 'supply'"
            )
        if table.is_about_flow or (_is_signed(table, column) and _adds_up_to_zero(table, column)):
            raise table.header_error(
                f"{table.named(column)} is unknown, and no {table.noun} gives the supplies; if it does, give "
                f"{table.advice(supply=column)}; if its positive numbers are demands, give "
                f"{table.advice(demand=column)}; if it is neither, give {table.advice(ignore=column)}"
            )


def _require_no_other_half(table: Columns, left: set[int], known: int, field: str) -> None:
    """Numbers that stand only where the supplies have none are likely to be demands, and vice versa."""
    for column in () if _is_signed(table, known) else unused.quantities(table, left):
        pairs = zip(table.cells(known), table.cells(column), strict=True)
        beside = [cell for cell, other in pairs if not is_void(other)]
        if beside and all(map(is_void, beside)):
            raise table.header_error(
                f"{table.named(column)} is unknown; if it is the {field}, give "
                f"{table.advice(**{field: column})}; if not, give {table.advice(ignore=column)}"
            )


def _adds_up_to_zero(table: Columns, column: int) -> bool:
    try:
        return table.bounds(column, "supply", Numerals(), 0).crisp.total() == 0
    except InputError:
        return False
