"""Which column of an arc list holds what."""

import re
from collections.abc import Mapping, Sequence

from flowmodels.formats.intake import unused
from flowmodels.formats.intake.column_choice import IGNORE, Fields, arc_references
from flowmodels.formats.intake.directions import is_about_direction
from flowmodels.formats.intake.supplies import of_commodity
from flowmodels.formats.intake.vocabulary import (
    ARC_WORDS,
    END_PAIRS,
    LEADING_WORDS,
    NODE_WORDS,
    POINT_SERIES,
    WEIGHTS,
)
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import first_word, spellings, words
from flowmodels.models.longest_path import LongestPath
from flowmodels.models.table import ONLY_LENGTHS

_STEMS = {
    "capacity": ("capacity", "cap", "c", "u", "upper", "ub"),
    "lower": ("lower", "lowerbound", "lb", "l"),
}
_LEAST_AND_MOST = (("min", "max"), ("minimum", "maximum"), ("lower", "upper"))
_UNCERTAIN = ("capacity", "lower", "reverse", "cost", "gain")
_OTHER_QUANTITIES = {"min", "minimum", "lower", "residual", "remaining", "spare", "used", "reduced"}
_PER_LENGTH_OR_LANE = {"km", "kilometre", "kilometer", "mile", "lane"}
_CHARGES = {
    "fixed-cost": r"\b(fix|fixed|setup|set up|opening) ?(cost|charge|kosten)|\bcosts? ?(fixed|if ?used)",
    "min-if-used": r"\bmin.*(if|when) ?(used|open)|\bmin(imum)? ?(lot|load|batch|order|shipment)\b|^moq$",
}

# The key among a network's doubts that says a weight was taken for the capacity.
WEIGHT_AS_CAPACITY = "weight"
# The key that says numbers with no heading were taken for capacities, which supplies put in doubt.
UNHEADED_CAPACITY = "unheaded"


