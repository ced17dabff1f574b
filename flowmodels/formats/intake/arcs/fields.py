"""Which column of an arc list holds what, and what to advise if one is missing."""

from flowmodels.formats.intake import unused
from flowmodels.formats.intake.arcs.claims import UNHEADED_CAPACITY, Claims
from flowmodels.formats.intake.arcs.copies import ignore_copies
from flowmodels.formats.intake.arcs.costs import (
    take_charges,
    take_commodity_costs,
    take_length,
    take_profit,
    take_weight,
)
from flowmodels.formats.intake.arcs.directions import is_about_direction
from flowmodels.formats.intake.arcs.spread import take_spread
from flowmodels.formats.intake.column_choice import IGNORE, Fields, arc_references
from flowmodels.formats.intake.vocabulary import ARC_WORDS, END_PAIRS, LEADING_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import first_word, words
from flowmodels.models.longest_path import LongestPath
from flowmodels.models.table import ONLY_LENGTHS

_UNCERTAIN = ("capacity", "lower", "reverse", "cost", "gain")
_OTHER_QUANTITIES = {"min", "minimum", "lower", "residual", "remaining", "spare", "used", "reduced"}
_PER_LENGTH_OR_LANE = {"km", "kilometre", "kilometer", "mile", "lane"}


def arc_fields(table: Columns, chosen: Fields, options: Options) -> Claims:
    """By the user's choice first, and then by the headings, from the surest to the least sure."""
    claims = Claims(table, chosen)
    ignore_copies(claims)
    take_commodity_costs(claims, options.commodity_names)
    take_charges(claims)
    take_profit(claims)
    _take_amplitude(claims, options)
    unused.refuse_unsupported(table, claims.free, unused.OF_ARCS)
    take_spread(claims, ("length", "distance", "time", "duration") if options.wants_lengths else ())
    _take_named(claims)
    _take_ends(claims)
    _take_likely(claims)
    _take_activity(claims, options)
    take_length(claims, options)
    take_weight(claims, options)
    _require_complete(claims, table.filled().difference(*claims.fields.values()), options)
    claims.activity = next(iter(claims.fields.pop("activity", ())), None)
    claims.fields = {field: found for field, found in claims.fields.items() if found and field != IGNORE}
    return claims


def _take_amplitude(claims: Claims, options: Options) -> None:
    """Water planners call the gain so, and state their bounds for what arrives."""
    columns = claims.spelt("amplitude")
    if columns and options.bounds_at is None and "bounds-at" not in ARC_WORDS.fields(claims.table.headings):
        raise claims.table.header_error(
            f"{claims.table.named(*columns)} is a gain that usually comes with bounds on what arrives; "
            "say where they apply, with --bounds-at head or --bounds-at tail (in Python, bounds_at=)"
        )
    claims.take("gain", columns, with_note=True)


def _take_named(claims: Claims) -> None:
    found = claims.free_fields()
    # Textbooks write both (u, v, c) and (i, j, u).
    tails = claims.fields.get("from", []) + found.get("from", [])
    upper = [column for column in claims.spelt("u") if column in tails[1:] or not claims.spelt("v")]
    if "capacity" not in found and upper and len(upper) < len(tails):
        found |= {"from": [column for column in found["from"] if column not in upper], "capacity": upper}
    found.pop("profit", None)
    for field, columns in found.items():
        # Beside "from", a column headed "source" or "start" means something else.
        literal = [
            column for column in columns if field in ("from", "to") and words(claims.free[column]) == (field,)
        ]
        claims.require_one(field, literal or columns)
        claims.take(field, literal or columns)
    # Beside the textbook's u, an l is no length.
    if any(words(claims.table.heading(column)) == ("u",) for column in claims.fields.get("capacity", ())):
        claims.take("lower", claims.spelt("l")[:1])


def _take_ends(claims: Claims) -> None:
    """Such as "From city", or "Vertex1" and "Vertex2"."""
    for field in ("from", "to"):
        columns = [n for n, text in claims.free.items() if LEADING_WORDS.get(first_word(text)) == field]
        if len(columns) == 1:
            claims.take(field, columns)
    if not {"from", "to"} & claims.fields.keys() and (pair := claims.series(("",), END_PAIRS)):
        claims.take("from", pair[:1])
        claims.take("to", pair[1:])


def _take_likely(claims: Claims) -> None:
    """A heading that only hints at its field is taken with a note."""
    for field, hints in (("capacity", {"capacity", "cap"}), ("cost", {"cost"})):
        columns = [column for column, text in claims.free.items() if hints & set(words(text))]
        is_other = any(_OTHER_QUANTITIES & set(words(claims.free[column])) for column in columns)
        is_other |= any(unused.resembles(claims.free[n], "fixed-cost", unused.OF_ARCS) for n in columns)
        is_other |= field == "cost" and claims.has_cost
        if len(columns) == 1 and claims.table.holds_numbers(columns[0]) and not is_other:
            claims.take(field, columns, with_note=True)
    for column in claims.spelt("type", "dir"):
        if is_about_direction(claims.table, column):
            claims.take("direction", [column])
    for field in {"capacity", "cost"} & claims.fields.keys():
        for column in claims.fields[field]:
            if _PER_LENGTH_OR_LANE & set(words(claims.table.heading(column))):
                claims.table.origin.note(f"{claims.table.named(column)} is taken as it is, for the whole arc")


