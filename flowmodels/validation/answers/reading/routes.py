"""Answers to path problems, as Python objects and as text. What is not understood is refused."""

import math
import re
from collections.abc import Hashable, Iterator, Mapping, Set
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact, magnitude
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.text import excerpt
from flowmodels.formats.tables.headings import Vocabulary
from flowmodels.formats.tables.numerals import Numerals, is_blank
from flowmodels.formats.tables.splitting import unguard
from flowmodels.validation.answers.claims import (
    NO_OPTIMUM,
    Claim,
    Critical,
    Discrepancy,
    Fact,
    NamedRoute,
    Outcome,
    Question,
    Total,
)
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.documents import is_collection
from flowmodels.validation.answers.reading.pages import Page
from flowmodels.validation.answers.reading.wording import is_remark

_WORDS = Vocabulary(
    {
        "node": "vertex activity task job event arc destination city",
        "from": "",
        "to": "",
        "distance": "distances dist d label length cost shortestdistance",
        "predecessor": "predecessors pred prev previous via parent p",
        "route": "path shortestpath",
        "duration": "",
        "early time": "e et early earliest earliesttime",
        "late time": "l lt late latest latesttime",
        "early start": "es est earlieststart",
        "early finish": "ef eft earliestfinish",
        "late start": "ls lst lateststart",
        "late finish": "lf lft latestfinish",
        "total float": "tf float slack totalslack",
        "free float": "ff freeslack",
        "critical": "",
    }
)
_FLAGS = dict.fromkeys(("yes", "y", "true", "*", "x", "1"), 1) | dict.fromkeys(("no", "n", "false", "0"), 0)
_NO_LABEL = r"unreachable|no (?:route|path)|-?inf(?:inity)?|-?∞"
_NUMBER = r"\(?[-−]?\$?\d+(?:[.,/]\d+)*(?:e[-+]?\d+)?\)?"
_UNIT = r"(?: ?(?:km|m|mi|miles|min|minutes|h|hours|days|weeks|months|units))?"
_FILLER = (
    r"(?:[\s:=,(]|\b(?:the|a|an|its|is|are|of|with|has|and|so|takes|total|shortest|longest|minimum|maximum|"
    r"optimal|project|completion|length|distance|duration|cost|time|weight|value|answer)\b)*"
)
_TOTAL = re.compile(
    rf"(?i){_FILLER}(?:((?:{_NUMBER} ?\+ ?)+{_NUMBER}) ?= ?)?({_NUMBER}|{_NO_LABEL}){_UNIT}\)?"
)
_LEAD = re.compile(
    rf"(?i)(?:{_FILLER}(?:(?:critical|negative|positive|best|cheapest) )?(path|route|cycle|activities)s?\b"
    rf"|{_FILLER}(?= from |from ))\s*(?:from (.+?) )?(?:to (.+?)(?=:| is | =))?(?:\s*(?:[:=]|is\b|are\b))*\s*"
)
_NO_OPTIMUM = re.compile(
    r"(?i)(?:the problem is |status: |there is )?(?:(infeasible|no (?:route|path)(?: exists)?)"
    r"|unbounded|a? ?negative cycle)"
)
_FACT = re.compile(
    rf"(?i)(?:(?P<what>[a-z ]+?) ?(?:[(\[](?P<inside>.+?)[)\]]|(?:of|to) (?P<after>.+?))|(?P<bare>.+?))"
    rf"(?: ?[:=] ?| is | )(?P<value>{_NUMBER}|{_NO_LABEL}){_UNIT}"
    r"(?: ?\((?:via |from )?(?P<before>.+)\)|,? via (?P<via>.+))?"
)
_LINK = re.compile(r"\s*(?:-+>|=>|[→⟶>–—-])\s*|\s*,\s*|\s+")


