"""How much a file may hold. The limits on digits and exponents are in `core.numbers`."""

MEGABYTE = 10**6

MAX_FILE_BYTES = 500 * MEGABYTE
# JSON, GraphML and unpacked workbooks take many times their size in memory.
MAX_DOCUMENT_BYTES = 200 * MEGABYTE
MAX_ARCS = 20_000_000
# Lines can be counted before anything is parsed, so this is where too many arcs are first noticed.
MAX_LINES = MAX_ARCS
MAX_COLUMNS = 1000
MAX_LINE_LENGTH = 1_000_000
MAX_NESTING = 50
MAX_SHEET_ROWS = 1_048_576
MAX_WORKBOOK_CELLS = 20_000_000
