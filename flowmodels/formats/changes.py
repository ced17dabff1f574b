"""Changes to a network as the command line spells them: `a->b`, `a<->b`, `a->b#1`, `capacity:a->b=5`."""

import re
from collections.abc import Sequence
from typing import Any

from flowmodels.core.editing import ARC_FIELDS, NODE_FIELDS
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.text import excerpt, listed

_ARROW = re.compile("<->|->|→")
_FIELDS = (*ARC_FIELDS, *NODE_FIELDS, "source", "sink")


def changed(net: Network, replace: Sequence[str], without: Sequence[str]) -> Network:
    """The numbers are replaced first, and all at once, so that an arc's two bounds can move together."""
    changes: dict[str, Any] = {}
    for text in replace:
        _add_change(net, text, changes)
    net = net.replace(**changes) if changes else net
    if not without:
        return net
    nodes = [text for text in without if net.find(text) is not None or not _is_arc(text)]
    arcs = [arc for text in without if text not in nodes for arc in arcs_named(net, text)]
    return net.without(arcs=arcs, nodes=nodes)


def arcs_named(net: Network, text: str) -> list[int]:
    """`a<->b` is the arcs both ways, and `#k` chooses among parallel arcs, from 0."""
    if not (arrows := list(_ARROW.finditer(text))):
        # Unquoted, the shell takes the arrow's head for a redirection.
        raise InputError(f"{excerpt(text)!r} is not an arc: write 'tail->head', with the quotes")
    arrow = next(
        (found for found in arrows if net.find(text[: found.start()].strip()) is not None), arrows[0]
    )
    tail, head = text[: arrow.start()].strip(), text[arrow.end() :].strip()
    which: tuple[int, ...] = ()
    if net.find(head) is None and (numbered := re.fullmatch(r"(.*?)\s*#([0-9]{1,9})", head)):
        head, which = numbered[1], (int(numbered[2]),)
    pairs = [(tail, head), (head, tail)] if arrow[0] == "<->" else [(tail, head)]
    return [net.arc_index((*pair, *which)) for pair in pairs]


def _is_arc(text: str) -> bool:
    return text.endswith("-") or _ARROW.search(text) is not None


def _add_change(net: Network, text: str, changes: dict[str, Any]) -> None:
    # The "=" of a range such as <=9 belongs to the value.
    found = re.fullmatch(r"\s*([a-z_ -]+?)\s*(?::(.+))?(?<![<>])=(.+)", text)
    field = re.sub("[ -]", "_", found[1]) if found else ""
    if field in ("cost", "profit") and field != (has := net.cost_word):
        raise InputError(f"--replace {excerpt(text)!r}: the arcs have {has}s, so write '{has}:' there")
    field = "cost" if field == "profit" else field
    if found is None or field not in _FIELDS:
        raise InputError(
            f"--replace {excerpt(text)!r} is not like 'capacity:a->b=5' or 'supply:a=3', with the quotes; "
            f"the fields are {listed(_FIELDS, most=len(_FIELDS))}"
        )
    place, value = found[2], found[3].strip()
    if field in ("source", "sink") and place is None:
        changes.setdefault(field, []).append(value)
        return
    if place is None or field in ("source", "sink"):
        example = "=a" if place else ":a=3" if field in NODE_FIELDS else ":a->b=5"
        raise InputError(f"--replace {excerpt(text)!r} must be like '{field}{example}'")
    for key in [place.strip()] if field in NODE_FIELDS else arcs_named(net, place):
        if changes.setdefault(field, {}).setdefault(key, value) != value:
            raise InputError(f"--replace gives the {field} of {excerpt(place)} twice")
