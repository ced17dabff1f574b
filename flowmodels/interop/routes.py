"""Paths and projects, from the Python objects that people have them in."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Unpack

from flowmodels.core.arcs import Arc
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import exact_argument
from flowmodels.core.result import Result
from flowmodels.core.text import excerpt
from flowmodels.models.table import state_problem
from flowmodels.solving import run
from flowmodels.solving.run import Options


def shortest_path(network: Any, source: Any = None, sink: Any = None, **options: Unpack[Options]) -> Result:
    """The shortest route, and the distance to every node, with their proof.

    `network` is a `Network` whose costs are the lengths, a list of `(tail, head, length)`, or a NetworkX
    graph. With a source and no sink, the value is the sum of the distances to all the nodes that it reaches.

    >>> result = shortest_path([("s", "a", 2), ("a", "t", 3), ("s", "t", 9)], "s", "t")
    >>> result.value, result.route.nodes, result.distances["a"]
    (5, ('s', 'a', 't'), 2)
    """
    return _solved(network, source, sink, "shortest-path", options)


def longest_path(network: Any, source: Any = None, sink: Any = None, **options: Unpack[Options]) -> Result:
    """The critical path, with the early and late times in `schedule`. The arguments are `shortest_path`'s."""
    return _solved(network, source, sink, "longest-path", options)


def from_activities(activities: Any) -> Network:
    """A project, from rows of `(activity, duration, predecessors)`, or a mapping from each to the other two.

    A DataFrame with such columns will do too. Predecessors are a list, or text such as "A, B".

    >>> longest_path(from_activities([("A", 3, ""), ("B", 2, ""), ("C", 4, "A, B")])).route.nodes
    ('A', 'C')
    """
    from flowmodels.formats.files.source import Origin
    from flowmodels.formats.intake.activities import project_of, read_activities
    from flowmodels.formats.options import Options as Reading
    from flowmodels.formats.tables.records import Records
    from flowmodels.interop.intake import with_notes

    if hasattr(activities, "columns"):
        frame = activities if activities.index.name is None else activities.reset_index()
        records = frame.astype(object).where(frame.notna(), None).rename(columns=str).to_dict("records")
        table = Records(Origin("the frame"), records, lambda row: f"row {row}", "column")
        return with_notes(read_activities(table, Reading(decimal="point")), table.origin)
    if isinstance(activities, Mapping):
        activities = [
            (name, *(own if isinstance(own, tuple | list) else [own])) for name, own in activities.items()
        ]
    rows = list(activities) if isinstance(activities, Iterable) else []
    for row in rows or [activities]:
        if not isinstance(row, tuple | list) or len(row) not in (2, 3) or not isinstance(row[0], Hashable):
            raise InputError(f"{excerpt(repr(row))} is not (activity, duration, predecessors)")
    durations = [exact_argument(f"the duration of {row[0]}", row[1]) for row in rows]
    before = [row[2] if len(row) == 3 else None for row in rows]
    return project_of([row[0] for row in rows], durations, before, lambda cause, _: InputError(cause))


def _solved(given: Any, source: Any, sink: Any, problem: str, options: Options) -> Result:
    if hasattr(given, "is_directed"):
        from flowmodels.interop.graphs import from_networkx

        given = from_networkx(given, problem=problem)
    elif (
        isinstance(given, Iterable) and not isinstance(given, str | Mapping) and not hasattr(given, "columns")
    ):
        given = Network([_arc(position, arc) for position, arc in enumerate(given)])
    return run.solve(state_problem(given, source, sink, problem), **options)


def _arc(position: int, arc: Any) -> Arc:
    if isinstance(arc, Arc):
        return arc
    if isinstance(arc, str) or not hasattr(arc, "__len__") or len(arc) != 3:
        raise InputError(f"arc {position}: {excerpt(repr(arc))} is not (tail, head, length)")
    tail, head, length = arc.tolist() if hasattr(arc, "tolist") else arc
    return Arc(tail, head, math.inf, cost=length)
