"""The sets and parameters of a data file. Pyomo parses each statement; none is ever carried out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from flowmodels.core.errors import InputError
from flowmodels.core.text import excerpt
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.vocabulary import ARC_WORDS, NODE_WORDS
from flowmodels.formats.tables.numerals import looks_numeric

Key = tuple[str, ...]

_STRING = r""""(?:[^"\n]|"")*+"|'(?:[^'\n]|'')*+'"""
_COMMENT = re.compile(rf"({_STRING})|#.*+|/\*(?s:.*?)(?:\*/|\Z)")
_STATEMENT = re.compile(rf"(?:{_STRING}|[^;])*+;?")
_WORD = re.compile(rf"({_STRING})|[^\s,;:=()\[\]*]++")
_MARKS = ("(", ")", ",", ":", ":=", "*", "(tr)")
_ARC_SETS = ("arcs", "links", "edges", "roads", "routes", "a", "e")


@dataclass
class Parameter:
    """`values` are by key: none for one number, a node, or an arc's two ends."""

    line: int
    values: dict[Key, str] = field(default_factory=dict)
    default: str | None = None
    is_table: bool = False


class Data:
    def __init__(self, origin: Origin, text: str) -> None:
        self.sets: dict[str, list[Key]] = {}
        self.parameters: dict[str, Parameter] = {}
        for line, statement in _statements(origin, text):
            try:
                self._take(statement, line)
            except InputError as error:
                raise origin.error(str(error), line) from None

    def _take(self, statement: str, line: int) -> None:
        kind, *tokens = _tokens(statement)
        split = tokens.index(":=")
        head, body = [token for token in tokens[:split] if token != ","], tokens[split + 1 :]
        rows = statement.partition(":=")[2].split("\n")
        lengths = [sum(1 for _ in _WORD.finditer(row)) for row in rows]
        if kind == "set":
            self._take_set(head, body)
        elif head[0] == ":":
            self._take_columns(head[1:], body, lengths, line)
        else:
            self._take_parameter(head, body, lengths, line)

    def _take_set(self, head: list[str], body: list[str]) -> None:
        if head[1:]:
            members = [key for key, mark in _matrix(head[2:], body, transposed=False) if mark == "+"]
        else:
            # Without brackets, only the name tells pairs from single members.
            width = 2 if head[0].lower() in _ARC_SETS[:-2] else 1
            members = [key for key, _ in _entries(body, width, 0)]
        self.sets[head[0]] = members

    def _take_columns(self, head: list[str], body: list[str], lengths: list[int], line: int) -> None:
        """Such as `param: ARCS: cost capacity := ...`."""
        name, names = (head[0], head[2:]) if ":" in head else ("", head)
        entries = self._rows(name, names, body, lengths)
        if name:
            self.sets[name] = [key for key, _ in entries]
        for column, parameter in enumerate(names):
            self._store(parameter, [(key, values[column]) for key, values in entries], line)

    def _take_parameter(self, head: list[str], body: list[str], lengths: list[int], line: int) -> None:
        name, *rest = head
        default = None
        if rest[:1] == ["default"] and rest[1:]:
            default, rest = rest[1], rest[2:]
        if rest:
            transposed = rest[0] == "(tr)"
            entries = _matrix([label for label in rest if label not in _MARKS], body, transposed)
        elif len(body) == 1:
            entries = [((), body[0])]
        else:
            entries = [(key, values[0]) for key, values in self._rows("", [name], body, lengths)]
        parameter = self._store(name, entries, line)
        parameter.default, parameter.is_table = default, bool(rest)

    def _store(self, name: str, entries: Sequence[tuple[Key, str]], line: int) -> Parameter:
        parameter = self.parameters.setdefault(name, Parameter(line))
        for key, value in entries:
            if key in parameter.values:
                raise InputError(f"{name} is given twice for {' '.join(key)}".removesuffix(" for "))
            parameter.values[key] = value
        return parameter

    def _rows(
        self, of: str, names: list[str], body: list[str], lengths: list[int]
    ) -> list[tuple[Key, list[str]]]:
        """Only the model says how many names make a key, so every width is tried against the data."""
        if "(" in body or not body:
            return _entries(body, 0, len(names))
        readings = {}
        for width in (1, 2, 3):
            if sum(lengths) % (width + len(names)) == 0:
                entries = _entries(body, width, len(names))
                values = chain.from_iterable(values for _, values in entries)
                if len(dict(entries)) == len(entries) and all(v == "." or looks_numeric(v) for v in values):
                    readings[width] = entries
        known = {name for members in self.sets.values() for member in members for name in member}
        widths = set(readings)
        for likely in (
            {width for width in widths if all(length % (width + len(names)) == 0 for length in lengths)},
            {width for width in widths if all(known.issuperset(key) for key, _ in readings[width])},
            {_usual_width(of, names)},
        ):
            widths = widths & likely or widths
        if len(widths) != 1:
            raise InputError(
                f"the rows of {excerpt(' '.join(names))!r} are not clear; "
                "give each node or arc one line, with its name first and then its numbers"
            )
        return readings[widths.pop()]


