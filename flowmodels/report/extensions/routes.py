"""Paths and projects: the route, the distances, and the times of the activities."""

import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from combinatorial.steps import Table
from flowmodels.core.certificate import Status
from flowmodels.core.numbers import Number, magnitude, show
from flowmodels.core.result import Result
from flowmodels.core.routes import FIRST, LAST, MOST_TIES, Route, Routes, arc_names
from flowmodels.core.text import counted, listed
from flowmodels.report.data import both_ways
from flowmodels.report.extensions.presenter import Presenter
from flowmodels.report.tables import MOST_ROWS, and_more

Cell: TypeAlias = str | Number
Listing: TypeAlias = tuple[str, list[str], Iterator[list[Cell]], int]

_LONGEST_ROUTE, _LONGEST_SUM, _TIES_NAMED = 40, 12, 3
_TIMES = ["duration", "ES", "EF", "LS", "LF", "total float", "free float", "critical"]
_KEY = "ES and EF are the early start and finish, and LS and LF the late ones."


def _route_words(nodes: Sequence[Hashable]) -> str:
    names = list(map(str, nodes))
    if len(names) > _LONGEST_ROUTE:
        names = [*names[:10], f"… {len(names) - 20:,} more …", *names[-10:]]
    return " → ".join(names)


def activity_name(key: Any, routes: Routes) -> str:
    is_pair = routes.problem.durations is None and isinstance(key, tuple)
    return f"{key[0]} → {key[1]}" if is_pair else str(key)


def _length_words(result: Result, arcs: Sequence[int]) -> str:
    lengths = result.network.cost[np.array(arcs, dtype=np.intp)]
    terms = " + ".join(f"({show(each)})" if each < 0 else show(each) for each in lengths[:_LONGEST_SUM])
    return f"{terms} = {show(lengths.total())}" if 1 < len(arcs) <= _LONGEST_SUM else show(lengths.total())


def _reason(result: Result) -> str:
    problem, routes = result.instance, result.labelled
    if result.status == Status.INFEASIBLE:
        return f"There is no route: {result.witness}."
    if routes is None:
        sign, better = ("positive", "longer") if problem.maximises else ("negative", "shorter")
        cycle = result.ray[0]
        return (
            f"The {sign} cycle {_route_words(cycle.nodes)} has the length "
            f"{_length_words(result, cycle.arcs)}. "
            f"A route can pass through it, and gets {better} each time that it goes round."
        )
    if not problem.sinks:
        missed = problem.names(np.flatnonzero(~routes.is_reached).tolist())
        return f"No route leads to {listed(missed)}." if missed else "Every node can be reached."
    route, *ties = routes.best_routes
    name = "Critical path" if problem.maximises else "Route"
    arcs = route.arcs if problem.durations is None else route.arcs[1:]
    steps = _route_words(route.activities or route.nodes)
    sentences = [f"{name}: {steps}, of length {_length_words(result, arcs)}."]
    sentences += [f"Its events are {_route_words(route.nodes)}."] if route.activities else []
    best = "long" if problem.maximises else "short"
    if not ties:
        sentences.append(f"No other route is as {best}.")
    elif len(route.nodes) > _LONGEST_ROUTE:
        sentences.append(f"Another route is just as {best}.")
    else:
        others = "; ".join(_route_words(tie.activities or tie.nodes) for tie in ties[:_TIES_NAMED])
        sentences.append(f"Just as {best}: {others}{'; and others' if len(ties) > _TIES_NAMED else ''}.")
    if problem.maximises and ties:
        names = [activity_name(key, routes) for key in routes.critical]
        sentences.append(f"Critical activities: {listed(names, most=_LONGEST_ROUTE)}.")
    if problem.maximises and (off := result.network.node_count - len(routes.late_times)):
        sentences.append(f"The schedule leaves out {counted(off, 'node')} on no route to the sink.")
    return " ".join(sentences)


def listings(result: Result) -> Iterator[Listing]:
    """Each table's title, header, rows and number of rows. Numbers stay numbers, for spreadsheets."""
    if (routes := result.labelled) is None:
        return
    if routes.schedule:
        rows: Iterator[list[Cell]] = (
            [activity_name(key, routes), *times, "no" if times.total_float else "yes"]
            for key, times in routes.schedule.items()
        )
        yield "Activities", ["activity", *_TIMES], rows, len(routes.schedule)
        if result.instance.durations is None:
            events = [name for name in routes.late_times if name not in (FIRST, LAST)]
            rows = ([str(name), routes.distances[name], routes.late_times[name]] for name in events)
            yield "Events", ["node", "early time", "late time"], rows, len(events)
        return
    has_routes = not result.sinks and result.network.node_count <= MOST_ROWS
    header = ["node", "distance", "predecessor", "route"][: 3 + has_routes]
    yield "Distances", header, _distance_rows(routes, has_routes), result.network.node_count