def route_claims(thing: Any, problem: Problem) -> list[Claim]:
    """A length, a route, distances or predecessors by node, a pair of those, a result or its JSON."""
    names = Names(problem.network)
    if isinstance(thing, Result):
        claims: list[Claim] = [Outcome(str(thing.status))]
        claims += [] if thing.value is None else [Total(thing.value)]
        claims += [] if thing.route is None else [NamedRoute(thing.route.nodes)]
        return claims + [Fact("distance", (node,), distance) for node, distance in thing.distances.items()]
    if isinstance(thing, str) and thing.strip().lower() in NO_OPTIMUM:
        return [Outcome(thing.strip().lower())]
    if hasattr(thing, "nodes") and hasattr(thing, "length"):
        return [NamedRoute(thing.nodes, thing.length)]
    if not is_collection(thing):
        return [Total(_number(thing)), *_no_optimum(_number(thing), problem)]
    if isinstance(thing, Mapping):
        is_by_node = all(key in names for key in thing)
        try:
            return list(_by_node(thing, names, problem) if is_by_node else _document(thing, problem))
        except (KeyError, TypeError):
            raise InputError(
                "a route is a list of nodes, and the other keys are as solve writes them"
            ) from None
    if isinstance(thing, Set):
        return [Critical([(each,) if each in names else tuple(each) for each in thing])]
    items = thing.tolist() if hasattr(thing, "tolist") else list(thing)
    if not items:
        return [Outcome("infeasible")]
    if len(items) == 2 and any(is_collection(item) and item not in names for item in items):
        if all(isinstance(item, Mapping) for item in items) and not any(
            map(is_collection, [*items[0].values(), *items[1].values()])
        ):
            before = [Fact("predecessor", (node,), each) for node, each in items[1].items()]
            return [*route_claims(items[0], problem), *before]
        return [claim for item in items if item is not None for claim in route_claims(item, problem)]
    is_route = all(item in names for item in items) and (bool(problem.sinks) or isinstance(items[0], str))
    if not is_route and len(items) == problem.network.node_count and not isinstance(items[0], str):
        return list(_by_node(dict(zip(problem.network.nodes, items, strict=True)), names, problem))
    return [NamedRoute(items)]


def _no_optimum(value: Number, problem: Problem) -> list[Claim]:
    if abs(value) != math.inf:
        return []
    return [Outcome("unbounded" if (value > 0) == problem.maximises else "infeasible")]


def _number(given: Any) -> Number:
    if isinstance(given, Mapping):
        given = given.get("exact") or given.get("value")
    return -math.inf if given == -math.inf else exact(given)


def _by_node(given: Mapping[Any, Any], names: Names, problem: Problem) -> Iterator[Claim]:
    """As NetworkX gives them: distances, routes, or lists of predecessors."""
    for node, own in given.items():
        if isinstance(own, list) and own[-1:] == [node] and names.find(own[0]) in problem.sources:
            yield NamedRoute(own, to=node)
        elif isinstance(own, list):
            yield from (Fact("predecessor", (node,), each) for each in own)
        else:
            yield Fact("distance", (node,), math.inf if own is None else _number(own))
    if problem.durations is None and not problem.maximises:
        listed = set(map(names.find, given))
        if problem.sinks and problem.sinks[0] not in listed and problem.sources[0] in listed:
            yield Outcome("infeasible")


def _document(document: Mapping[Any, Any], problem: Problem) -> Iterator[Claim]:
    for key, own in document.items():
        if own is None or own == [] or key in ("method", "proof", "notes", "counts", "witness"):
            continue
        if key == "status":
            yield Outcome(str(own))
        elif key == "problem":
            yield Question(str(own))
        elif key in ("sources", "sinks"):
            yield Question(**{key: own})
        elif key in ("value", "exact", "length", "distance"):
            yield from route_claims(own, problem)
        elif key in ("route", "path", "ties", "ray"):
            for each in own if key in ("ties", "ray") else [own]:
                yield NamedRoute(
                    list(each["nodes"] if isinstance(each, Mapping) else each), is_cycle=key == "ray"
                )
        elif key == "distances" and isinstance(own, Mapping):
            yield from (Fact("distance", (n,), math.inf if d is None else _number(d)) for n, d in own.items())
        elif key == "predecessors" and isinstance(own, Mapping):
            yield from (Fact("predecessor", (node,), before) for node, before in own.items())
        elif key == "activities" and all(isinstance(row, Mapping) for row in own):
            for row in own:
                place = tuple(row[end] for end in ("activity", "from", "to") if end in row)
                for field in sorted(row.keys() - {"activity", "from", "to"}):
                    number = int(row[field]) if field == "critical" else _number(row[field])
                    yield Fact(_WORDS.field(field) or field, place, number)
        else:
            raise InputError(f"{excerpt(repr(key))} is no node, and no key such as value, route or distances")


