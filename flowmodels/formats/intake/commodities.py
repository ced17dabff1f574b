"""Tables of commodities: telling their shapes apart, reading trips, and matching costs to commodities."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.ranges import AtLeast, Supply
from flowmodels.core.supplies import read_commodities
from flowmodels.core.text import counted, excerpt, listed
from flowmodels.core.vector import Vector
from flowmodels.formats.intake import unused
from flowmodels.formats.intake.column_choice import IGNORE, chosen_for_nodes
from flowmodels.formats.intake.matrix import matrix_entries
from flowmodels.formats.intake.rows import is_units, require_aligned
from flowmodels.formats.intake.supplies import commodity_columns
from flowmodels.formats.intake.vocabulary import ARC_WORDS, COMMODITY_WORDS, NODE_WORDS, TRIP_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import spellings, words
from flowmodels.formats.tables.numerals import is_void, looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS
from flowmodels.formats.tables.table import Table

SHAPES = (
    "a table of commodities needs a header such as commodity,node,supply or origin,destination,amount "
    "or node,supply:coal,supply:grain"
)
TRIP_HEADINGS = ("origin", "destination", "amount")
# The key among a network's costs by commodity for those that have no column of their own, while it is read.
OTHERS = ""

_CORNER_WORDS = {"from", "to", "origin", "destination", "o", "d", "od", "zone", "trips", "demand", "matrix"}
_TITLES = {"commodities", "commodity", "trips", "od", "odmatrix", "odpairs", "origindestination"}


def commodity_table(table: Table) -> Table:
    """The rows under the header, or the entries of a matrix of trips."""
    if (header := _header(table)) is None:
        return _matrix(table)
    body = table.below(header)
    require_aligned(body, Options())
    body = body.keeping(range(1, len(body))) if body.rows and is_units(body.rows[0], [["", ""]]) else body
    if not body.rows:
        raise body.origin.error("the table is empty: it has a header but no commodities")
    return body


def _header(table: Table) -> int | None:
    header = table.find_header(COMMODITY_WORDS, least=1)
    row = [] if header is None else table.rows[header]
    fields = COMMODITY_WORDS.fields(row).keys()
    is_known = fields >= {"from", "to"} or ("commodity" in fields and len(fields) > 1)
    return header if is_known or commodity_columns(row) else None


def _matrix(table: Table) -> Table:
    """A row for each origin, and a column for each destination."""
    rows = [n for n, row in enumerate(table.rows) if any(row[1:]) and not row[0].startswith(COMMENT_MARKS)]
    grid = table.keeping(rows)
    if len(grid) > 1:
        grid = grid.part(min(grid.filled()))
        top, body = grid.rows[0][: grid.width(0)], grid.keeping(range(1, len(grid)))
        # Typed with spaces, or saved by R, the header has no corner.
        is_short = all(body.width(row) == len(top) + 1 for row in range(len(body)))
        top = ["", *top] if top[0] and is_short else top
        is_square = top[1:] == body.cells(0) and not looks_numeric(top[0])
        if set(words(top[0])) <= _CORNER_WORDS or is_square:
            entries = matrix_entries(replace(body, headings=top, header_line=grid.lines[0]))[0]
            return replace(entries, headings=TRIP_HEADINGS)
    raise table.error(f"{SHAPES}; a matrix of trips needs labels and an empty corner", 0)


def commodity_sheets(sheets: Mapping[str, Table]) -> list[str]:
    """The titles of the sheets that hold commodities, among those that may hold arcs or nodes."""
    found = [title for title, table in sheets.items() if _holds_commodities(title, table)]
    return found if len(found) < len(sheets) else []


def chosen_commodity_sheets(sheets: Mapping[str, Table]) -> list[str]:
    """Of a workbook that is given for its commodities."""
    headed = [
        title for title, table in sheets.items() if _header(table) is not None and not _lists_arcs(table)
    ]
    return commodity_sheets(sheets) or headed


def _lists_arcs(table: Table) -> bool:
    header = table.find_header(ARC_WORDS)
    fields = set() if header is None else ARC_WORDS.fields(table.rows[header]).keys()
    return fields >= {"from", "to"} and not fields.isdisjoint({"capacity", "cost"})


def _holds_commodities(title: str, table: Table) -> bool:
    if _lists_arcs(table) or not any(any(row[1:]) for row in table.rows):
        return False
    header = _header(table)
    row = [] if header is None else table.rows[header]
    said = {spellings(text)[-1] for text in (title, *row)}
    if header is None and table.rows[0][: table.width(0)] == ["", *table.cells(0)[1:]]:
        return bool(said & {*_TITLES, "demand", "demands"})
    are_trips = COMMODITY_WORDS.fields(row).keys() >= {"from", "to", "amount"} and "flow" not in said
    is_about_trips = bool(said & {"demand", "demands", "trips", "origin", "commodity", "product"})
    return (are_trips and is_about_trips) or spellings(title)[0] in _TITLES


def with_commodity_names(options: Options, tables: Iterable[Columns]) -> Options:
    """They tell what an arc's column such as "coal cost" means."""
    names = dict.fromkeys(options.commodity_names)
    for table in tables:
        if isinstance(table, Table) and not table.headings and (header := _header(table)) is not None:
            table = replace(table.keeping(range(header + 1, len(table))), headings=table.rows[header])
        for column in (n for n in commodity_column(table) if words(table.heading(n)) != ("name",)):
            names |= dict.fromkeys(str(name) for name in table.labels(column) if name is not None)
        names |= dict.fromkeys(field.partition(":")[2] for field in commodity_columns(table.headings))
    return replace(options, commodity_names=tuple(filter(None, names)))


