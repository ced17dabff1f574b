"""Chains of names in the answer to a path problem, and which of several routes is the answer."""

import re
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import pairwise

from flowmodels.core.problem import Problem
from flowmodels.core.routes import activity_keys, added_events, arc_names
from flowmodels.validation.answers.claims import Claim, Critical, Fact, NamedRoute, Total
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.patterns import BACKWARD, FORWARD

_LINK = re.compile(rf"\s*(?:{BACKWARD}|{FORWARD}|[>–—-])\s*|\s*,\s*|\s+")
_START = re.compile(rf"(?i)\(?(start|begin)\)?(?:{_LINK.pattern})")
_FINISH = re.compile(rf"(?i)(?:{_LINK.pattern})(?:\((?:finish|end)\)|(?:finish|end)\b)")


class RouteNames:
    """The names of the nodes, and those of any activities on the arcs."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.nodes = problem, Names(problem.network)

    @cached_property
    def _arcs(self) -> dict[str, int]:
        keys = activity_keys(self.problem) if arc_names(self.problem.stated) else {}
        named = {key: arc for arc, key in keys.items() if isinstance(key, str)}
        folded = {name.casefold(): arc for name, arc in named.items()}
        return (folded if len(folded) == len(named) else {}) | named

    @cached_property
    def _longest(self) -> int:
        return max([self.nodes.longest, *map(len, self._arcs)])

    @cached_property
    def starts(self) -> set[int]:
        """The nodes at which a whole route may begin."""
        net, own = self.problem.stated, set(self.problem.sources)
        is_added = self.problem.durations is not None or own & added_events(self.problem)
        return own | set(net.heads[self.problem.is_source[net.tails]].tolist() if is_added else ())

    @cached_property
    def ends(self) -> set[int]:
        net, own = self.problem.stated, set(self.problem.sinks)
        is_added = self.problem.durations is not None or own & added_events(self.problem)
        return own | set(net.tails[self.problem.is_sink[net.heads]].tolist() if is_added else ())

    def __contains__(self, name: object) -> bool:
        return name in self.nodes or self.arc(name) is not None

    def arc(self, name: object) -> int | None:
        return self._arcs.get(str(name), self._arcs.get(str(name).casefold()))

    def activities(self, names: Sequence[Hashable]) -> list[int] | None:
        """The arcs, if these are activities. Names that fit both ways are events if they are a route."""
        arcs, nodes = [self.arc(name) for name in names], list(map(self.nodes.find, names))
        is_route = all(pair in self.nodes.between for pair in pairwise(nodes))
        if None in arcs or (is_route and nodes[0] in self.starts and nodes[-1] in self.ends):
            return None
        return [arc for arc in arcs if arc is not None]

    def is_whole(self, names: Sequence[Hashable]) -> bool:
        """Whether the chain may run from the source to the sink, or to any node if there is no sink."""
        if self.activities(names) is not None:
            return len(names) > 1
        first, last = self.nodes.find(names[0]), self.nodes.find(names[-1])
        return first in self.starts and (last in self.ends or not self.problem.sinks)

    def chain(self, text: str) -> tuple[list[str], str]:
        """The names at the start of the text, all joined alike, and what follows them."""
        opening = _START.match(text) if self.problem.maximises else None
        text = text[opening.end() :] if opening and opening[1] not in self else text
        names, link, start, stop = list[str](), None, int(text[:1] in ("[", "(")), 0
        while True:
            ends = range(min(len(text), start + self._longest), start, -1)
            end = next((n for n in ends if not text[n : n + 1].isalnum() and text[start:n] in self), None)
            if end is None and names and self.problem.maximises and (last := _FINISH.match(text, stop)):
                stop = last.end()
                break
            if end is None and (word := re.match(r"\w+", text[start:])):
                if not names and word[0].isalpha() and all(letter in self for letter in word[0]):
                    names, stop = list(word[0]), start + word.end()
                elif link not in (None, "", ","):
                    end = start + word.end()
            if end is None:
                break
            names.append(text[start:end])
            stop, joint = end, _LINK.match(text, end)
            if joint is None or link not in (None, joint[0].strip()):
                break
            link, start = joint[0].strip(), joint.end()
        is_backwards = len(names) > 1 and re.fullmatch(BACKWARD, link or "") is not None
        # Dashes have no direction, and a route is often traced back from its end.
        if len(names) > 2 and link in (None, "", ",", "-", "–", "—") and self.problem.sinks:
            is_backwards = not self.is_whole(names) and self.is_whole(names[::-1])
        return names[::-1] if is_backwards else names, text[stop:].lstrip("])")


def with_working_apart(claims: Sequence[Claim], chosen: Sequence[Claim], names: RouteNames) -> list[Claim]:
    """Beside the answer, other routes and single arcs claim only their lengths.

    The answer is the routes that were `chosen` in words; failing that, the best of those listed.
    """
    problem, sign = names.problem, -1 if names.problem.maximises else 1

    def goal(route: NamedRoute) -> int | None:
        if route.to is None and problem.sinks:
            return problem.sinks[0]
        return names.nodes.find(route.nodes[-1] if route.to is None else route.to)

    routes = [claim for claim in claims if isinstance(claim, NamedRoute) and not claim.is_cycle]
    listed = [each for each in routes if each.length is not None and each.to is None and each not in chosen]
    decided = {goal(route) for route in routes if route in chosen}
    decided |= set(problem.sinks) if any(isinstance(claim, Critical) for claim in claims) else set()
    best: dict[int | None, float] = {}
    for route in listed:
        if route.length is not None and names.is_whole(route.nodes):
            best[goal(route)] = min(best.get(goal(route), float("inf")), sign * route.length)
    has_answer = decided or best or len(routes) > 1 or any(isinstance(c, Total) for c in claims)
    working = {
        id(route): Fact("length", tuple(route.nodes), route.length)
        for route in (listed if has_answer else ())
        if goal(route) in decided
        or not names.is_whole(route.nodes)
        or sign * (route.length or 0) != best[goal(route)]
    }
    return [working.get(id(claim), claim) for claim in claims]
