"""Which column of an arc list holds what."""

from collections.abc import Sequence

from flowmodels.formats.intake import unused
from flowmodels.formats.intake.column_choice import IGNORE, Fields, arc_references
from flowmodels.formats.intake.directions import is_about_direction
from flowmodels.formats.intake.vocabulary import ARC_WORDS, END_PAIRS, LEADING_WORDS, POINT_SERIES, WEIGHTS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import first_word, spellings, words

_STEMS = {
    "capacity": ("capacity", "cap", "c", "u", "upper", "ub"),
    "lower": ("lower", "lowerbound", "lb", "l"),
}
_LEAST_AND_MOST = (("min", "max"), ("minimum", "maximum"), ("lower", "upper"))
_OTHER_QUANTITIES = {"min", "minimum", "lower", "residual", "remaining", "spare", "used", "reduced"}
_PER_LENGTH_OR_LANE = {"km", "kilometre", "kilometer", "mile", "lane"}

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
        unused.refuse_unsupported(table, self._free, unused.OF_ARCS)
        self._take_spread()
        self._take_named()
        self._take_ends()
        self._take_likely()
        self._take_weight(options)
        self._require_complete(table.filled().difference(*self.fields.values()), options)
        self.fields = {field: found for field, found in self.fields.items() if found and field != IGNORE}

    def _take(self, field: str, columns: Sequence[int], *, with_note: bool = False) -> None:
        if columns and field not in self.fields:
            self.fields[field] = list(columns)
            for column in columns:
                del self._free[column]
            if with_note:
                self.table.origin.note(f"{self.table.named(*columns)} is read as the {field}")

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

    def _take_spread(self) -> None:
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
        for field in ("cost", "gain"):
            spread = self._series((field,), [*POINT_SERIES, *_LEAST_AND_MOST])
            if spread and field not in self.fields:
                raise table.header_error(
                    f"{table.named(*spread)} give several {field}s for an arc, which can have only one; "
                    f"to solve with the first alone, give {table.advice(**{field: spread[0]})}"
                )

    def _take_named(self) -> None:
        found = ARC_WORDS.fields([self._free.get(column, "") for column in range(len(self.table.headings))])
        # Textbooks write both (u, v, c) and (i, j, u).
        tails = self.fields.get("from", []) + found.get("from", [])
        upper = [column for column in self._spelt("u") if column in tails[1:] or not self._spelt("v")]
        if "capacity" not in found and upper and len(upper) < len(tails):
            found |= {"from": [column for column in found["from"] if column not in upper], "capacity": upper}
        for field, columns in found.items():
            # Beside "from", a column headed "source" or "start" means something else.
            literal = [
                column
                for column in columns
                if field in ("from", "to") and words(self._free[column]) == (field,)
            ]
            if field not in self.fields and len(literal or columns) > 1:
                raise self.table.header_error(
                    f"{self.table.named(*columns[:2])} could both be {field!r}; "
                    f"say which, as in {self.table.advice(**{field: columns[0]})}"
                )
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
            if len(columns) == 1 and self.table.holds_numbers(columns[0]) and not is_other:
                self._take(field, columns, with_note=True)
        for column in self._spelt("type", "dir"):
            if is_about_direction(self.table, column):
                self._take("direction", [column])
        for field in {"capacity", "cost"} & self.fields.keys():
            for column in self.fields[field]:
                if _PER_LENGTH_OR_LANE & set(words(self.table.heading(column))):
                    self.table.origin.note(f"{self.table.named(column)} is taken as it is, for the whole arc")

    def _take_weight(self, options: Options) -> None:
        """Beside a capacity it is the cost, and beside a cost the capacity. Alone it could be either."""
        table = self.table
        columns = [column for column, text in self._free.items() if "weight" in words(text)]
        if "capacity" in self.fields:
            columns = []
        columns = self._spelt(*WEIGHTS[:2]) or self._spelt(*WEIGHTS) or columns
        if len(columns) != 1 or not table.holds_numbers(column := columns[0]):
            return
        is_alone = not {"capacity", "cost"} & self.fields.keys()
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
            if field != IGNORE and len(columns) > (4 if field in ("capacity", "lower", "reverse") else 1):
                raise table.origin.error(f"{field!r} cannot be spread over {len(columns)} columns")
        unused.refuse_lookalikes(table, left, fields.keys(), unused.OF_ARCS)
        unused.refuse_qualifiers(table, left)
        if sinks := left.intersection(self._spelt("sink")):
            cause = f"{table.named(*sinks)} may name a terminal; give --source and --sink"
            self.doubts["terminals"] = table.origin.placed(cause)
        if "capacity" not in fields:
            self._allow_no_limits(unused.quantities(table, left))
        elif "cost" not in fields and (quantities := unused.quantities(table, left)):
            column = next((n for n in quantities if unused.is_measure(table, n)), quantities[0])
            self.doubts["min-cost"] = table.origin.placed(
                f"no arc has a cost; if {table.named(column)} is the cost, give {table.advice(cost=column)}; "
                f"if not, give {table.advice(ignore=column)}"
            )
        elif "cost" not in fields and not table.headings and not arc_references(options.columns):
            self.doubts[UNHEADED_CAPACITY] = table.origin.placed(
                "there is no header, and no arc has a cost; say what the numbers are, "
                "with --columns from,to,cost or --columns from,to,capacity"
            )
        unused.note_unused(table, left)

    def _allow_no_limits(self, quantities: list[int]) -> None:
        """Only where there are costs, and nothing else could be the capacity."""
        table = self.table
        has_cost = bool(self.fields.get("cost"))
        if not has_cost and not quantities:
            raise table.header_error("the arcs have no 'capacity' and no 'cost'")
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