def commodity_column(table: Columns) -> list[int]:
    """In a table that is known to be of commodities, "item" or "name" will do."""
    if commodity_columns(table.headings):
        return []
    found = (vocabulary.fields(table.headings).get("commodity") for vocabulary in (NODE_WORDS, TRIP_WORDS))
    return next(filter(None, found), [])


def lists_trips(table: Columns) -> bool:
    return TRIP_WORDS.fields(table.headings).keys() >= {"from", "to"}


def node_at(network: Network, table: Columns, column: int, row: int, name: Hashable) -> int:
    if name is None:
        raise table.error(f"{table.named(column)} is blank", row)
    try:
        return network.index(name)
    except InputError as error:
        raise table.error(f"in {table.named(column)}, {error}", row) from None


def read_trips(table: Columns, network: Network, options: Options) -> dict[Hashable, dict[Hashable, Supply]]:
    """What goes from an origin to a destination is a commodity, which no other can stand in for."""
    fields = _trip_fields(table, options)
    numerals = table.numerals([fields["amount"]], options.decimal)
    amounts = table.finite(fields["amount"], "amount", numerals)
    ends = [
        (fields[end], table.names(fields[end], word))
        for end, word in zip(("from", "to"), TRIP_HEADINGS, strict=False)
    ]
    names = table.names(fields["commodity"], "commodity") if "commodity" in fields else [None] * len(table)
    trips: dict[Hashable, dict[tuple[Hashable, Hashable], Number]] = {}
    loops, repeats = [], []
    for row, (name, amount) in enumerate(zip(names, amounts, strict=True)):
        if amount < 0:
            raise table.error(
                f"the amount {show(amount)} in {table.named(fields['amount'])} is negative", row
            )
        if amount == 0:
            continue
        origin, end = (
            network.nodes[node_at(network, table, column, row, cells[row])] for column, cells in ends
        )
        if origin == end:
            loops.append(row)
            continue
        pairs = trips.setdefault(name, {})
        if (origin, end) in pairs:
            repeats.append(row)
        pairs[origin, end] = pairs.get((origin, end), 0) + amount
    if loops:
        total = f"{show(sum(amounts[row] for row in loops))} in all"
        table.origin.note(
            f"trips from a node to itself use no arc, and are left out: {total}", table.line(loops[0])
        )
    if repeats:
        remark = f"a repeated trip is added to the first one; this happens in {counted(len(repeats), 'row')}"
        table.origin.note(remark, table.line(repeats[0]))
    if not trips:
        raise table.origin.error("there is no trip between two nodes with an amount above 0")
    return _as_commodities(table, trips, has_gains=network.has_gains)


