"""Answers to path problems, as text. What is not understood is refused."""

import math
import re
from collections.abc import Hashable, Iterator

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, magnitude
from flowmodels.core.problem import Problem
from flowmodels.core.routes import activity_keys, is_dummy
from flowmodels.core.text import excerpt
from flowmodels.formats.tables.numerals import Numerals, is_blank
from flowmodels.formats.tables.splitting import unguard
from flowmodels.validation.answers.claims import (
    NO_OPTIMUM,
    Claim,
    Critical,
    Discrepancy,
    Entry,
    Fact,
    Flows,
    NamedRoute,
    Outcome,
    Question,
    Total,
)
from flowmodels.validation.answers.reading.documents.values import value_from
from flowmodels.validation.answers.reading.pages import Page
from flowmodels.validation.answers.reading.patterns import CURRENCY, FORWARD, MEASURE, NO, RULE, YES, grouped
from flowmodels.validation.answers.reading.prose.wording import is_remark
from flowmodels.validation.answers.reading.routes.names import RouteNames, with_working_apart
from flowmodels.validation.answers.reading.routes.objects import ROUTE_WORDS, endless

_NO_LABEL = r"unreachable|no (?:route|path)|-?inf(?:inity)?|-?∞"
_NUMBER = rf"\(?[-−]?{CURRENCY}?{grouped('.,/')}\)?"
_UNIT = rf"(?: ?(?:{MEASURE}|units?))?"
_FILLER = (
    r"(?:[\s:=,(]|\b(?:the|a|an|its|is|are|of|with|has|and|so|both|each|takes|total|shortest|longest|minimum|maximum|"
    r"optimal|project|completion|length|distance|duration|cost|time|weight|value|answer)\b)*"
)
_TOTAL = re.compile(
    rf"(?i){_FILLER}(?:((?:{_NUMBER} ?\+ ?)+{_NUMBER}) ?= ?)?({_NUMBER}|{_NO_LABEL}){_UNIT}\)?"
)
_LEAD = re.compile(
    rf"(?i)(?:{_FILLER}(?:(?:critical|negative|positive|best|cheapest) )?(path|route|cycle|activities)s?\b"
    rf"|{_FILLER}(?= from |from ))\s*(?:from (.+?) )?(?:to (.+?)(?=:| is | =))?(?:\s*(?:[:=]|is\b|are\b))*\s*"
)
_FACT = re.compile(
    rf"(?i)(?:(?P<what>[a-z ]+?) ?(?:[(\[](?P<inside>.+?)[)\]]|(?:of|to) (?P<after>.+?))|(?P<bare>.+?))"
    rf"(?: ?[:=] ?| is | )(?P<value>{_NUMBER}|{_NO_LABEL}){_UNIT}"
    r"(?: ?\((?:via |from )?(?P<before>.+)\)|,? via (?P<via>.+))?"
)
_RANGE = re.compile(rf"(?i){_FILLER}([\[(] ?{_NUMBER}(?:, ?{_NUMBER}){{1,3}} ?[\])])\.?")
_CHOICE = re.compile(r"(?i)\b(shortest|longest|critical|best|cheapest|optimal|answer)\b")
_TICK = re.compile(
    r"(?i) ?(?:\*|✓|(?:\(|<-+ ?|← ?|, ?)(?:the )?"
    r"(?:shortest|longest|critical|best)(?: path)?\)?)$"
)
_NUMBERED = re.compile(r"(?i)^(?:path|route) \d+ ?: ?|^(?:so|therefore|hence|thus),? (?=the )")
_NO_OPTIMUM = re.compile(
    r"(?i)(?:the problem is |status: |there is )?(?:(infeasible|no (?:route|path)(?: exists)?)"
    r"|unbounded|a? ?negative cycle)"
)
_NO_CYCLE = re.compile(
    r"(?i)(?:there (?:is|are) |(?:the (?:graph|network)|it) has )?"
    r"no negative(?:[- ](?:weight|length))? cycles?"
    r"(?: exists?| (?:is |was )?(?:found|detected))?"
)
_BEFORE_CYCLE = re.compile(
    r"(?i)^(?:(?:there is )?no shortest (?:path|route)(?: exists)?[,:]? "
    r"(?:because of|because|since|due to) )?"
    r"(?:there is |(?:the (?:graph|network)|it) has )?(?=(?:(?:a|the) )?(?:negative|positive) cycle)"
)
_NON_CRITICAL = re.compile(r"(?i)(?:the )?non[- ]?critical(?: activit(?:ies|y))?(?: ?[:=]| are| is) ?(.+)")
_IS_CRITICAL = re.compile(r"(?i)(?:activit(?:y|ies) )?(.+) (?:is|are) (not |non[- ]?)?critical")
_CAN_SLIP = re.compile(r"(?i)^(?:activity )?(.+) can (?:be delayed|slip) by ")
_VARIABLE = re.compile(r"[xXf]\*?_?[({\[]?(.+?)[)}\]]?\*? ?= ?(\S+)")
_LABEL = re.compile(r"(?P<node>.*?)[:= ]*[\[(] ?(?P<first>[^,]+?) ?, ?(?P<second>[^,]+?) ?[\])]\*?")
_ARC_LIST = re.compile(rf"[\[{{]?(?:\([^(),]+,[^(),]+\)(?:, ?| |-| ?(?:{FORWARD}) ?)?){{2,}}[\]}}]?")