def _distance_rows(routes: Routes, has_routes: bool) -> Iterator[list[Cell]]:
    net = routes.problem.network
    for node, (name, distance) in enumerate(zip(net.nodes, routes.from_source.distance, strict=True)):
        before = " or ".join(
            dict.fromkeys(str(net.nodes[net.tails[a]]) for a in routes.tight_arcs.get(node, ()))
        )
        has_label, lack = distance != math.inf, "off the way" if routes.is_reached[node] else "unreachable"
        route = [str(routes.route_to(node)) if has_label else "-"] if has_routes else []
        yield [str(name), distance if has_label else lack, before or "-", *route]


def _tables(result: Result, most: int | None) -> Iterator[tuple[str, Table]]:
    for title, header, rows, count in listings(result):
        shown = [
            [cell if isinstance(cell, str) else show(cell) for cell in row] for row in islice(rows, most)
        ]
        footer = and_more(count - len(shown), "rows; solve -o FILE.csv writes all.")
        footer = f"{_KEY} {footer}".strip() if "ES" in header else footer
        yield title, Table(header, shown, 4 if "route" in header else 1, footer)


def _route_data(route: Route) -> dict[str, Any]:
    named = {"activities": list(route.activities)} if route.activities else {}
    return {"nodes": list(map(str, route.nodes)), "arcs": list(route.arcs), **named}


def _activity_data(routes: Routes) -> dict[Hashable, dict[str, str]]:
    """What tells each activity from the others."""
    net = routes.problem.network
    if routes.problem.durations is not None:
        return {key: {"activity": str(key)} for key in routes.schedule}
    return {
        key: ({"activity": key} if arc_names(net) and isinstance(key, str) else {})
        | {"from": str(net.nodes[net.tails[arc]]), "to": str(net.nodes[net.heads[arc]])}
        for arc, key in routes.activities.items()
    }


def _data(result: Result) -> dict[str, Any]:
    routes = result.labelled
    data: dict[str, Any] = {"route": None if result.route is None else _route_data(result.route)}
    if routes is None:
        return data
    data["ties"] = list(map(_route_data, routes.best_routes[1 : MOST_TIES + 1]))
    is_project = result.instance.durations is not None
    if is_project:
        # The arcs of a project, and its start and finish, are ours and not the user's.
        data |= {"sources": [], "sinks": [], "flows": None, "prices": None, "exact_prices": None}
        for route in (data["route"], *data["ties"]):
            del route["arcs"]
    else:
        data["distances"] = {
            str(name): None if isinstance(distance, float) else both_ways(distance)
            for name, distance in routes.distances.items()
        }
        data["predecessors"] = {str(name): str(before) for name, before in routes.predecessors.items()}
    if routes.schedule:
        places = _activity_data(routes)
        data["activities"] = [
            places[key]
            | {field: both_ways(number) for field, number in times._asdict().items()}
            | {"critical": times.total_float == 0}
            for key, times in routes.schedule.items()
        ]
    return data


def _proof(result: Result) -> Iterator[str | tuple[str, Table]]:
    routes, net, problem = result.labelled, result.network, result.instance
    assert routes is not None and isinstance(result.value, Number)
    if problem.durations is not None:
        yield (
            "The activities of the critical path must be done one after another, and together they take "
            f"{show(result.value)}. So the project cannot be shorter. In the table above, no activity starts "
            f"before its predecessors finish, and the last one ends at {show(result.value)}. So the project "
            "need not be longer."
        )
        return
    distance = routes.from_source.distance
    sign, better = ("≥", "longer") if problem.maximises else ("≤", "shorter")
    has_label = ~distance.is_unlimited()
    arcs = np.flatnonzero(routes.is_open & has_label[net.tails] & has_label[net.heads]).tolist()
    rows = []
    for arc in arcs[: 2 * MOST_ROWS]:
        start, end, length = distance[int(net.tails[arc])], distance[int(net.heads[arc])], net.cost[arc]
        offer = f"{show(start)} {'−' if length < 0 else '+'} {show(magnitude(length))}"
        rows.append([net.arc_name(arc), show(end), "=" if start + length == end else sign, offer])
    header = ["arc", "label of its head", "", "label of its tail + length"]
    name = f"label of {result.sinks[0]}" if result.sinks else "sum of the labels"
    total = [name, show(result.value), "", ""]
    footer = and_more(len(arcs) - len(rows), "arcs")
    yield "No arc improves a label", Table(header, [*rows, total], footer=footer)
    yield (
        "The source has the label 0. Add up these rows along any route from it. They show that no route to "
        f"a node is {better} than that node's label. On the arcs from the predecessors, each row is an "
        "equation. So the labels are the true distances."
    )


PRESENTER = Presenter(_reason, _tables, _data, _proof)