def _as_commodities(
    table: Columns, trips: Mapping[Hashable, Mapping[tuple[Hashable, Hashable], Number]], *, has_gains: bool
) -> dict[Hashable, dict[Hashable, Supply]]:
    """Trips of one name make one commodity only if no unit could then go to the wrong destination.

    With gains, an amount is what must arrive, and the origin sends what that takes.
    """
    found: dict[Hashable, dict[Hashable, Number]] = {}
    for name, pairs in trips.items():
        origins, ends = map(set, zip(*pairs, strict=True))
        is_one = name is not None and (len(origins) == 1 or (len(ends) == 1 and not has_gains))
        if name is not None and not is_one:
            if len(ends) > 1:
                remark = "has several origins and destinations, so each pair of them is a commodity"
            else:
                remark = "has several origins and the arcs have gains, so each origin has its own commodity"
            table.origin.note(f"{excerpt(str(name))!r} {remark}")
        for (origin, end), amount in pairs.items():
            own = name if is_one else f"{origin} → {end}" if name is None else f"{name}: {origin} → {end}"
            if own in found and not is_one:
                raise table.origin.error(f"two commodities would both be named {excerpt(str(own))!r}")
            supplies = found.setdefault(own, {})
            supplies |= {origin: supplies.get(origin, 0) + amount, end: supplies.get(end, 0) - amount}
    return {
        name: {node: AtLeast(0) if has_gains and amount > 0 else amount for node, amount in supplies.items()}
        for name, supplies in found.items()
    }


def _trip_fields(table: Columns, options: Options) -> dict[str, int]:
    chosen = chosen_for_nodes(table, options.columns)
    taken = {column for columns in chosen.values() for column in columns}
    found = TRIP_WORDS.fields(["" if column in taken else text for column, text in enumerate(table.headings)])
    found |= {"amount": chosen["demand"]} if "demand" in chosen else {}
    for field in ("from", "to", "amount", "commodity"):
        if len(columns := found.get(field, [])) > 1:
            raise table.header_error(f"{table.named(*columns[:2])} could both be {field!r}; rename one")
        if not columns and field in ("from", "to"):
            raise table.header_error(f"no {table.noun} is known as {field!r}")
    left = table.filled().difference(*found.values(), chosen.get(IGNORE, ()))
    for column in unused.quantities(table, left):
        if "amount" not in found:
            cause = f"no {table.noun} is known as 'amount'; if it is {table.title(column)}"
            raise table.header_error(f"{cause}, give {table.advice(demand=column)}")
        if not unused.is_measure(table, column) and not all(map(is_void, table.cells(column))):
            cause = f"a trip has only an amount, so {table.named(column)} cannot be used"
            raise table.header_error(
                f"{cause}; if the flow does not depend on it, give {table.advice(ignore=column)}"
            )
    if "amount" not in found:
        raise table.header_error(f"no {table.noun} is known as 'amount'")
    unused.note_unused(table, left)
    return {field: columns[0] for field, columns in found.items()}


def names_in(commodities: Any) -> tuple[str, ...]:
    return tuple(map(str, commodities)) if isinstance(commodities, Mapping) else ()


def with_commodities(network: Network, commodities: Any) -> Network:
    """Those of a mapping, as `Network` takes them."""
    if commodities is None:
        return network
    if network.commodities:
        raise InputError("the network has commodities already")
    return network.altered(commodities=read_commodities(network, commodities))


def with_costs_matched(network: Network) -> Network:
    """Once all is read. Under "cost:coal" in the doubts is where that column stands."""
    if not network.commodity_costs:
        return network
    columns = dict(network.commodity_costs)
    others, names = columns.pop(OTHERS, None), list(network.commodities)
    places = {heading: network.doubts[f"cost:{heading}"] for heading in columns}
    by_case = {str(heading).casefold(): heading for heading in columns}
    costs: dict[Hashable, Vector] = {}
    missing, used = [], set()
    for name in names:
        # "coal: p → x" is some of the coal.
        text = str(name)
        if " → " in text and text.casefold() not in by_case:
            text = text.rpartition(": ")[0]
        own = text if text in columns else by_case.get(text.casefold())
        used.add(own)
        if (cost := others if own is None else columns[own]) is None:
            missing.append(excerpt(str(name)))
        else:
            costs[name] = cost
    for heading in (heading for heading in columns if heading not in used):
        known = f"the commodities are {listed([excerpt(str(name)) for name in names])}"
        none = "no commodities are given; give --commodities FILE (in Python, commodities=)"
        raise InputError(
            f"{places[heading]} is the cost of {excerpt(str(heading))!r}, but {known if names else none}"
        )
    if missing:
        raise InputError(
            f"{next(iter(places.values()))} is the cost of one commodity, but no column gives the cost of "
            f"{listed(missing)}; add 'cost:{missing[0]}', or add 'cost' for all the other commodities"
        )
    doubts = {key: doubt for key, doubt in network.doubts.items() if not key.startswith("cost:")}
    return network.altered(commodity_costs=costs, doubts=doubts)
