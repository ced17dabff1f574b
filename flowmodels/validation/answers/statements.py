"""The lines of a typed answer that stand by themselves: a value, a status, a cut, a path."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.problem import level
from flowmodels.core.result import Value
from flowmodels.core.text import excerpt
from flowmodels.formats.tables.numerals import Numerals, looks_numeric
from flowmodels.formats.tables.splitting import unguard
from flowmodels.validation.answers.answer import Entry, NamedCut
from flowmodels.validation.answers.objects import value_from

_SIZE = r"(?:(?:max|min)(?:imum|imal)?\.?[ _-]?|total[ _-]?|optimal[ _-]?)"
_VALUE_WORDS = (
    rf"(?:{_SIZE}?(?:flow|cost|cut)?[ _-]?(?:value|capacity)|{_SIZE}(?:flow|cost)|flow|cost|answer|optimum)"
)
_APART = r"[\s:=,;]"
_LABELLED = re.compile(rf"(?i)(?:the )?({_VALUE_WORDS}|alpha|α)(?: is)?{_APART}+(.+)")
_STATUS = re.compile(rf"(?i)(?:status{_APART}+|s |it is )?(infeasible|unbounded|optimal)[.!]?")
_CUT = re.compile(rf"(?:(?i:({_SIZE}?cut(?: arcs| set)?|source[ _]side)){_APART}+|S *[=:] *|(?=\(?\{{))(.+)")
_SET = re.compile(r"\{([^{}]*)\}")
_SINK_SIDE = re.compile(rf"(?:(?i:sink[ _]side){_APART}+|T *[=:] *)(.+)")
_FLOW_ON_ARC = re.compile(r"[fx] ?[(\[]([^(),]+),([^(),]+)[)\]] *[=:] *(\S+)")
_PATH_LABEL = re.compile(r"(?i)(?:(?:path|cycle) ?[0-9]* ?:|[0-9]+[.)] ) *")
_AMOUNT = re.compile(
    r"(.*?\S)(?: \(cycle\))?(?: *+[:=,;\t] *+| ++)(?:(?:flow|amount|bottleneck) ?[:=]? ?)?"
    r"\(?([-+−]?[0-9.][0-9./eE+-]*+(?:,[0-9]++)?)\)?"
    r"(?:, (?:of )?which .*)?"
)
_ARROW = re.compile(r"-+>|=>|[→←⟶]|<-+")
_NUMBERS_ALONE = re.compile(r"[0-9\s,;./]*")
_PAIR = re.compile(r"\(([^(),]+),([^(),]+)\)")


@dataclass
class Statements:
    """Gathers what the lines say."""

    network: Network
    decimal: str | None = None
    status: str | None = None
    value: Value = None
    carried: Number | None = None
    alpha: Number | None = None
    cut: NamedCut | None = None
    paths: list[Entry] = field(default_factory=list)
    rows: list[Entry] = field(default_factory=list)
    _total: str | None = None

    def take(self, line: str) -> bool:
        """Whether the line was a statement. Others may be the rows of a table."""
        line = line.strip().rstrip(",;\t")
        if _NUMBERS_ALONE.fullmatch(line) or self._is_arc_row(line):
            return False
        if status := _STATUS.fullmatch(line):
            self.status = status[1].lower()
            return True
        takers = (self._take_labelled, self._take_cut, self._take_sink_side, self._take_arc, self._take_path)
        return any(take(line) for take in takers)

    def take_value(self, text: str) -> None:
        value = value_from(self._numerals(text).bound(text))
        if self.value not in (None, value):
            raise InputError("this is a second value, and differs from the first")
        self.value = value

    def number(self, text: str) -> Number:
        if (number := self._numerals(text).number(text)) == math.inf:
            raise InputError("a flow cannot be infinite")
        return number

    def route(self, text: str, *, loosely: bool = True) -> tuple[str, ...] | None:
        """The nodes of "s -> a -> t", or of "s-a-t" where those are nodes; `loosely`, also of "s a t"."""
        text = unguard(text.strip().strip('"'))
        if self._is_node(text):
            return None
        if len(nodes := _parts(_ARROW.pattern, text)) > 1:
            return nodes if all(nodes) else None
        splits = (_parts(mark, text.strip("[]()")) for mark in ("[-–>]", ",", r"\s+")[: 3 if loosely else 1])
        return next((nodes for nodes in splits if len(nodes) > 1 and all(map(self._is_node, nodes))), None)

    def _numerals(self, text: str) -> Numerals:
        return Numerals.infer([text], None, self.decimal)

    def _is_node(self, name: str) -> bool:
        return self.network.find(name) is not None

    def _is_arc_row(self, line: str) -> bool:
        """Whatever its nodes are called: "cut", or "a->b"."""
        splits = (_parts(mark, line) for mark in (",", ";", "\t", " +"))
        return any(
            len(cells) > 2 and looks_numeric(cells[2]) and all(self._is_node(unguard(c)) for c in cells[:2])
            for cells in splits
            if ":" not in "".join(cells[2:])
        )

    def _take_labelled(self, line: str) -> bool:
        found = _LABELLED.fullmatch(line)
        if found is None or not looks_numeric(text := found[2].strip('"').rstrip(".").removesuffix(" units")):
            return False
        if self._is_node(found[1]) and not re.search("[:=]", line):
            return False
        if found[1].lower() in ("alpha", "α"):
            self.alpha = level(self.number(text))
        else:
            self._take_total(text, found[1].lower())
        return True

    def _take_total(self, text: str, label: str) -> None:
        """Beside a cost, which is then the value, a flow's total is the amount that is carried."""
        total = "cost" if "cost" in label else "flow" if "flow" in label else None
        if (self._total, total) == ("cost", "flow") and self.carried is None:
            self.carried = self.number(text)
            return
        if (self._total, total) == ("flow", "cost") and isinstance(self.value, Number):
            self.carried, self.value = self.value, None
        self._total = total or self._total
        self.take_value(text)

    def _take_cut(self, line: str) -> bool:
        found = _CUT.fullmatch(line)
        if found is None or (found[1] and self._is_node(found[1]) and ":" not in line):
            return False
        sides = _SET.findall(found[2])
        text = sides[0] if sides else found[2].strip('"')
        if found[1] and not sides and looks_numeric(text) and not self._names_nodes(text):
            self.take_value(text)
            return True
        if self.cut is not None:
            raise InputError("this is a second cut; write all of a cut on one line")
        self.cut = self._cut(text)
        # Of "S = {s, a}, T = {b, t}" the second set is the other side, unless it lists the arcs.
        if self.cut.side is not None and len(sides) > 1:
            self.cut = self.cut._replace(other_side=self._cut(sides[1]).side)
        return True

    def _take_sink_side(self, line: str) -> bool:
        found = _SINK_SIDE.fullmatch(line)
        if found is None or self.cut is None or self.cut.side is None:
            return False
        self.cut = self.cut._replace(other_side=self._cut(found[1].strip("{}")).side)
        return True

    def _take_arc(self, line: str) -> bool:
        if (found := _FLOW_ON_ARC.fullmatch(line)) is None or not looks_numeric(found[3]):
            return False
        self.rows.append(Entry((found[1].strip(), found[2].strip()), self.number(found[3])))
        return True

    def _names_nodes(self, text: str) -> bool:
        return all(map(self._is_node, _parts(r"[\s,;]+", text.strip("[]"))))

    def _cut(self, text: str) -> NamedCut:
        if pairs := _PAIR.findall(text):
            return NamedCut(arcs=[(tail.strip(), head.strip()) for tail, head in pairs])
        text = re.sub(rf" *({_ARROW.pattern}) *", r"\1", text.strip("[]"))
        mark = "[,;\t]" if re.search("[,;\t]", text) or self._is_node(text.strip()) else r"\s+"
        routes = {item: self.route(item) for item in _parts(mark, text) if item}
        if not any(routes.values()):
            return NamedCut(side=list(routes))
        if long := [item for item, route in routes.items() if route and len(route) > 2]:
            raise InputError(f"{excerpt(long[0])!r} is a path, not an arc of a cut")
        nodes = [item for item, route in routes.items() if route is None]
        return NamedCut(arcs=list(filter(None, routes.values())), nodes=nodes)

    def _take_path(self, line: str) -> bool:
        if not re.search("[-–>→←⟶:]", line):
            return False
        label = _PATH_LABEL.match(line)
        found = _AMOUNT.fullmatch(line[label.end() if label else 0 :].replace('"', ""))
        if found is None or not (":" in line or re.search("[-–>→←⟶]", found[1])):
            return False
        with suppress(InputError):
            nodes, amount = self.route(found[1], loosely=":" in line), self.number(found[2])
            if nodes is not None and not any(self._holds_cells(node) for node in nodes):
                self.paths.append(Entry(nodes, amount))
                return True
        return False

    def _holds_cells(self, name: str) -> bool:
        return not self._is_node(name) and re.search("[,;\t]", name) is not None


def _parts(mark: str, text: str) -> tuple[str, ...]:
    return tuple(part.strip().strip("\"'") for part in re.split(mark, text.strip()))