class RouteReader:
    """Tables, and lines such as `s -> a -> t: 7`, `length: 7` and `d(a) = 4`."""

    def __init__(self, page: Page, problem: Problem, decimal: str | None) -> None:
        self._page, self._problem, self._names = page, problem, Names(problem.network)
        self._numerals = Numerals.infer([], None, decimal)

    def claims(self) -> Iterator[Claim]:
        page, header, delimiter = self._page, list[str](), ""
        for number, line in page.lines.items():
            if not line.strip():
                header = []
            if re.fullmatch(r'[-=_*:+|,;"\s]*|\s*(#|//).*|ES and EF are .*', line.strip()):
                continue
            try:
                cells = self._cells(number, delimiter) if header else []
                if 1 < len(cells) <= len(header) and (self._place(cells[0]) or _WORDS.field(cells[0])):
                    yield from self._row(header, cells)
                elif found := self._header(number):
                    header, delimiter = found
                else:
                    for sentence in re.split(r";|\.\s+|\.$", " ".join(line.split()).lstrip("*• ")):
                        yield from self._sentence(sentence.strip())
            except InputError as error:
                raise page.origin.error(str(error), number) from None

    def _cells(self, number: int, delimiter: str) -> list[str]:
        cells = list(map(unguard, self._page.cells(number, delimiter)))
        return cells[1:-1] if delimiter == "|" and cells and not cells[0] and not cells[-1] else cells

    def _header(self, number: int) -> tuple[list[str], str] | None:
        """Of a table with a row for each node, or with a column for each."""
        for delimiter in ("\t", ",", ";", "|", "  ", " "):
            first, *others = self._cells(number, delimiter) or [""]
            is_across = all(cell in self._names for cell in others) and first not in self._names
            is_down = all(map(_WORDS.field, filter(None, others)))
            if (
                others
                and _WORDS.field(first) in ("node", "from")
                and ":" not in first
                and (is_across or is_down)
            ):
                return [first, *others], delimiter
        return None

    def _row(self, header: list[str], cells: list[str]) -> Iterator[Claim]:
        if not self._place(cells[0]):
            for node, cell in zip(header[1:], cells[1:], strict=False):
                yield from self._cell(_WORDS.field(cells[0]) or "", (node,), cell)
            return
        row = {_WORDS.field(heading) or "": cell for heading, cell in zip(header, cells, strict=False)}
        place = (row.pop("from"), row.pop("to", "")) if "from" in row else self._place(row.pop("node"))
        for what, cell in row.items():
            yield from self._cell(what, place, cell)

    def _cell(self, what: str, place: tuple[Hashable, ...], cell: str) -> Iterator[Claim]:
        if is_blank(cell) or cell == "off the way":
            return
        if what == "predecessor":
            yield from (
                Fact(what, place, each) for each in ([cell] if cell in self._names else cell.split(" or "))
            )
        elif what == "route":
            nodes, rest = self._chain(cell)
            yield NamedRoute([*nodes, *filter(None, [rest])], to=place[-1])
        elif what == "critical" and cell.lower() in _FLAGS:
            yield Fact(what, place, _FLAGS[cell.lower()])
        elif labelled := re.fullmatch(r"(.+?)\*? ?\((.+)\)", cell):
            yield from (Fact(what, place, self._number(labelled[1])), Fact("predecessor", place, labelled[2]))
        else:
            yield Fact(what, place, self._number(cell.rstrip("*")))

    def _sentence(self, text: str) -> Iterator[Claim]:
        if not text or text.rstrip(":").lower() in ("distances", "activities", "events"):
            return
        if found := _NO_OPTIMUM.fullmatch(text):
            yield Outcome("infeasible" if found[1] else "unbounded")
            return
        lead = _LEAD.match(text)
        rest, kind = (text[lead.end() :], (lead[1] or "").lower()) if lead else (text, "")
        to = lead[3] if lead and lead[3] != "every node" else None
        if lead and lead[2]:
            yield Question(sources=[lead[2]])
        if kind == "activities":
            yield Critical(
                [self._place(each) or (each,) for each in re.split(r",? and |, ?", rest.strip("{}"))]
            )
        elif (facts := [] if lead else list(map(self._fact, re.split(r", (?!via)", text)))) and all(facts):
            yield from (claim for each in facts for claim in each)
        elif len((chain := self._chain(rest))[0]) > (0 if lead and self._problem.durations else 1):
            yield from self._routes(*chain, to, kind == "cycle")
        elif total := _TOTAL.fullmatch(rest):
            value = self._number(total[2])
            is_sink = to is None or self._names.find(to) in self._problem.sinks
            yield from (
                [Total(value), *_no_optimum(value, self._problem)]
                if is_sink
                else [Fact("distance", (to,), value)]
            )
            yield from self._sum(total)
        elif rest.lower() in NO_OPTIMUM:
            yield Outcome(rest.lower())
        elif lead or not is_remark(text, self._names):
            raise InputError(f"{excerpt(text, 60)!r} is not understood; write lines such as 's -> a -> t: 7'")

    def _routes(self, nodes: list[str], rest: str, to: str | None, is_cycle: bool) -> Iterator[Claim]:
        other = re.match(r",? *(?:or|and) +", rest)
        following = self._chain(rest[other.end() :]) if other else ([], "")
        total = None if len(following[0]) > 1 else _TOTAL.fullmatch(rest)
        if len(following[0]) > 1:
            yield from self._routes(*following, to, is_cycle)
        elif rest and not total:
            raise InputError(f"{excerpt(rest.strip())!r} after the route is not understood")
        yield from [Outcome("unbounded")] if is_cycle else ()
        yield NamedRoute(nodes, self._number(total[2]) if total else None, to, is_cycle)
        yield from self._sum(total) if total else ()

    def _sum(self, total: re.Match[str]) -> Iterator[Claim]:
        if total[1] and (true := sum(map(self._number, total[1].split("+")))) != self._number(total[2]):
            yield Discrepancy(f"{total[1]} is not {total[2]}", magnitude(true - self._number(total[2])))

    def _fact(self, text: str) -> list[Claim]:
        found = _FACT.fullmatch(text)
        what = found and _WORDS.field((found["what"] or "distance").lower().removeprefix("the "))
        if not found or not what:
            return []
        place = self._place(found["inside"] or found["after"] or found["bare"])
        if not place or (found["bare"] and (len(place) > 1 or self._problem.durations is not None)):
            return []
        before = found["before"] or found["via"]
        claims: list[Claim] = [Fact(what, place, self._number(found["value"]))]
        return [*claims, Fact("predecessor", place, before)] if before and not is_blank(before) else claims

    def _place(self, text: str) -> tuple[Hashable, ...]:
        """A node, or the two ends of an arc; or nothing."""
        nodes, rest = ([text], "") if text in self._names else self._chain(text.strip("()"))
        return tuple(nodes) if len(nodes) <= 2 and not rest else ()

    def _chain(self, text: str) -> tuple[list[str], str]:
        """The names at the start of the text, all joined alike, and what follows them."""
        nodes, link, start, stop = list[str](), None, int(text[:1] in ("[", "(")), 0
        while True:
            ends = range(min(len(text), start + self._names.longest), start, -1)
            end = next(
                (n for n in ends if not text[n : n + 1].isalnum() and text[start:n] in self._names), None
            )
            word = re.match(r"\w+", text[start:])
            if (
                end is None
                and word
                and not nodes
                and word[0].isalpha()
                and all(x in self._names for x in word[0])
            ):
                return list(word[0]), text[start + word.end() :]
            if end is None and word and link not in (None, "", ","):
                end = start + word.end()
            if end is None:
                break
            nodes.append(text[start:end])
            stop, joint = end, _LINK.match(text, end)
            if joint is None or link not in (None, joint[0].strip()):
                break
            link, start = joint[0].strip(), joint.end()
        return nodes, text[stop:].lstrip("])")

    def _number(self, text: str) -> Number:
        if re.fullmatch(f"(?i){_NO_LABEL}", text := text.strip(" ()")):
            return (
                -math.inf if text[0] == "-" or (self._problem.maximises and text[0] in "uUnN") else math.inf
            )
        return self._numerals.number(text)
