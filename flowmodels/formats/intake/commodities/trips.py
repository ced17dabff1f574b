"""Trips from origins to destinations, as commodities."""

from collections.abc import Hashable, Mapping

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.ranges import AtLeast, Supply
from flowmodels.core.text import counted, excerpt
from flowmodels.formats.intake import unused
from flowmodels.formats.intake.column_choice import IGNORE, chosen_for_nodes
from flowmodels.formats.intake.commodities.tables import TRIP_HEADINGS
from flowmodels.formats.intake.vocabulary import TRIP_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.numerals import is_void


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
