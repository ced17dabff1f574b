"""The label-correcting algorithm of Bellman and Ford, for any kind of label."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from combinatorial.trace import Trace

_Label = TypeVar("_Label", bound=Any)


def correct_labels(
    labels: dict[int, _Label],
    extensions: Callable[[int, _Label], Iterable[tuple[int, int, _Label]]],
    trace: Trace,
) -> list[int]:
    """Lower `labels` as far as they go. Return the edges of a cycle that lowers them for ever, if any.

    `extensions(node, label)` gives each edge out of a node, its head, and the label that it offers.
    """
    queue, waiting = deque(labels), set(labels)
    reached_by: dict[int, tuple[int, int]] = {}
    scans = 0
    while queue:
        node = queue.popleft()
        waiting.remove(node)
        for edge, head, label in extensions(node, labels[node]):
            if label < labels[head]:
                labels[head], reached_by[head] = label, (node, edge)
                if head not in waiting:
                    waiting.add(head)
                    queue.append(head)
        scans += 1
        if scans % len(labels) == 0:
            trace.tick()
            if cycle := _cycle_among(reached_by):
                return cycle
    return []


def _cycle_among(reached_by: Mapping[int, tuple[int, int]]) -> list[int]:
    visitor: dict[int, int] = {}
    for start in reached_by:
        node = start
        while node in reached_by and node not in visitor:
            visitor[node] = start
            node = reached_by[node][0]
        cycle = []
        while visitor.get(node) == start:
            del visitor[node]
            node, edge = reached_by[node]
            cycle.append(edge)
        if cycle:
            return cycle[::-1]
    return []