class RouteReader:
    """Tables, and lines such as `s -> a -> t: 7`, `length: 7` and `d(a) = 4`."""

    def __init__(self, page: Page, problem: Problem, decimal: str | None) -> None:
        self._page, self._problem, self._names = page, problem, RouteNames(problem)
        self._numerals = Numerals.infer([], None, decimal)
        # The routes that are called the best, and the values of the linear program's variables.
        self._chosen, self._flows = list[Claim](), list[Entry]()

    def claims(self) -> list[Claim]:
        claims = with_working_apart(list(self._lines()), self._chosen, self._names)
        return [*claims, Flows(rows=self._flows)] if self._flows else claims

    def _lines(self) -> Iterator[Claim]:
        page, header, delimiter = self._page, list[str](), ""
        for number, line in page.lines.items():
            if not line.strip():
                header = []
            if re.fullmatch(rf"{RULE}|\s*(#|//).*|ES and EF are .*", line.strip()):
                continue
            try:
                cells = self._cells(number, delimiter) if header else []
                if 1 < len(cells) <= len(header) and (self._place(cells[0]) or ROUTE_WORDS.field(cells[0])):
                    yield from self._row(header, cells)
                elif self._problem.network.uncertainty != "crisp" and (
                    whole := _RANGE.fullmatch(line.strip())
                ):
                    yield Total(value_from(self._numerals.bound(whole[1])))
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
            first, *others = list(map(self._without_source, self._cells(number, delimiter))) or [""]
            is_across = all(cell in self._names for cell in others) and first not in self._names
            is_down = all(map(ROUTE_WORDS.field, filter(None, others)))
            if (
                others
                and ROUTE_WORDS.field(first) in ("node", "from")
                and ":" not in first
                and (is_across or is_down)
            ):
                return [first, *others], delimiter
        return None

    def _without_source(self, heading: str) -> str:
        """Of "distance from s", where s is the source."""
        what, _, origin = heading.partition(" from ")
        is_source = origin.lower() in ("source", "the source", "start") and origin not in self._names
        return what if is_source or self._names.nodes.find(origin) in self._problem.sources else heading

    def _row(self, header: list[str], cells: list[str]) -> Iterator[Claim]:
        if not self._place(cells[0]):
            for node, cell in zip(header[1:], cells[1:], strict=False):
                yield from self._cell(ROUTE_WORDS.field(cells[0]) or "", (node,), cell)
            return
        row = {ROUTE_WORDS.field(heading) or "": cell for heading, cell in zip(header, cells, strict=False)}
        place = (row.pop("from"), row.pop("to", "")) if "from" in row else self._place(row.pop("node"))
        if (name := row.pop("node", None)) is not None:
            if (arc := self._names.arc(name)) not in self._names.nodes.arcs_of(place):
                raise InputError(f"{excerpt(name)!r} is not the activity from {place[0]} to {place[-1]}")
            place = place if arc is None else (name,)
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
            nodes, rest = self._names.chain(cell)
            yield NamedRoute([*nodes, *filter(None, [rest])], to=place[-1])
        elif what == "flow" and len(place) == 2:
            self._flows.append(Entry(place, self._number(cell)))
        elif what == "critical" and cell.lower() in YES | NO:
            yield Fact(what, place, int(cell.lower() in YES))
        elif (label := _LABEL.fullmatch(cell)) and not label["node"]:
            yield from self._label(place, label)
        elif labelled := re.fullmatch(r"(.+?)\*? ?\((.+)\)", cell):
            yield from (Fact(what, place, self._number(labelled[1])), Fact("predecessor", place, labelled[2]))
        else:
            what = "length" if what == "distance" and len(place) == 2 else what
            yield Fact(what, place, self._number(cell.rstrip("*")))

    def _label(self, place: tuple[Hashable, ...], label: re.Match[str]) -> Iterator[Claim]:
        """[distance, predecessor], or the other way round."""
        is_usual = re.fullmatch(f"(?i){_NUMBER}|{_NO_LABEL}", label["first"])
        distance, before = label.group("first", "second")[:: 1 if is_usual else -1]
        yield Fact("distance", place, self._number(distance))
        yield Fact("predecessor", place, before if before in self._names or not is_blank(before) else None)

    def _sentence(self, text: str) -> Iterator[Claim]:
        if text.rstrip(":").lower() in ("", "distances", "activities", "events", "paths", "routes"):
            return
        text = _CAN_SLIP.sub(r"float of \1 = ", _BEFORE_CYCLE.sub("", _NUMBERED.sub("", text)))
        if found := _NO_OPTIMUM.fullmatch(text):
            yield Outcome("infeasible" if found[1] else "unbounded")
        elif _NO_CYCLE.fullmatch(text) and not self._problem.maximises:
            yield Fact("negative cycle", (), 0)
        elif found := _NON_CRITICAL.fullmatch(text):
            yield from self._all_but(self._places(found[1]))
        elif (found := _IS_CRITICAL.fullmatch(text)) and all(map(self._place, self._items(found[1]))):
            yield from (Fact("critical", place, int(not found[2])) for place in self._places(found[1]))
        elif (found := _LABEL.fullmatch(text)) and found["node"] in self._names:
            yield from self._label((found["node"],), found)
        elif all(variables := list(map(self._variable, re.split(r"(?<=\d), ?(?=[xXfzZ])", text)))):
            self._flows += [each for each in variables if isinstance(each, Entry)]
            yield from (each for each in variables if isinstance(each, Total))
        else:
            yield from self._statement(text)

    def _statement(self, text: str) -> Iterator[Claim]:
        """A route, a length, the critical activities, or facts about single nodes."""
        is_ticked, text = _TICK.search(text) is not None, _TICK.sub("", text)
        lead = _LEAD.match(text)
        rest, kind = (text[lead.end() :], (lead[1] or "").lower()) if lead else (text, "")
        to = lead[3] if lead and lead[3] != "every node" else None
        if lead and lead[2]:
            yield Question(sources=[lead[2]])
        if kind == "activities":
            yield Critical(self._places(rest))
        elif (facts := [] if lead else list(map(self._fact, re.split(r", (?!via)", text)))) and all(facts):
            yield from (claim for each in facts for claim in each)
        elif self._is_route((chain := self._route_in(rest))[0], is_announced=lead is not None):
            claims = list(self._routes(*chain, to, kind == "cycle"))
            self._chosen += claims if is_ticked or (lead and _CHOICE.search(lead[0])) else ()
            yield from claims
        elif total := _TOTAL.fullmatch(rest):
            value = self._number(total[2])
            is_sink = to is None or self._names.nodes.find(to) in self._problem.sinks
            yield from (
                [Total(value), *endless(value, self._problem)]
                if is_sink
                else [Fact("distance", (to,), value)]
            )
            yield from self._sum(total)
        elif rest.lower() in NO_OPTIMUM:
            yield Outcome(rest.lower())
        elif lead or not is_remark(text, self._names):
            raise InputError(f"{excerpt(text, 60)!r} is not understood; write lines such as 's -> a -> t: 7'")

    def _is_route(self, names: list[str], *, is_announced: bool) -> bool:
        """One activity alone can be a critical path."""
        is_activity = bool(names) and (
            self._problem.durations is not None or names[0] not in self._names.nodes
        )
        return len(names) > 1 or (is_announced and is_activity)

    def _route_in(self, text: str) -> tuple[list[str], str]:
        """A chain of names, or a list of arcs in any order."""
        if not (found := _ARC_LIST.match(text)):
            return self._names.chain(text)
        arcs = [(tail.strip(), head.strip()) for tail, head in re.findall(r"\((.+?),(.+?)\)", found[0])]
        heads = {head for _, head in arcs}
        nodes = [next((tail for tail, _ in arcs if tail not in heads), arcs[0][0])]
        while arcs:
            if (arc := next((arc for arc in arcs if arc[0] == nodes[-1]), None)) is None:
                raise InputError(f"the arcs are not one route: none of the others starts at {nodes[-1]}")
            arcs.remove(arc)
            nodes.append(arc[1])
        return nodes, text[found.end() :]

    def _routes(self, nodes: list[str], rest: str, to: str | None, is_cycle: bool) -> Iterator[Claim]:
        routes = [nodes]
        while other := re.match(r",? *(?:or|and) +", rest):
            if len((following := self._route_in(rest[other.end() :]))[0]) < 2:
                break
            routes, rest = [*routes, following[0]], following[1]
        total = _TOTAL.fullmatch(rest)
        if rest and not total:
            raise InputError(f"{excerpt(rest.strip())!r} after the route is not understood")
        yield from [Outcome("unbounded")] if is_cycle else ()
        yield from (
            NamedRoute(each, self._number(total[2]) if total else None, to, is_cycle) for each in routes
        )
        yield from self._sum(total) if total else ()

    def _sum(self, total: re.Match[str]) -> Iterator[Claim]:
        if total[1] and (true := sum(map(self._number, re.split(r"(?<![eE])\+", total[1])))) != self._number(
            total[2]
        ):
            yield Discrepancy(f"{total[1]} is not {total[2]}", magnitude(true - self._number(total[2])))

    def _variable(self, text: str) -> Entry | Total | None:
        """Of the linear program: x_sa = 1, or z = 7."""
        if (found := re.fullmatch(rf"([zZ])\*? ?= ?({_NUMBER})", text)) and found[1] not in self._names:
            return Total(self._number(found[2]))
        if not (found := _VARIABLE.fullmatch(text)) or text.partition("=")[0].strip() in self._names:
            return None
        both = found[1]
        pairs = [(both[:n], both[n:].lstrip(",_->→ ")) for n in range(1, min(len(both), 200))]
        arcs = [pair for pair in pairs if self._names.nodes.arcs_of(pair)]
        arcs = arcs or [pair for pair in pairs if all(end in self._names.nodes for end in pair)]
        return Entry(arcs[0], self._number(found[2])) if len(arcs) == 1 else None

    def _all_but(self, places: list[tuple[Hashable, ...]]) -> Iterator[Claim]:
        """The activities that are not listed as non-critical are critical."""
        problem, names, net = self._problem, self._names, self._problem.stated
        yield from (Fact("critical", place, 0) for place in places)
        said = {tuple(map(names.nodes.find, place)) for place in places}
        if problem.durations is not None:
            inner = (node for node in range(net.node_count) if problem.is_inner[node])
            yield Critical([problem.names([node]) for node in inner if (node,) not in said])
            return
        named = {names.arc(place[0]) for place in places if len(place) == 1}
        yield Critical(
            [
                (key,) if isinstance(key, str) else problem.names(names.nodes.ends(arc))
                for arc, key in activity_keys(problem).items()
                if arc not in named and names.nodes.ends(arc) not in said and not is_dummy(net, arc)
            ]
        )

    def _fact(self, text: str) -> list[Claim]:
        found = _FACT.fullmatch(text)
        what = found and ROUTE_WORDS.field((found["what"] or "distance").lower().removeprefix("the "))
        if not found or not what:
            return []
        place = self._place(found["inside"] or found["after"] or found["bare"])
        is_node = len(place) == 1 and place[0] in self._names.nodes and self._problem.durations is None
        if not place or (found["bare"] and not is_node):
            return []
        before = found["before"] or found["via"]
        claims: list[Claim] = [Fact(what, place, self._number(found["value"]))]
        return [*claims, Fact("predecessor", place, before)] if before and not is_blank(before) else claims

    def _items(self, text: str) -> list[str]:
        return re.split(r",? and |,(?![^(]*\)) ?", text.strip("{}"))

    def _places(self, text: str) -> list[tuple[Hashable, ...]]:
        if text.lower() == "none" and text not in self._names:
            return []
        return [self._place(each) or (each,) for each in self._items(text)]

    def _place(self, text: str) -> tuple[Hashable, ...]:
        """A node, an activity, or the two ends of an arc; or nothing."""
        nodes, rest = ([text], "") if text in self._names else self._names.chain(text.strip("()"))
        return tuple(nodes) if len(nodes) <= 2 and not rest else ()

    def _number(self, text: str) -> Number:
        if re.fullmatch(f"(?i){_NO_LABEL}", text := text.strip(" ()")):
            return (
                -math.inf if text[0] == "-" or (self._problem.maximises and text[0] in "uUnN") else math.inf
            )
        return self._numerals.number(text)
