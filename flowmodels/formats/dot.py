"""Graphviz's DOT language, through Graphviz's own parser."""

import os
import re
import tempfile
from typing import Any

from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.files import limits
from flowmodels.formats.files.source import Origin, require_size
from flowmodels.formats.intake.column_choice import IGNORE, arc_references, parse_choice
from flowmodels.formats.intake.graph import read_graph
from flowmodels.formats.intake.vocabulary import ARC_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.records import Records

_TEXT_AND_COMMENTS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|//.*+|^#.*+|/\*(?s:.*?)(?:\*/|\Z)', re.MULTILINE)
_OPENING = re.compile(r"(?i)\b(?:di)?graph\b\s*+[\w.]*+\s*+\{")
_DRAWING = re.compile(
    r".*(color|pos|_lp|port|url|href|tooltip)|(font|arrow|label|pen|_).+|style|shape|width|height|fixedsize"
    r"|len|minlen|lp|constraint|dir|decorate|group|margin|peripheries|lhead|ltail|same(head|tail)|id|class",
    re.IGNORECASE,
)
_LABELS = ("label", "xlabel")


def read_dot(origin: Origin, text: bytes, options: Options) -> Network:
    require_size(origin, len(text), limits.MAX_DOCUMENT_BYTES, "DOT")
    graph = _parse(origin, text.decode())
    try:
        edges = [_edge(edge, graph.directed) for edge in graph.edges()]
        nodes = [_data(node) | {"node": str(node)} for node in graph.nodes()]
        settings = {key: value for key, value in graph.graph_attr.items() if value}
    except TypeError:
        raise origin.error("Graphviz cannot read a name that is empty or starts with %") from None
    # An invisible edge with no numbers only shapes the drawing.
    edges = [edge for edge in edges if not edge.pop("invisible") or len(edge) > 3]
    table = Records(origin, edges, lambda row: f"edge {edges[row]['from']} → {edges[row]['to']}")
    label = _take_labels(table, edges, options)
    table = Records(origin, edges, table.line)
    network = read_graph(
        table, Records(origin, nodes, lambda row: f"node {nodes[row]['node']}"), settings, options
    )
    if label is None:
        return network
    cause = f"the labels were read as the capacities; if they are the costs, give --columns cost={label}"
    return network.altered(doubts={**network.doubts, "min-cost": origin.placed(cause)})


def _parse(origin: Origin, text: str) -> Any:
    """Graphviz tells what is wrong only on standard error, and may go on after a guess."""
    try:
        from pygraphviz import AGraph
    except ImportError:
        raise origin.error(
            "a DOT file is read by pygraphviz, which is not available; "
            "install it, or give the arcs in another format, such as CSV"
        ) from None

    if len(_OPENING.findall(_TEXT_AND_COMMENTS.sub(" ", text))) > 1:
        raise origin.error("the file holds several graphs; keep only one of them")
    # The text is decoded already.
    text = re.sub(r'\bcharset\s*=\s*"?[\w-]+"?', 'charset="UTF-8"', text)
    with tempfile.TemporaryFile() as log:
        kept = os.dup(2)
        os.dup2(log.fileno(), 2)
        try:
            graph = AGraph(string=text)
        except ValueError:
            graph = None
        finally:
            os.dup2(kept, 2)
            os.close(kept)
        log.seek(0)
        complaint = log.readline().decode(errors="replace").partition(": ")[2].strip()
    if graph is None or complaint:
        raise origin.error(f"not valid DOT: {excerpt(complaint, 120) or 'there is no graph'}")
    return graph


def _data(item: Any) -> dict[str, str]:
    attributes = item.attr.to_dict().items()
    return {
        key: value.strip()
        for key, value in attributes
        if value not in ("", "\\N") and not _DRAWING.fullmatch(key)
    }


def _edge(edge: Any, is_directed: bool) -> dict[str, Any]:
    """The arc runs as its arrows are drawn."""
    arrows = edge.attr.get("dir") or ("forward" if is_directed else "none")
    tail, head = reversed(edge) if arrows == "back" else edge
    return _data(edge) | {
        "from": str(tail),
        "to": str(head),
        "directed": arrows not in ("both", "none"),
        "invisible": "invis" in (edge.attr.get("style") or ""),
    }


def _take_labels(table: Records, edges: list[dict[str, Any]], options: Options) -> str | None:
    """Where nothing else gives the numbers, the labels are the capacities. Returns their key if so."""
    label = next((key for key in _LABELS if key in table.headings), None)
    if label is None or "capacity" in ARC_WORDS.fields(table.headings):
        return None
    cells = table.cells(table.headings.index(label))
    if label in parse_choice(options.columns).get(IGNORE, ()) or not re.search("[0-9]", "".join(cells)):
        return None
    for row, cell in enumerate(cells):
        # Drawings show flow/capacity, (capacity, cost) and more, each in its own order.
        if len(re.findall("[0-9][0-9.e]*", cell)) > 1:
            raise table.error(
                f"the label {excerpt(cell)!r} holds several numbers; state them as attributes, such as "
                f"capacity and cost, or if the label is only for show, give --columns ignore={label}",
                row,
            )
    if arc_references(options.columns):
        return None
    if all(edge.get("weight") == edge.get(label) for edge in edges):
        for edge in edges:
            edge.pop(label, None)
        return None
    if "weight" in table.headings or "cost" in ARC_WORDS.fields(table.headings):
        raise table.origin.error(
            f"the edges have numbers beside their labels; if the labels are the capacities, give "
            f"--columns capacity={label}; if they are only for show, give --columns ignore={label}"
        )
    table.origin.note("the labels are read as the capacities")
    for edge in edges:
        edge["capacity"] = edge.pop(label, None)
    return label
