"""Which format a file is in. Content decides, since extensions such as .dat and .txt say little."""

import re

from flowmodels.formats.files.source import Origin

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Excel workbook; save it as .xlsx or CSV",
    b"\x1f\x8b": "is compressed with gzip; unpack it first",
    b"BZh91AY": "is compressed with bzip2; unpack it first",
    b"\xfd7zXZ": "is compressed with xz; unpack it first",
    b"%PDF-": "is a PDF document, not a table; save the data as CSV",
    b"PAR1\x15": "is in the Parquet format; save it as CSV",
    b"\x89PNG": "is a picture, not a table",
    b"\x93NUMPY": "is a NumPy array; load it in Python and use from_matrix",
    b"\x80\x04\x95": "is a Python pickle, which could run code; save the data as CSV",
    b"\x80\x05\x95": "is a Python pickle, which could run code; save the data as CSV",
    b"\x89HDF": "is in the HDF5 format; save the data as CSV",
    b"MATLAB ": "is in a MATLAB format; save the data as CSV",
    b"SQLite format": "is an SQLite database; save the table as CSV",
    b"\x00\x00\x27\x0a": "is a shapefile; save its attributes as CSV",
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
    ".asn": "dimacs",
    ".gr": "dimacs",
    ".dimacs": "dimacs",
    ".tntp": "tntp",
    ".graphml": "graphml",
    ".dot": "dot",
    ".gv": "dot",
}
_COMMENTS = rb"(?:\s*+(?:(?:#|//)[^\n]*+|/\*(?s:.*?)\*/))*+\s*+"
_SIGNATURES = {
    "csv": rb"(?i)from[,;\t]to[,;\t]",
    "json": rb'(?:\s*+//[^\n]*+)*+\s*+(?:\{\s*+["}/]|\[\s*+[\[{\]])',
    "graphml": rb"\s*+<(?:\?xml|graphml|!--|!DOCTYPE)",
    "tntp": rb"(?i)(?:\s*+~[^\n]*+)*+\s*+<(?:NUMBER OF|FIRST THRU|END OF METADATA)",
    "dimacs": rb"(?i)(?:\s*+[c#%][^\n]*+)*+\s*+p[ \t]+[a-z]{2,4}[ \t]+[-+]?[0-9]+[ \t]+[-+]?[0-9]",
    "dot": rb'(?i)%s(?:strict\s++)?(?:di)?graph\s*+(?:"[^"]*+"|[^\s{,;]*+)\s*+\{' % _COMMENTS,
    "ampl": rb"%s(?:data\s*+;|include\s[^\n;]*+;|set\s++\w++\s*+(?::|within|;)"
    rb"|param(?:\s*+:|\s++\w++\s*+(?:[:;{(]|default|,\s*+(?:integer|symbolic))))" % _COMMENTS,
    "edgelist": rb"""%s[^\n{}"]++\{(?:\}[ \t]*+(?:\n|\Z)|["'][^"'\n]*+["']: )""" % _COMMENTS,
}
# Known formats that are not read, by a line that only they have near their start.
_OTHER_FORMATS = {
    "LEMON's LGF": rb"^@(?:nodes|arcs|edges)\b[ \t\w]*+$",
    "GML": rb"^ *+graph\s*+\[\s*+(?:\w++\s++[^\s=]|\Z)",
    "GEXF": rb"^(?:<\?xml[^>]*+>)? *+<gexf\b",
    "Pajek": rb"(?i)^\*vertices[ \t]++[0-9]",
    "Matrix Market": rb"\A%%MatrixMarket",
    "GeoJSON": rb'"type"\s*+:\s*+"FeatureCollection"',
    "Cytoscape": rb'"elements"\s*+:\s*+\{\s*+"(?:nodes|edges)"',
    "GDF": rb"\Anodedef>",
    "LEDA": rb"^LEDA\.GRAPH",
    "SteinLib": rb"\A33D32945",
    "UCINET DL": rb"(?i)\Adl\s++n *+=",
    "HTML": rb"(?i)\A\s*+<(?:!DOCTYPE html|html)",
    "MPS": rb"^ROWS *+\n *+[NLGE] ",
    "LP": rb"(?i)^ *+(?:maxi|mini)mi[sz]e *+\n(?s:.*?)^ *+(?:subject to|s\.?t\.?) *+$",
    "MATPOWER": rb"^mpc\.\w++ *+=",
    "EPANET": rb"^\[(?:JUNCTIONS|PIPES)\]",
    "SNDlib": rb"\A\?SNDlib",
    "TSPLIB": rb"^(?:NODE_COORD|EDGE_WEIGHT)_SECTION",
    "Mermaid": rb"\A\s*+(?:graph|flowchart) ++(?:LR|RL|TD|TB|BT)\b *+;?$",
    "OPL or MiniZinc data": rb"^ *+\w++ *+= *+[\[{][^;]*+;",
    "YAML": rb"^(?:arcs|edges|links): *+\n *+- ",
}
_HEAD = 20_000


def format_by_extension(name: str) -> str | None:
    return next((format for ending, format in _EXTENSIONS.items() if name.lower().endswith(ending)), None)


def is_workbook(origin: Origin, data: bytes) -> bool:
    """Other files that are not text are refused here, by name."""
    for start, cause in _UNREADABLE.items():
        if data.startswith(start):
            raise origin.error(f"the file {cause}")
    return data.startswith(b"PK\x03\x04")


def text_format(origin: Origin, text: bytes) -> str:
    found = next((format for format, signature in _SIGNATURES.items() if re.match(signature, text)), None)
    # Some of the others are kinds of JSON or XML.
    for name, signature in _OTHER_FORMATS.items() if found in (None, "json", "graphml") else ():
        if re.search(signature, text[:_HEAD], re.MULTILINE):
            cause = f"the file is in the {name} format, which is not read"
            raise origin.error(f"{cause}; save its arcs as CSV or GraphML")
    if found is not None:
        return found
    named = format_by_extension(origin.name)
    return "csv" if named is None or named == "xlsx" else named


def without_foreign_comments(data: bytes) -> bytes:
    """DIMACS and TNTP have letters beyond ASCII only in comments, whose code page does not matter."""
    if not any(re.match(_SIGNATURES[format], data) for format in ("dimacs", "tntp")):
        return data
    return data.decode(errors="replace").encode()