class ArcFields:
    """Finds the `fields`: by the user's choice first, then by the headings. `doubts` are for the network."""

    def __init__(self, table: Columns, chosen: Fields, options: Options) -> None:
        self.table, self.fields = table, dict(chosen)
        self.doubts: dict[str, str] = {}
        taken = {column for columns in chosen.values() for column in columns}
        self._free = {
            column: text for column, text in enumerate(table.headings) if text and column not in taken
        }
        self.are_profits = "profit" in chosen
        # Whoever names the cost has seen the other columns.
        self._is_cost_chosen = self.are_profits or "cost" in chosen
        if self.are_profits and self.fields.setdefault("cost", chosen["profit"]) != self.fields.pop("profit"):
            raise table.origin.error("an arc has a cost or a profit, not both")
        self._take_commodity_costs(options.commodity_names)
        self._take_charges()
        self._take_profit()
        self._take_amplitude(options)
        unused.refuse_unsupported(table, self._free, unused.OF_ARCS)
        self._take_spread(("length", "distance", "time", "duration") if options.wants_lengths else ())
        self._take_named()
        self._take_ends()
        self._take_likely()
        self.activity = self._take_activity(options)
        self._take_length(options)
        self._take_weight(options)
        self._require_complete(table.filled().difference(*self.fields.values()), options)
        self.fields = {field: found for field, found in self.fields.items() if found and field != IGNORE}

    def _take(self, field: str, columns: Sequence[int], *, with_note: bool = False) -> None:
        if columns and field not in self.fields:
            self.fields[field] = list(columns)
            for column in columns:
                del self._free[column]
            if with_note:
                self.table.origin.note(
                    f"{self.table.named(*columns)} is read as the {field.replace(':', ' of ', 1)}"
                )

    def _spelt(self, *names: str) -> list[int]:
        return [column for column, text in self._free.items() if set(spellings(text)) & set(names)]

    def _series(self, stems: Sequence[str], all_series: Sequence[Sequence[str]]) -> list[int]:
        spelt = {form: column for column, text in self._free.items() for form in spellings(text)}
        for series in all_series:
            for stem in (stem for stem in stems if stem + series[0] in spelt or series[0] + stem in spelt):
                found = [spelt.get(stem + ending, spelt.get(ending + stem, -1)) for ending in series]
                if -1 not in found:
                    return found
        return []

    def _lacks(self, field: str, apart_from: Sequence[int]) -> bool:
        others = [text for column, text in self._free.items() if column not in apart_from]
        return field not in self.fields and field not in ARC_WORDS.fields(others)

    @property
    def _has_cost(self) -> bool:
        return any(field.partition(":")[0] == "cost" for field in self.fields)

    def _take_commodity_costs(self, commodities: Sequence[str]) -> None:
        """Such as "cost:coal", or "Coal cost" if coal is a commodity. In a lone "cost: t", t is a unit."""
        table, kinds = self.table, set()
        by_words = {words(name): name for name in commodities if words(name)}
        costs = [text for text in self._free.values() if first_word(text) in ("cost", "profit")]
        for column, text in list(self._free.items()):
            if (
                NODE_WORDS.field(text) == "commodity"
                and max(len(set(table.cells(column))), len(commodities)) > 1
            ):
                raise table.header_error(
                    f"{table.named(column)} stands for several commodities, which share their arcs: list "
                    "each arc once, with a cost for each commodity, headed as in 'cost:coal'"
                )
            parts = of_commodity(text)
            is_remark = costs == [text] and (ARC_WORDS.field(text) or (": " in text and not commodities))
            if parts is None or (is_remark and parts[1] not in commodities):
                parts = _beside_name(text, by_words)
            if parts is None:
                self._refuse_bare_name(column, by_words)
                continue
            kind, name = ARC_WORDS.field(parts[0]), parts[1]
            if kind in ("cost", "profit") and f"cost:{name}" in self.fields:
                raise table.header_error(f"{table.named(column)} gives a commodity a second cost")
            if kind in ("cost", "profit"):
                self._take(f"cost:{name}", [column], with_note=not of_commodity(text))
                kinds.add(kind)
            elif kind not in (None, "from", "to") and words(name) in by_words:
                raise table.header_error(
                    f"{table.named(column)} is for one commodity, but only costs may differ by commodity; "
                    f"if the flow does not depend on it, give {table.advice(ignore=column)}"
                )
        if len(kinds) > 1 or ("profit" in kinds and "cost" in ARC_WORDS.fields(list(self._free.values()))):
            raise table.header_error("an arc has costs or profits, not both")
        self.are_profits |= "profit" in kinds
        for field, columns in self.fields.items():
            if field.startswith("cost:"):
                self.doubts[field] = table.origin.placed(table.named(*columns), table.header_line)

    def _refuse_bare_name(self, column: int, commodities: Mapping[tuple[str, ...], str]) -> None:
        table, text = self.table, self._free[column]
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

    def _take_charges(self) -> None:
        for field, pattern in _CHARGES.items():
            columns = [n for n, text in self._free.items() if re.search(pattern, " ".join(words(text)))]
            if len(columns) > 1 and field not in self.fields:
                cause = f"{self.table.named(*columns[:2])} could both be {field!r}"
                raise self.table.header_error(f"{cause}; combine them into one column")
            is_plain = all(
                words(field) == words(self._free[column])[: len(words(field))] for column in columns
            )
            self._take(field, columns, with_note=not is_plain)

    def _take_profit(self) -> None:
        """Beside a cost it is refused, since it may or may not be net of that."""
        found = ARC_WORDS.fields([self._free.get(column, "") for column in range(len(self.table.headings))])
        if "profit" in found and "cost" not in found and (self.are_profits or not self._has_cost):
            self._require_one("profit", found["profit"])
            self.are_profits |= "cost" not in self.fields
            self._take("cost", found["profit"])
        elif not self._has_cost and not any("cost" in words(text) for text in self._free.values()):
            self._take_points("cost", "profit")
            self.are_profits |= "cost" in self.fields

    def _take_amplitude(self, options: Options) -> None:
        """Water planners call the gain so, and state their bounds for what arrives."""
        columns = self._spelt("amplitude")
        if columns and options.bounds_at is None and "bounds-at" not in ARC_WORDS.fields(self.table.headings):
            raise self.table.header_error(
                f"{self.table.named(*columns)} is a gain that usually comes with bounds on what arrives; "
                "say where they apply, with --bounds-at head or --bounds-at tail (in Python, bounds_at=)"
            )
        self._take("gain", columns, with_note=True)

    def _require_one(self, field: str, columns: Sequence[int]) -> None:
        if field not in self.fields and len(columns) > 1:
            raise self.table.header_error(
                f"{self.table.named(*columns[:2])} could both be {field!r}; "
                f"say which, as in {self.table.advice(**{field: columns[0]})}"
            )

    def _take_spread(self, lengths: Sequence[str]) -> None:
        """Columns such as capacity_low and capacity_high."""
        table = self.table
        self._take("lower", self._series(_STEMS["lower"], [*POINT_SERIES, *_LEAST_AND_MOST[:2]]))
        self._take("capacity", self._series(_STEMS["capacity"], POINT_SERIES))
        if "capacity" not in self.fields and (pair := self._series(("capacity", "cap"), _LEAST_AND_MOST)):
            if self._lacks("lower", pair):
                raise table.header_error(
                    f"{table.named(*pair)} are ambiguous: "
                    f"for an interval, give {table.advice(capacity=pair)}; "
                    f"for a lower bound and a capacity, give {table.advice(lower=pair[0], capacity=pair[1])}"
                )
            self._take("capacity", pair)
        if (bare := self._series(("",), POINT_SERIES)) and self._lacks("capacity", bare):
            table.origin.note(f"{table.named(*bare)} are read as one uncertain capacity")
            self._take("capacity", bare)
        for field, stem in (("gain", "gain"), *(("cost", stem) for stem in ("cost", *lengths))):
            self._take_points(field, stem)

    def _take_points(self, field: str, stem: str) -> None:
        """Costs that are only numbered or lettered could be those of periods or of commodities."""
        table, named = self.table, [series for series in POINT_SERIES if series[0] not in ("a", "1")]
        spread = self._series((stem,), [*POINT_SERIES, *_LEAST_AND_MOST])
        if not spread or field in self.fields:
            return
        points = [spread[0], *self._spelt(stem), *spread[1:]]
        option = "profit" if stem == "profit" else field
        if points != self._series((stem,), [*named, *_LEAST_AND_MOST]):
            raise table.header_error(
                f"{table.named(*points)} give several {stem}s for an arc; if they are one uncertain number, "
                f"give {table.advice(**{option: points})}; to solve with the first alone, "
                f"give {table.advice(**{option: spread[0]})}"
            )
        self._take(field, points)

    def _take_named(self) -> None:
        found = ARC_WORDS.fields([self._free.get(column, "") for column in range(len(self.table.headings))])
        # Textbooks write both (u, v, c) and (i, j, u).
        tails = self.fields.get("from", []) + found.get("from", [])
        upper = [column for column in self._spelt("u") if column in tails[1:] or not self._spelt("v")]
        if "capacity" not in found and upper and len(upper) < len(tails):
            found |= {"from": [column for column in found["from"] if column not in upper], "capacity": upper}
        found.pop("profit", None)
        for field, columns in found.items():
            # Beside "from", a column headed "source" or "start" means something else.
            literal = [
                column
                for column in columns
                if field in ("from", "to") and words(self._free[column]) == (field,)
            ]
            self._require_one(field, literal or columns)
            self._take(field, literal or columns)
        # Beside the textbook's u, an l is no length.
        if any(words(self.table.heading(column)) == ("u",) for column in self.fields.get("capacity", ())):
            self._take("lower", self._spelt("l")[:1])

    def _take_ends(self) -> None:
        """Such as "From city", or "Vertex1" and "Vertex2"."""
        for field in ("from", "to"):
            columns = [n for n, text in self._free.items() if LEADING_WORDS.get(first_word(text)) == field]
            if len(columns) == 1:
                self._take(field, columns)
        if not {"from", "to"} & self.fields.keys() and (pair := self._series(("",), END_PAIRS)):
            self._take("from", pair[:1])
            self._take("to", pair[1:])

    def _take_likely(self) -> None:
        """A heading that only hints at its field is taken with a note."""
        for field, hints in (("capacity", {"capacity", "cap"}), ("cost", {"cost"})):
            columns = [column for column, text in self._free.items() if hints & set(words(text))]
            is_other = any(_OTHER_QUANTITIES & set(words(self._free[column])) for column in columns)
            is_other |= any(unused.resembles(self._free[n], "fixed-cost", unused.OF_ARCS) for n in columns)
            is_other |= field == "cost" and self._has_cost
            if len(columns) == 1 and self.table.holds_numbers(columns[0]) and not is_other:
                self._take(field, columns, with_note=True)
        for column in self._spelt("type", "dir"):
            if is_about_direction(self.table, column):
                self._take("direction", [column])
        for field in {"capacity", "cost"} & self.fields.keys():
            for column in self.fields[field]:
                if _PER_LENGTH_OR_LANE & set(words(self.table.heading(column))):
                    self.table.origin.note(f"{self.table.named(column)} is taken as it is, for the whole arc")

    def _take_activity(self, options: Options) -> int | None:
        """The column that names the arcs of a project, whose only number is their length."""
        named, has_numbers = self._spelt("activity"), self._has_cost or "capacity" in self.fields
        if len(named) != 1 or has_numbers or not self._spelt("length"):
            return None
        if options.problem not in (None, LongestPath.name):
            return None
        self.fields[IGNORE] = [*self.fields.get(IGNORE, ()), *named]
        del self._free[named[0]]
        return named[0]

    def _take_length(self, options: Options) -> None:
        """In a path problem it is the cost. As an arc's only number, it allows no other problem."""
        table = self.table
        numbers = unused.quantities(table, table.filled().intersection(self._free))
        measures = [column for column in numbers if unused.is_measure(table, column)]
        if self._has_cost:
            return
        if options.wants_lengths:
            # A time such as 1:30 is no number, and another column must not take its place.
            measures = measures or [
                n for n in table.filled() & self._free.keys() if unused.is_measure(table, n)
            ]
            columns = sorted({*measures, *self._spelt(*WEIGHTS)}) or (
                [] if "capacity" in self.fields else numbers
            )
            self._require_one("cost", columns)
            self._take("cost", columns, with_note=not measures and not self._spelt(*WEIGHTS))
        elif len(numbers) == len(measures) == 1 and self.fields.keys().isdisjoint({"capacity", "fixed-cost"}):
            (column,) = measures
            self.doubts[ONLY_LENGTHS] = table.origin.placed(
                f"no {table.noun} is known as 'capacity'; if {table.title(column)} is the capacity, give "
                f"{table.advice(capacity=column)}; if it is the cost, give {table.advice(cost=column)}; "
                "for a route, ask for --problem shortest-path or longest-path",
                table.header_line,
            )
            self._take("cost", measures)

    def _take_weight(self, options: Options) -> None:
        """Beside a capacity it is the cost, and beside a cost the capacity. Alone it could be either."""
        table = self.table
        if options.wants_lengths:
            return
        columns = [column for column, text in self._free.items() if "weight" in words(text)]
        if "capacity" in self.fields:
            columns = []
        columns = self._spelt(*WEIGHTS[:2]) or self._spelt(*WEIGHTS) or columns
        if len(columns) != 1 or not table.holds_numbers(column := columns[0]):
            return
        if "capacity" in self.fields and self._has_cost:
            return
        is_alone = "capacity" not in self.fields and not self._has_cost
        # No capacity is negative, but -1 may stand for no limit.
        negative = {cell for cell in table.cells(column) if cell.startswith("-")} - {"-", "-1"}
        is_cost = options.weight_is_cost or (bool(negative) and options.unlimited is None)
        if is_alone and is_cost:
            cause = f"{table.named(column)} was read as the cost, and no arc has a limit"
            self.doubts["max-flow"] = table.origin.placed(
                f"{cause}; if it is the capacity, give {table.advice(capacity=column)}"
            )
        elif is_alone:
            cause = f"{table.named(column)} was read as the capacity, so no arc has a cost"
            self.doubts["min-cost"] = self.doubts[WEIGHT_AS_CAPACITY] = table.origin.placed(
                f"{cause}; if it is the cost, give {table.advice(cost=column)}"
            )
        if "capacity" in self.fields or (is_alone and is_cost):
            self._take("cost", columns, with_note=table.notes_all_unused or self._free[column] != "weight")
        else:
            self._take("capacity", columns, with_note=True)

    def _require_complete(self, left: set[int], options: Options) -> None:
        table, fields = self.table, self.fields
        for field in ("from", "to"):
            if not fields.get(field):
                raise table.header_error(self._unknown(field))
        for field, columns in fields.items():
            if field != IGNORE and len(columns) > (4 if field in _UNCERTAIN else 1):
                raise table.origin.error(f"{field!r} cannot be spread over {len(columns)} columns")
        unused.refuse_lookalikes(table, left, fields.keys(), unused.OF_ARCS)
        unused.refuse_qualifiers(table, left)
        if sinks := left.intersection(self._spelt("sink")):
            cause = f"{table.named(*sinks)} may name a terminal; give --source and --sink"
            self.doubts["terminals"] = table.origin.placed(cause)
        if "capacity" not in fields and not self._has_cost and options.wants_lengths:
            raise table.header_error("the arcs have no 'length', which a path problem needs")
        if "capacity" not in fields and fields.get("reverse") and options.wants_lengths:
            raise table.header_error(
                f"{table.named(*fields['reverse'])} may hold the lengths of the way back; "
                "give each direction a row of its own, and remove that column"
            )
        if "capacity" not in fields:
            if not options.wants_lengths and ONLY_LENGTHS not in self.doubts:
                self._allow_no_limits(unused.quantities(table, left))
        elif not self._has_cost and (quantities := unused.quantities(table, left)):
            self._doubt_costs(quantities)
        elif not self._has_cost and not table.headings and not arc_references(options.columns):
            self.doubts[UNHEADED_CAPACITY] = table.origin.placed(
                "there is no header, and no arc has a cost; say what the numbers are, "
                "with --columns from,to,cost or --columns from,to,capacity"
            )
        self.doubts |= unused.doubts_about(table, left, has_cost=self._has_cost and not self._is_cost_chosen)
        unused.note_unused(table, left)

    def _doubt_costs(self, quantities: list[int]) -> None:
        table = self.table
        for column in sorted(quantities, key=lambda column: not unused.is_measure(table, column))[:1]:
            self.doubts["min-cost"] = table.origin.placed(
                f"no arc has a cost; if {table.named(column)} is the cost, give {table.advice(cost=column)}; "
                f"if not, give {table.advice(ignore=column)}"
            )

    def _allow_no_limits(self, quantities: list[int]) -> None:
        """Only where there are costs, and nothing else could be the capacity."""
        table = self.table
        has_cost = any("cost" in field and columns for field, columns in self.fields.items())
        if has_cost and not self._has_cost:
            # Beside fixed costs alone, a length may well be the cost of each unit.
            self._doubt_costs(quantities)
        if not has_cost and not quantities:
            raise table.header_error("the arcs have no 'capacity' and no 'cost'; give them one or both")
        for column in (n for n in quantities if not has_cost or not unused.is_measure(table, n)):
            advice = [f"if {table.title(column)} is the capacity, give {table.advice(capacity=column)}"]
            if not has_cost or "max-flow" in self.doubts:
                advice.append(f"if it is the cost, give {table.advice(cost=column)}")
            if has_cost:
                advice.append(f"if there are no limits, give {table.advice(ignore=column)}")
            raise table.header_error(f"no {table.noun} is known as 'capacity'; {'; '.join(advice)}")
        table.origin.note(f"no {table.noun} gives a capacity, so the arcs have no limits")

    def _unknown(self, field: str) -> str:
        table = self.table
        taken = {column for columns in self.fields.values() for column in columns}
        free = sorted(table.filled() - taken)
        missing = [end for end in ("from", "to") if not self.fields.get(end)]
        cause = f"no {table.noun} is known as {field!r}"
        if len(free) < len(missing):
            return cause
        free = [column for column in free if not unused.is_label(table, column)] or free
        ends = dict(zip(missing, free, strict=False))
        return f"{cause}; if it is {table.titles(free[:1])}, give {table.advice(**ends)}" if ends else cause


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
