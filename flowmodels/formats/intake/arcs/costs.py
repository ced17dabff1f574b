"""The columns of an arc list that may be costs: by commodity, charges, profits, lengths and weights."""

import re
from collections.abc import Mapping, Sequence

from flowmodels.formats.intake import unused
from flowmodels.formats.intake.arcs.claims import WEIGHT_AS_CAPACITY, Claims
from flowmodels.formats.intake.arcs.spread import take_points
from flowmodels.formats.intake.nodes.supplies import of_commodity
from flowmodels.formats.intake.vocabulary import ARC_WORDS, NODE_WORDS, WEIGHTS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.headings import first_word, words
from flowmodels.models.table import ONLY_LENGTHS

_CHARGES = {
    "fixed-cost": r"\b(fix|fixed|setup|set up|opening) ?(cost|charge|kosten)|\bcosts? ?(fixed|if ?used)",
    "min-if-used": r"\bmin.*(if|when) ?(used|open)|\bmin(imum)? ?(lot|load|batch|order|shipment)\b|^moq$",
}


def take_commodity_costs(claims: Claims, commodities: Sequence[str]) -> None:
    """Such as "cost:coal", or "Coal cost" if coal is a commodity. In a lone "cost: t", t is a unit."""
    table, kinds = claims.table, set()
    by_words = {words(name): name for name in commodities if words(name)}
    costs = [text for text in claims.free.values() if first_word(text) in ("cost", "profit")]
    for column, text in list(claims.free.items()):
        if NODE_WORDS.field(text) == "commodity" and max(len(set(table.cells(column))), len(commodities)) > 1:
            raise table.header_error(
                f"{table.named(column)} stands for several commodities, which share their arcs: list "
                "each arc once, with a cost for each commodity, headed as in 'cost:coal'"
            )
        parts = of_commodity(text)
        is_remark = costs == [text] and (ARC_WORDS.field(text) or (": " in text and not commodities))
        if parts is None or (is_remark and parts[1] not in commodities):
            parts = _beside_name(text, by_words)
        if parts is None:
            _refuse_bare_name(claims, column, by_words)
            continue
        kind, name = ARC_WORDS.field(parts[0]), parts[1]
        if kind in ("cost", "profit") and f"cost:{name}" in claims.fields:
            raise table.header_error(f"{table.named(column)} gives a commodity a second cost")
        if kind in ("cost", "profit"):
            claims.take(f"cost:{name}", [column], with_note=not of_commodity(text))
            kinds.add(kind)
        elif kind not in (None, "from", "to") and words(name) in by_words:
            raise table.header_error(
                f"{table.named(column)} is for one commodity, but only costs may differ by commodity; "
                f"if the flow does not depend on it, give {table.advice(ignore=column)}"
            )
    if len(kinds) > 1 or ("profit" in kinds and "cost" in ARC_WORDS.fields(list(claims.free.values()))):
        raise table.header_error("an arc has costs or profits, not both")
    claims.are_profits |= "profit" in kinds
    for field, columns in claims.fields.items():
        if field.startswith("cost:"):
            claims.doubts[field] = table.origin.placed(table.named(*columns), table.header_line)


def _refuse_bare_name(claims: Claims, column: int, commodities: Mapping[tuple[str, ...], str]) -> None:
    table, text = claims.table, claims.free[column]
    name = commodities.get(words(text))
    if (
        name
        and not ARC_WORDS.field(text)
        and not unused.is_label(table, column)
        and table.holds_numbers(column)
    ):
        raise table.header_error(
            f"{table.named(column)} is named after a commodity; if it is its cost, head it "
            f"{'cost:' + name!r}; if the flow does not depend on it, give {table.advice(ignore=column)}"
        )


def take_charges(claims: Claims) -> None:
    for field, pattern in _CHARGES.items():
        columns = [n for n, text in claims.free.items() if re.search(pattern, " ".join(words(text)))]
        if len(columns) > 1 and field not in claims.fields:
            cause = f"{claims.table.named(*columns[:2])} could both be {field!r}"
            raise claims.table.header_error(f"{cause}; combine them into one column")
        is_plain = all(words(field) == words(claims.free[column])[: len(words(field))] for column in columns)
        claims.take(field, columns, with_note=not is_plain)


