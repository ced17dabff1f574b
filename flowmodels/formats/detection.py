"""Which format a file is in. Content decides, since extensions such as .dat and .txt say little."""

import re

from flowmodels.formats.files.source import Origin

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Excel file; save it as .xlsx or CSV",
    b"\x1f\x8b": "is compressed with gzip; unpack it first",
    b"BZh91AY": "is compressed with bzip2; unpack it first",
    b"\xfd7zXZ": "is compressed with xz; unpack it first",
    b"%PDF-": "is a PDF document, not a table; save the data as CSV",
    b"PAR1\x15": "is a Parquet file; save it as CSV",
    b"\x89PNG": "is a picture, not a table",
    b"{\\rtf": "is rich text; save it as plain text",
}
_EXTENSIONS = {
    ".csv": "csv",
    ".tsv": "csv",
    ".txt": "csv",
    ".xlsx": "xlsx",
    ".json": "json",
    ".max": "dimacs",
    ".min": "dimacs",
    ".dimacs": "dimacs",
    ".tntp": "tntp",
    ".graphml": "graphml",
}
_SIGNATURES = {
    "json": rb'(?:\s*+//[^\n]*+)*+\s*+(?:\{\s*+["}/]|\[\s*+[\[{\]])',
    "graphml": rb"\s*+<(?:\?xml|graphml|!--|!DOCTYPE)",
    "tntp": rb"(?i)(?:\s*+~[^\n]*+)*+\s*+<(?:NUMBER OF|FIRST THRU|END OF METADATA)",
    "dimacs": rb"(?i)(?:\s*+[c#%][^\n]*+)*+\s*+p[ \t]+[a-z]{2,4}[ \t]+[-+]?[0-9]+[ \t]+[-+]?[0-9]",
}


def format_by_extension(name: str) -> str | None:
    return next((format for ending, format in _EXTENSIONS.items() if name.lower().endswith(ending)), None)


def is_workbook(origin: Origin, data: bytes) -> bool:
    """Other files that are not text are refused here, by name."""
    for start, cause in _UNREADABLE.items():
        if data.startswith(start):
            raise origin.error(cause)
    return data.startswith(b"PK\x03\x04")


def text_format(origin: Origin, text: bytes) -> str:
    for format, signature in _SIGNATURES.items():
        if re.match(signature, text):
            return format
    named = format_by_extension(origin.name)
    return "csv" if named is None or named == "xlsx" else named


def without_foreign_comments(data: bytes) -> bytes:
    """DIMACS and TNTP have letters beyond ASCII only in comments, whose code page does not matter."""
    if not any(re.match(_SIGNATURES[format], data) for format in ("dimacs", "tntp")):
        return data
    return data.decode(errors="replace").encode()
