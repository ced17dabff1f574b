"""Places for the nodes: the user's own, or several proposals with the sources on the left."""

import logging
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple, Protocol

import numpy as np

from flowmodels.core.vector import Array
from flowmodels.report.drawing.geometry import box_around, clearance, unit
from flowmodels.report.drawing.scene import Links, Scene

_LARGEST_MAP = 1800
_LEAST_GAP = 26


class Proposal(NamedTuple):
    """A less regular layout must be clearer by its `handicap`, counted in crossings, to be chosen."""

    places: Array
    handicap: float = 0


class _Engine(Protocol):
    def layered(self, scene: Scene, links: Links, columns: Mapping[int, int]) -> Array:
        """Rows are about 1 apart. With no `columns`, it chooses them too."""

    def free(self, scene: Scene, links: Links, pinned: Mapping[int, complex]) -> Array:
        """Links are about 1 long."""


@cache
def _engine() -> _Engine:
    """Graphviz, where there is a wheel of it. The cache also keeps the note from being repeated."""
    try:
        from flowmodels.report.drawing import graphviz_layout
    except ImportError:
        from flowmodels.report.drawing import plain_layout

        logging.getLogger("flowmodels").warning(
            "Note: pygraphviz is not available, so the drawings use a plainer layout."
        )
        return plain_layout
    return graphviz_layout


def proposals(scene: Scene, halves: Array, pitch: complex) -> Iterator[Proposal]:
    """`pitch` is the space for a column and for a row."""
    links = list(dict.fromkeys((arc.tail, arc.head) for arc in scene.arcs if arc.tail != arc.head))
    if scene.positions:
        yield Proposal(_to_scale(_as_given(scene, links), links, halves, pitch.real))
        return
    for columns in _layerings(scene, links):
        layered = _layered(scene, links, columns)
        for places, handicap in ((_centred(layered), 0), (layered, 0.4)):
            yield Proposal(places.real * pitch.real + 1j * places.imag * pitch.imag, handicap)
    if not scene.columns and len(links) > len(scene.nodes) > 3:
        free = _left_to_right(scene, _engine().free(scene, links, {}))
        yield Proposal(_to_scale(free, links, halves, pitch.real), 2)


def _layerings(scene: Scene, links: Links) -> Iterator[Mapping[int, int]]:
    """By distance from the sources, as textbooks do; by distance to the sinks; and as the engine sees fit."""
    if scene.columns:
        yield scene.columns
        return
    count = len(scene.nodes)
    yield _distances(count, links, scene.sources, scene.sinks)
    backward = _distances(count, [(head, tail) for tail, head in links], scene.sinks, scene.sources)
    yield {node: -distance for node, distance in backward.items()}
    yield {}


def _distances(count: int, links: Links, first: Iterable[int], last: Sequence[int]) -> dict[int, int]:
    """Breadth first from `first`, and then from whatever was not reached. `last` come after all others."""
    found = dict.fromkeys(first, 0)
    offset, entered = int(bool(found)), {head for _, head in links}
    seeds = deque(sorted(set(range(count)) - set(last), key=lambda node: (node in entered, node)))
    queue = deque(found)
    while queue or seeds:
        if not queue and (seed := seeds.popleft()) not in found:
            found[seed] = offset
            queue.append(seed)
        node = queue.popleft() if queue else None
        for tail, head in links:
            if tail == node and head not in found and head not in last:
                found[head] = found[tail] + 1
                queue.append(head)
    return found | dict.fromkeys(last, max(found.values(), default=0) + 1)


def _layered(scene: Scene, links: Links, columns: Mapping[int, int]) -> Array:
    """In units of a column and a row."""
    places = _engine().layered(scene, links, columns)
    across = [columns.get(node, round(place.real, 1)) for node, place in enumerate(places.tolist())]
    # Either way up is as good, so earlier nodes go above later ones.
    down = -1 if (places.imag - places.imag.mean()) @ np.arange(len(places)) <= 0 else 1
    return np.asarray(np.unique(across, return_inverse=True)[1] + 1j * down * places.imag)


def _centred(places: Array) -> Array:
    """The same order in each column, evenly spaced about one axis."""
    centred = places.copy()
    tallest = np.unique(places.real, return_counts=True)[1].max()
    for column in np.unique(places.real):
        members = np.flatnonzero(places.real == column)
        rows = np.argsort(np.argsort(places.imag[members])) - (len(members) - 1) / 2
        centred[members] = column + 1j * rows * (1.4 if len(members) == 2 == tallest else 1.1)
    return centred


def _left_to_right(scene: Scene, places: Array) -> Array:
    sources, sinks = list(scene.sources), list(scene.sinks)
    if not sources or not sinks:
        return places
    places = places / unit(places[sinks].mean() - places[sources].mean())
    for ends, sign in ((sources, -1), (sinks, 1)):
        edge = (sign * np.delete(places.real, ends)).max(initial=-np.inf) + 0.4
        places.real[ends] = sign * np.maximum(sign * places.real[ends], edge)
    return places


def _as_given(scene: Scene, links: Links) -> Array:
    """Nodes without coordinates settle among those that have them."""
    given = np.array(list(scene.positions.values()))
    given /= max(np.abs(given.real).max(), np.abs(given.imag).max(), 1e-300)
    box = box_around(given)
    given = (given - box.centre) / (abs(box.half) or 1) * len(scene.nodes) ** 0.5 * 0.7
    pinned = dict(zip(scene.positions, given.tolist(), strict=True))
    is_whole = len(pinned) == len(scene.nodes)
    places = np.zeros(len(pinned), complex) if is_whole else _engine().free(scene, links, pinned)
    places[list(pinned)] = given
    return places.conjugate()


def _to_scale(places: Array, links: Links, halves: Array, length: float) -> Array:
    """Enlarged until a usual arc has this length and, within reason, no nodes touch."""
    lengths = [abs(places[head] - places[tail]) for tail, head in links if places[head] != places[tail]]
    gaps = np.abs(places[:, None] - places)
    if gaps.any():
        space = 2 * halves.real.max() + 2 * _LEAST_GAP
        wanted = max(length / np.median(lengths or [gaps.max()]), space / gaps[gaps > 0].min())
        places = places * min(wanted, _LARGEST_MAP / gaps.max())
    return _separated(places, halves)


def _separated(places: Array, halves: Array) -> Array:
    """Nodes that share a place, or nearly, move apart."""
    for _ in range(200):
        space = clearance(places[:, None] - places, halves[:, None] + halves)
        close = [pair for pair in combinations(range(len(places)), 2) if space[pair] < _LEAST_GAP]
        if not close:
            break
        for first, second in close:
            away = 3 * unit(places[second] - places[first] or np.exp(2.4j * second))
            places[[first, second]] += -away, away
    return places
