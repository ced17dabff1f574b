"""The columns of an arc list while their fields are being found."""

from collections.abc import Sequence

from flowmodels.formats.intake.column_choice import Fields
from flowmodels.formats.intake.vocabulary import ARC_WORDS
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import spellings

# The key among a network's doubts that says a weight was taken for the capacity.
WEIGHT_AS_CAPACITY = "weight"
# The key that says numbers with no heading were taken for capacities, which supplies put in doubt.
UNHEADED_CAPACITY = "unheaded"


class Claims:
    """The columns that the `fields` have claimed, and those still `free`. `doubts` are for the network."""

    def __init__(self, table: Columns, chosen: Fields) -> None:
        self.table, self.fields = table, dict(chosen)
        self.doubts: dict[str, str] = {}
        taken = {column for columns in chosen.values() for column in columns}
        self.free = {
            column: text for column, text in enumerate(table.headings) if text and column not in taken
        }
        self.activity: int | None = None
        self.are_profits = "profit" in chosen
        # Whoever names the cost has seen the other columns.
        self.is_cost_chosen = self.are_profits or "cost" in chosen
        if self.are_profits and self.fields.setdefault("cost", chosen["profit"]) != self.fields.pop("profit"):
            raise table.origin.error("an arc has a cost or a profit, not both")

    def free_fields(self) -> Fields:
        """The free columns whose headings are known, by field."""
        return ARC_WORDS.fields([self.free.get(column, "") for column in range(len(self.table.headings))])

    def take(self, field: str, columns: Sequence[int], *, with_note: bool = False) -> None:
        if columns and field not in self.fields:
            self.fields[field] = list(columns)
            for column in columns:
                del self.free[column]
            if with_note:
                self.table.origin.note(
                    f"{self.table.named(*columns)} is read as the {field.replace(':', ' of ', 1)}"
                )

    def spelt(self, *names: str) -> list[int]:
        return [column for column, text in self.free.items() if set(spellings(text)) & set(names)]

    def series(self, stems: Sequence[str], all_series: Sequence[Sequence[str]]) -> list[int]:
        spelt = {form: column for column, text in self.free.items() for form in spellings(text)}
        for series in all_series:
            for stem in (stem for stem in stems if stem + series[0] in spelt or series[0] + stem in spelt):
                found = [spelt.get(stem + ending, spelt.get(ending + stem, -1)) for ending in series]
                if -1 not in found:
                    return found
        return []

    def lacks(self, field: str, apart_from: Sequence[int]) -> bool:
        others = [text for column, text in self.free.items() if column not in apart_from]
        return field not in self.fields and field not in ARC_WORDS.fields(others)

    @property
    def has_cost(self) -> bool:
        return any(field.partition(":")[0] == "cost" for field in self.fields)

    def require_one(self, field: str, columns: Sequence[int]) -> None:
        if field not in self.fields and len(columns) > 1:
            raise self.table.header_error(
                f"{self.table.named(*columns[:2])} could both be {field!r}; "
                f"say which, as in {self.table.advice(**{field: columns[0]})}"
            )
