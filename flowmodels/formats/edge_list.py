"""NetworkX's edge lists, such as `s a {'capacity': 5}`. Python's parser reads them, and nothing runs."""

import ast
import re
import warnings
from typing import Any

from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.files.decoding import text_lines
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.arcs.reader import read_arc_list
from flowmodels.formats.intake.nodes.supplies import by_commodity
from flowmodels.formats.options import Options
from flowmodels.formats.tables.numerals import Stored
from flowmodels.formats.tables.records import Records

# Two names, with any of the usual delimiters after each. The node (0, 1) has delimiters of its own.
_ENDS = [
    re.compile(rf"(\([^()]*+\)|[^{marks}]++)[{marks}]++(\([^()]*+\)|[^{marks}]++)[{marks}]++")
    for marks in (r"\s", r"\t", ",", ";")
]
_LONGEST = 10_000


def read_edge_list(origin: Origin, text: bytes, options: Options) -> Network:
    records, lines = [], []
    for number, line in enumerate(map(str.strip, text_lines(origin, text)), 1):
        if line and not line.startswith("#"):
            if (record := _edge(line)) is None:
                raise origin.error(f"{excerpt(line)!r} is not an edge such as s t {{'capacity': 5}}", number)
            records.append(by_commodity(record))
            lines.append(number)
    if not records:
        raise origin.error("the graph is empty: it has no edges")
    return read_arc_list(Records(origin, records, lines.__getitem__), options)


def _edge(line: str) -> dict[str, Any] | None:
    names, brace, rest = line.partition("{")
    ends = next(filter(None, (pattern.fullmatch(names) for pattern in _ENDS)), None)
    if ends is None or len(line) > _LONGEST:
        return None
    source = (brace + rest).encode()
    try:
        with warnings.catch_warnings(action="ignore"):
            attributes = ast.parse(source, mode="eval").body
        if not isinstance(attributes, ast.Dict) or None in attributes.keys:
            return None
        keys = [str(_value(key, source)) for key in attributes.keys if key]
        record = {key: _value(value, source) for key, value in zip(keys, attributes.values, strict=True)}
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    return record | {"from": ends[1].strip(), "to": ends[2].strip()} if len(record) == len(keys) else None


def _value(node: ast.expr, source: bytes) -> Any:
    """Numbers are kept as they are written, also inside np.float64(…), Decimal(…) and Fraction(…)."""
    match node:
        case ast.Constant(value=str() | bool() | None as value):
            return value
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return [_value(item, source) for item in items]
        case ast.Dict(keys=keys, values=items) if None not in keys:
            return {
                str(_value(key, source)): _value(item, source)
                for key, item in zip(keys, items, strict=True)
                if key
            }
        case ast.Call(func=ast.Name(id="Fraction"), args=[above, below]):
            return f"{_value(above, source)}/{_value(below, source)}"
        case ast.Call(func=ast.Name(id="Decimal") | ast.Attribute(value=ast.Name(id="np")), args=[number]):
            if re.match(rb"Decimal|np\.(float|u?int)", source[node.col_offset :]):
                return Stored(_value(number, source))
    return Stored(source[node.col_offset : node.end_col_offset].decode())