def take_profit(claims: Claims) -> None:
    """Beside a cost it is refused, since it may or may not be net of that."""
    found = claims.free_fields()
    if "profit" in found and "cost" not in found and (claims.are_profits or not claims.has_cost):
        claims.require_one("profit", found["profit"])
        claims.are_profits |= "cost" not in claims.fields
        claims.take("cost", found["profit"])
    elif not claims.has_cost and not any("cost" in words(text) for text in claims.free.values()):
        take_points(claims, "cost", "profit")
        claims.are_profits |= "cost" in claims.fields


def take_length(claims: Claims, options: Options) -> None:
    """In a path problem it is the cost. As an arc's only number, it allows no other problem."""
    table = claims.table
    numbers = unused.quantities(table, table.filled().intersection(claims.free))
    measures = [column for column in numbers if unused.is_measure(table, column)]
    if claims.has_cost:
        return
    if options.wants_lengths:
        # A time such as 1:30 is no number, and another column must not take its place.
        measures = measures or [n for n in table.filled() & claims.free.keys() if unused.is_measure(table, n)]
        columns = sorted({*measures, *claims.spelt(*WEIGHTS)}) or (
            [] if "capacity" in claims.fields else numbers
        )
        claims.require_one("cost", columns)
        claims.take("cost", columns, with_note=not measures and not claims.spelt(*WEIGHTS))
    elif len(numbers) == len(measures) == 1 and claims.fields.keys().isdisjoint({"capacity", "fixed-cost"}):
        (column,) = measures
        claims.doubts[ONLY_LENGTHS] = table.origin.placed(
            f"no {table.noun} is known as 'capacity'; if {table.title(column)} is the capacity, give "
            f"{table.advice(capacity=column)}; if it is the cost, give {table.advice(cost=column)}; "
            "for a route, ask for --problem shortest-path or longest-path",
            table.header_line,
        )
        claims.take("cost", measures)


def take_weight(claims: Claims, options: Options) -> None:
    """Beside a capacity it is the cost, and beside a cost the capacity. Alone it could be either."""
    table = claims.table
    if options.wants_lengths:
        return
    columns = [column for column, text in claims.free.items() if "weight" in words(text)]
    if "capacity" in claims.fields:
        columns = []
    columns = claims.spelt(*WEIGHTS[:2]) or claims.spelt(*WEIGHTS) or columns
    if len(columns) != 1 or not table.holds_numbers(column := columns[0]):
        return
    if "capacity" in claims.fields and claims.has_cost:
        return
    is_alone = "capacity" not in claims.fields and not claims.has_cost
    # No capacity is negative, but -1 may stand for no limit.
    negative = {cell for cell in table.cells(column) if cell.startswith("-")} - {"-", "-1"}
    is_cost = options.weight_is_cost or (bool(negative) and options.unlimited is None)
    if is_alone and is_cost:
        cause = f"{table.named(column)} was read as the cost, and no arc has a limit"
        claims.doubts["max-flow"] = table.origin.placed(
            f"{cause}; if it is the capacity, give {table.advice(capacity=column)}"
        )
    elif is_alone:
        cause = f"{table.named(column)} was read as the capacity, so no arc has a cost"
        claims.doubts["min-cost"] = claims.doubts[WEIGHT_AS_CAPACITY] = table.origin.placed(
            f"{cause}; if it is the cost, give {table.advice(cost=column)}"
        )
    if "capacity" in claims.fields or (is_alone and is_cost):
        claims.take("cost", columns, with_note=table.notes_all_unused or claims.free[column] != "weight")
    else:
        claims.take("capacity", columns, with_note=True)


def _beside_name(heading: str, commodities: Mapping[tuple[str, ...], str]) -> tuple[str, str] | None:
    """The field and the commodity in a heading such as "cost_coal" or "Coal cost ($/t)"."""
    for parts in (words(heading), words(re.sub(r"[(\[].*", "", heading))) if commodities else ():
        for cut in range(1, len(parts)):
            for field, name in ((parts[:cut], parts[cut:]), (parts[cut:], parts[:cut])):
                field = field[:-1] if field[-1] in ("of", "for") else field
                is_usual = "".join(parts) in ARC_WORDS.synonyms.get(ARC_WORDS.field(heading) or "", ())
                if name in commodities and ARC_WORDS.field(" ".join(field)) and not is_usual:
                    return " ".join(field), commodities[name]
    return None
