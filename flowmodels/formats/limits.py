"""How much a file may hold. The limits on digits and exponents are in `core.numbers`."""

MEGABYTE = 10**6

MAX_FILE_BYTES = 500 * MEGABYTE
# JSON, GraphML and unpacked workbooks take many times their size in memory.
MAX_DOCUMENT_BYTES = 200 * MEGABYTE
# The limit on arcs is put on lines, which can be counted before anything is parsed.
MAX_LINES = 20_000_000
MAX_LINE_LENGTH = 1_000_000
MAX_NESTING = 50
MAX_SHEET_ROWS = 1_048_576
MAX_WORKBOOK_CELLS = 20_000_000
