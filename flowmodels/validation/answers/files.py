"""Answers from files and from what programs print: JSON, DIMACS, plain numbers, typed lines and tables."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.formats.detection import is_workbook
from flowmodels.formats.files.decoding import text_lines, to_utf8
from flowmodels.formats.files.source import FilePath, Origin, load
from flowmodels.formats.json.syntax import parse_json
from flowmodels.formats.options import Options
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS
from flowmodels.formats.tables.table import parse_table, text_table
from flowmodels.validation.answers.answer import NO_OPTIMUM, Answer, Entry
from flowmodels.validation.answers.objects import to_answer
from flowmodels.validation.answers.statements import Statements
from flowmodels.validation.answers.tables import ANSWER_WORDS, table_answer

# A row of a table, or an uncertain value, has at most so many numbers.
_MOST_POINTS = 4
_JSON = re.compile(rb'\s*+(?:\{\s*+"[^"\n]*+"\s*+:|\[\s*+[\[{"])')
_DIMACS_LINE = re.compile(r"c(?:\s.*)?|(?:s\s+|(?=[-0-9]))(\S+)|f\s+([0-9]+)\s+([0-9]+)\s+(\S+)")


def read_answer(path: FilePath, network: Network, options: Options | None = None) -> Answer:
    return parse_answer(*load(path), network, options)


def parse_answer(origin: Origin, data: bytes, network: Network, options: Options | None = None) -> Answer:
    """Of `options`, the encoding and the decimal mark apply."""
    options = options or Options()
    said = Statements(network, options.decimal)
    if is_workbook(origin, data):
        answer = _from_workbook(origin, data, said)
    elif _JSON.match(text := to_utf8(origin, data, options.encoding)):
        document = parse_json(origin, text)
        with _placed(origin):
            answer = to_answer(document, network)
    else:
        answer = _from_text(origin, text_lines(origin, text), said)
    if not answer.parts:
        raise origin.error("holds no value, flow or cut")
    return replace(answer, notes=(*answer.notes, *origin.notes))


@contextmanager
def _placed(origin: Origin, line: int | None = None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise origin.error(str(error), line) from None


def _from_workbook(origin: Origin, data: bytes, said: Statements) -> Answer:
    table = parse_table(origin, data, Options(), ANSWER_WORDS)
    kept = []
    for row, cells in enumerate(table.rows):
        with _placed(table.origin, table.line(row)):
            if not said.take("\t".join(filter(None, cells))):
                kept.append(row)
    if len(kept) == 1 and len(cells := list(filter(None, table.rows[kept[0]]))) == 1:
        return _from_text(table.origin, cells, said)
    return _joined(origin, table_answer(table.keeping(kept), said), said)


def _from_text(origin: Origin, lines: list[str], said: Statements) -> Answer:
    filled = _filled(lines)
    if _is_dimacs(list(filled.values())):
        return _joined(origin, _from_dimacs(origin, filled, said), said)
    for number, line in filled.items():
        with _placed(origin, number):
            if said.take(line):
                lines[number - 1] = ""
    if not (filled := _filled(lines)):
        return _joined(origin, Answer(), said)
    if (answer := _from_numbers(origin, filled, said)) is None:
        number, first = next(iter(filled.items()))
        if _is_one_value(first):
            with _placed(origin, number):
                said.take_value(first.rstrip(",;"))
            lines[number - 1] = ""
        rest = "\n".join(lines).encode()
        answer = (
            table_answer(text_table(origin, rest, None, ANSWER_WORDS), said) if _filled(lines) else Answer()
        )
    return _joined(origin, answer, said)


def _filled(lines: list[str]) -> dict[int, str]:
    """By line number, without comments."""
    stripped = enumerate(map(str.strip, lines), 1)
    return {n: line for n, line in stripped if line.strip(",;") and not line.startswith(COMMENT_MARKS)}


def _is_one_value(line: str) -> bool:
    text = line.rstrip(",;")
    return looks_numeric(text) and (text[0] in "[(" or len(re.split(r"[\s;]+|,(?=.*,)", text)) == 1)


def _is_dimacs(lines: list[str]) -> bool:
    found = [_DIMACS_LINE.fullmatch(line) for line in lines]
    return all(found) and any(
        match and (match[2] or (match[0][0] == "s" and (looks_numeric(match[1]) or match[1] in NO_OPTIMUM)))
        for match in found
    )


def _from_dimacs(origin: Origin, lines: dict[int, str], said: Statements) -> Answer:
    rows = []
    for number, line in lines.items():
        letter, *cells = line.split()
        with _placed(origin, number):
            if letter == "f":
                rows.append(Entry((cells[0], cells[1]), said.number(cells[2])))
            elif letter != "c" and not said.take(line):
                said.take_value(line.split()[-1])
    return Answer(rows=rows or None)


def _from_numbers(origin: Origin, lines: dict[int, str], said: Statements) -> Answer | None:
    """A flow for each arc in order, perhaps after the value: one to a line, or all on one."""
    network, rows = said.network, {number: _numerals_in(line) for number, line in lines.items()}
    cells = [(number, cell) for number, row in rows.items() for cell in row]
    *earlier, last = rows.values()
    if len(cells) < 2 or not all(looks_numeric(cell) for _, cell in cells):
        return None
    if len(last) > 1 and (sum(map(len, earlier)) > 1 or _is_row(last, earlier, said)):
        return None
    is_short = 1 < len(last) <= _MOST_POINTS
    if is_short and network.uncertainty != "crisp" and next(iter(lines.values()))[0] in "[(":
        return None
    if len(cells) - network.arc_count not in (0, 1):
        if is_short:
            return None
        raise origin.error(f"holds {len(cells)} numbers, where the network has {network.arc_count} arcs")
    amounts = []
    for place, (number, cell) in enumerate(cells, network.arc_count - len(cells)):
        with _placed(origin, number):
            if place < 0:
                said.take_value(cell)
            else:
                amounts.append(said.number(cell))
    return Answer(amounts=amounts)


def _numerals_in(line: str) -> list[str]:
    """A lone comma between digits is a decimal mark."""
    text = line.strip("[](),; ")
    return [text] if re.fullmatch("-?[0-9]+,[0-9]+", line) else re.split(r"[\s,;]+", text)


def _is_row(cells: list[str], earlier: list[list[str]], said: Statements) -> bool:
    """Three numbers are "from to flow" only if that is a whole flow: one arc from a source to a sink."""
    net = said.network
    if len(cells) != 3 or cells[0] not in map(str, net.sources) or cells[1] not in map(str, net.sinks):
        return False
    if not ((net.tails == net.find(cells[0])) & (net.heads == net.find(cells[1]))).any():
        return False
    if earlier or said.value is not None:
        return cells[2] == (earlier[0][0] if earlier else str(said.value))
    return net.arc_count != 3


def _joined(origin: Origin, answer: Answer, said: Statements) -> Answer:
    if answer.cut is not None and said.cut is not None:
        raise origin.error("holds two cuts")
    if said.rows:
        if answer.has_flow:
            raise origin.error("holds two flows")
        answer = replace(answer, rows=said.rows)
    if said.paths and answer.has_flow and answer.paths is None:
        origin.note("gives the flow both by arc and as paths; the arcs are checked")
    paths = None if answer.rows is not None or answer.amounts else [*(answer.paths or ()), *said.paths]
    return replace(
        answer,
        status=said.status,
        value=said.value,
        carried=said.carried,
        alpha=said.alpha if answer.alpha is None else answer.alpha,
        cut=answer.cut or said.cut,
        paths=paths or None,
    )