def _take_activity(claims: Claims, options: Options) -> None:
    """The column that names the arcs of a project, whose only number is their length."""
    named, has_numbers = claims.spelt("activity"), claims.has_cost or "capacity" in claims.fields
    is_project = not has_numbers and claims.spelt("length") and options.problem in (None, LongestPath.name)
    if len(named) == 1 and is_project:
        claims.take("activity", named)


def _require_complete(claims: Claims, left: set[int], options: Options) -> None:
    table, fields = claims.table, claims.fields
    for field in ("from", "to"):
        if not fields.get(field):
            raise table.header_error(_unknown(claims, field))
    for field, columns in fields.items():
        if field != IGNORE and len(columns) > (4 if field in _UNCERTAIN else 1):
            raise table.origin.error(f"{field!r} cannot be spread over {len(columns)} columns")
    unused.refuse_lookalikes(table, left, fields.keys(), unused.OF_ARCS)
    unused.refuse_qualifiers(table, left)
    if sinks := left.intersection(claims.spelt("sink")):
        cause = f"{table.named(*sinks)} may name a terminal; give --source and --sink"
        claims.doubts["terminals"] = table.origin.placed(cause)
    if "capacity" not in fields and not claims.has_cost and options.wants_lengths:
        raise table.header_error("the arcs have no 'length', which a path problem needs")
    if "capacity" not in fields and fields.get("reverse") and options.wants_lengths:
        raise table.header_error(
            f"{table.named(*fields['reverse'])} may hold the lengths of the way back; "
            "give each direction a row of its own, and remove that column"
        )
    if "capacity" not in fields:
        if not options.wants_lengths and ONLY_LENGTHS not in claims.doubts:
            _allow_no_limits(claims, unused.quantities(table, left))
    elif not claims.has_cost and (quantities := unused.quantities(table, left)):
        _doubt_costs(claims, quantities)
    elif not claims.has_cost and not table.headings and not arc_references(options.columns):
        claims.doubts[UNHEADED_CAPACITY] = table.origin.placed(
            "there is no header, and no arc has a cost; say what the numbers are, "
            "with --columns from,to,cost or --columns from,to,capacity"
        )
    claims.doubts |= unused.doubts_about(table, left, has_cost=claims.has_cost and not claims.is_cost_chosen)
    unused.note_unused(table, left)


def _doubt_costs(claims: Claims, quantities: list[int]) -> None:
    table = claims.table
    for column in sorted(quantities, key=lambda column: not unused.is_measure(table, column))[:1]:
        claims.doubts["min-cost"] = table.origin.placed(
            f"no arc has a cost; if {table.named(column)} is the cost, give {table.advice(cost=column)}; "
            f"if not, give {table.advice(ignore=column)}"
        )


def _allow_no_limits(claims: Claims, quantities: list[int]) -> None:
    """Only where there are costs, and nothing else could be the capacity."""
    table = claims.table
    has_cost = any("cost" in field and columns for field, columns in claims.fields.items())
    if has_cost and not claims.has_cost:
        # Beside fixed costs alone, a length may well be the cost of each unit.
        _doubt_costs(claims, quantities)
    if not has_cost and not quantities:
        raise table.header_error("the arcs have no 'capacity' and no 'cost'; give them one or both")
    for column in (n for n in quantities if not has_cost or not unused.is_measure(table, n)):
        advice = [f"if {table.title(column)} is the capacity, give {table.advice(capacity=column)}"]
        if not has_cost or "max-flow" in claims.doubts:
            advice.append(f"if it is the cost, give {table.advice(cost=column)}")
        if has_cost:
            advice.append(f"if there are no limits, give {table.advice(ignore=column)}")
        raise table.header_error(f"no {table.noun} is known as 'capacity'; {'; '.join(advice)}")
    table.origin.note(f"no {table.noun} gives a capacity, so the arcs have no limits")


def _unknown(claims: Claims, field: str) -> str:
    table = claims.table
    taken = {column for columns in claims.fields.values() for column in columns}
    free = sorted(table.filled() - taken)
    missing = [end for end in ("from", "to") if not claims.fields.get(end)]
    cause = f"no {table.noun} is known as {field!r}"
    if len(free) < len(missing):
        return cause
    free = [column for column in free if not unused.is_label(table, column)] or free
    ends = dict(zip(missing, free, strict=False))
    return f"{cause}; if it is {table.titles(free[:1])}, give {table.advice(**ends)}" if ends else cause