def _usual_width(set_name: str, names: Sequence[str]) -> int | None:
    if set_name.lower() in _ARC_SETS or "cost" in ARC_WORDS.fields(names):
        return 2
    return 1 if "b" in names or NODE_WORDS.fields(names).keys() & {"supply", "demand"} else None


def _statements(origin: Origin, text: str) -> Iterator[tuple[int, str]]:
    """Anything but data is refused, so `include`, `load` and commands can do nothing."""
    text = _COMMENT.sub(lambda found: found[1] or " " + "\n" * found[0].count("\n"), text)
    next_line = 1
    for found in _STATEMENT.finditer(text):
        statement = found[0].lstrip()
        next_line += found[0].count("\n")
        line = next_line - statement.count("\n")
        word = re.split(r"[\s:;]", statement, maxsplit=1)[0]
        if word == "end":
            return
        if word in ("data", ""):
            continue
        if not statement.endswith(";"):
            raise origin.error("the statement has no closing semicolon; is the file cut short?", line)
        if re.fullmatch(r"param\s+\w+\s+default\s+[^\s:;]+\s*;", statement):
            statement = statement.replace(";", " := ;")
        if word not in ("set", "param") or ":=" not in statement:
            raise origin.error(
                f"{excerpt(' '.join(statement.split()))!r} is not data; "
                "the file may hold only set and param statements with their values",
                line,
            )
        yield line, statement


def _tokens(statement: str) -> list[str]:
    from pyomo.dataportal.parse_datacmds import parse_data_commands

    # Pyomo would round numbers to floats and make 01 a 1, so it gets every value in quotes.
    head, _, body = statement.partition(":=")
    head = re.sub(r"(?<![\w.'\"+-])([-+.0-9][\w.+-]*)", r'"\1"', head)
    body = _WORD.sub(lambda found: found[1] or f'"{found[0]}"', body)
    body = re.sub(rf"({_STRING})|[\[\]]", lambda found: found[1] or ("(" if found[0] == "[" else ")"), body)
    try:
        (tokens,) = parse_data_commands(data=f"{head}:={body}")[None]
    except (OSError, ValueError):
        shown = excerpt(" ".join(statement.split()))
        raise InputError(f"{shown!r} is not a set, a list or a table with one or two indices") from None
    return [token[1:-1] if token.startswith('"') else token for token in tokens]


def _entries(body: list[str], width: int, count: int) -> list[tuple[Key, list[str]]]:
    """Keys of `width` names, each with `count` values. (a, b) is a key, and (a, *) a pattern for keys."""
    tokens = [token for token in body if token != ","]
    pattern, entries, at = ["*"] * width, [], 0
    while at < len(tokens):
        if tokens[at] == "(" and ")" in tokens[at : at + 9]:
            close = tokens.index(")", at)
            pattern, at = tokens[at + 1 : close], close + 1
            if "*" in pattern:
                continue
        size = pattern.count("*") + count
        row, at = tokens[at : at + size], at + size
        if (
            len(row) < size
            or not pattern
            or any(token in _MARKS for token in row)
            or (not size and tokens[at - 1] != ")")
        ):
            raise InputError("the last row is incomplete, or a bracket is in the wrong place")
        names = iter(row)
        entries.append((tuple(next(names) if part == "*" else part for part in pattern), list(names)))
        if not size and tokens[at : at + 1] not in ([], ["("]):
            raise InputError("the members of a set must all have the same form")
    return entries


def _matrix(labels: list[str], body: list[str], transposed: bool) -> list[tuple[Key, str]]:
    """A dot stands for no entry."""
    return [
        ((label, row) if transposed else (row, label), value)
        for (row, *_), values in _entries(body, 1, len(labels))
        for label, value in zip(labels, values, strict=True)
        if value != "."
    ]
