"""Finding the tables of data by period and of storage, and which of their columns holds what."""

from dataclasses import replace

from flowmodels.core.text import listed
from flowmodels.formats.detection import is_workbook
from flowmodels.formats.files.source import load
from flowmodels.formats.intake import unused
from flowmodels.formats.intake.arcs.directions import FLAGS
from flowmodels.formats.intake.nodes.supplies import commodity_columns, of_commodity
from flowmodels.formats.intake.spreadsheet.rows import require_aligned
from flowmodels.formats.intake.vocabulary import AMOUNT_FIELDS, ARC_WORDS, NODE_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.headings import Vocabulary, spellings
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.formats.tables.table import Table, parse_table


def _words(known: Vocabulary, *fields: str) -> dict[str, str]:
    return {name: " ".join(known.synonyms[name]) for name in fields}


_PERIOD = {"period": "periods timeperiod step timestep hour day week month quarter year season date"}
_OF_ARCS = ("capacity", "lower", "gain", "cost", "profit", "fixed-cost", "min-if-used")
ARC_HEADINGS = Vocabulary(
    _words(ARC_WORDS, "from", "to", *_OF_ARCS)
    | _PERIOD
    | {"k": "", "transit": "transittime traveltime leadtime"}
)
NODE_HEADINGS = Vocabulary(_words(NODE_WORDS, "node", "capacity", "commodity", *AMOUNT_FIELDS) | _PERIOD)
STORAGE_HEADINGS = Vocabulary(
    _words(NODE_WORDS, "node")
    | _words(ARC_WORDS, "gain")
    | _PERIOD
    | {
        "capacity": f"{_words(ARC_WORDS, 'capacity')['capacity']} storage storagecapacity maxstock",
        "lower": f"{_words(ARC_WORDS, 'lower')['lower']} minstock safetystock",
        "cost": f"{_words(ARC_WORDS, 'cost')['cost']} holdingcost storagecost",
        "initial": "initialstock openingstock startingstock",
        "final": "finalstock closingstock endingstock",
    }
)
_BY_PERIOD = Vocabulary(
    _words(ARC_HEADINGS, *ARC_HEADINGS.synonyms) | _words(NODE_HEADINGS, *NODE_HEADINGS.synonyms)
)
STOCKS = ("initial", "final")


def load_tables(
    path: str, options: Options, notes: list[str], *, is_storage: bool, is_own: bool
) -> list[tuple[str, Table]]:
    """Each with the title of its sheet, if it is one."""
    origin, data = load(path)
    origin = replace(origin, notes=notes)
    if not is_workbook(origin, data):
        return [("", parse_table(origin, data, options, STORAGE_HEADINGS if is_storage else _BY_PERIOD))]
    from flowmodels.formats.tables.sheet_reader import read_sheets

    sheets = read_sheets(origin, data)
    of_storage = [title for title in sheets if spellings(title)[0] in ("storage", "stores", "stock")]
    others = [title for title, table in sheets.items() if title not in of_storage and _has_periods(table)]
    titles = (of_storage[:1] if is_storage else others) or (list(sheets) if len(sheets) == 1 else [])
    if not titles:
        raise origin.error("no sheet is named Storage" if is_storage else "no sheet has a column 'period'")
    left = [repr(title) for title in sheets if title not in (*titles, *of_storage)]
    if left and not is_storage and not is_own:
        origin.note(f"no data by period is read from {listed(left, word='or')}")
    return [(title, sheets[title]) for title in titles]


def _has_periods(table: Table) -> bool:
    header = table.find_header(_BY_PERIOD)
    return header is not None and "period" in _BY_PERIOD.fields(table.rows[header])


def body_and_fields(table: Table, words: Vocabulary, *needed: str) -> tuple[Table, dict[str, int]]:
    """The rows under the header, and the column of each field. No column of numbers is left unread."""
    header = table.find_header(words, least=1)
    table = table.below(header)
    if header is not None:
        table.require_narrow()
        require_aligned(table, Options())
    by_commodity = commodity_columns(table.headings) if words is NODE_HEADINGS else {}
    for column, heading in enumerate(table.headings if words is STORAGE_HEADINGS else ()):
        if (parts := of_commodity(heading)) and (name := words.field(parts[0])) in STOCKS:
            by_commodity.setdefault(f"{name}:{parts[1]}", []).append(column)
    plain = [
        "" if [column] in by_commodity.values() or of_commodity(heading) else heading
        for column, heading in enumerate(table.headings)
    ]
    fields = words.fields(plain) | by_commodity
    if missing := [repr(name) for name in needed if name not in fields]:
        example = (
            "node,capacity,cost,initial"
            if words is STORAGE_HEADINGS
            else "period,node,demand or period,from,to,capacity"
        )
        raise table.header_error(f"no column is known as {missing[0]}; the header must be like {example}")
    for name, columns in fields.items():
        if len(columns) > 1:
            raise table.header_error(f"{table.named(*columns[:2])} could both be {name!r}; rename one")
    left = table.filled().difference(*fields.values())
    for column in sorted(left):
        if any(map(_is_data, table.cells(column))) and (column or not unused.is_label(table, column)):
            known = listed([name for name in words.synonyms if name not in needed], most=12, word="or")
            raise table.header_error(f"{table.named(column)} is unknown; remove it, or head it {known}")
    unused.note_unused(table, left)
    if not table.rows:
        raise table.origin.error("the table is empty: it has a header but no rows")
    return table, {name: columns[0] for name, columns in fields.items()}


def _is_data(cell: str) -> bool:
    return (
        looks_numeric(cell.lstrip("<>=≤≥").split(" ")[0])
        or looks_numeric(cell)
        or cell.lower() in (*FLAGS, "free")
    )
