"""What to point out on the answer to a path problem."""

from dataclasses import replace

import numpy as np

from flowmodels.core.result import Result
from flowmodels.report.drawing.lettering import Lines, number_label
from flowmodels.report.drawing.view import View, network_view


def route_view(result: Result) -> View:
    view, routes, net = network_view(result.instance), result.labelled, result.network
    if result.witness is not None:
        reached = set(map(net.index, result.witness.nodes))
        return replace(view, nodes={"shaded": reached}, meanings={"shaded": "can be reached"})
    if routes is None:
        cycle, sign = result.ray[0].arcs, "positive" if result.instance.maximises else "negative"
        meaning = f"{sign} cycle"
        return replace(
            view,
            arcs={"highlight": cycle},
            meanings={"highlight": meaning},
            focus=cycle,
            focus_words="the cycle",
        )
    early, late = routes.distances, routes.late_times

    def times(node: int) -> Lines:
        name = net.nodes[node]
        if not routes.is_reached[node] or name not in early:
            return () if routes.is_reached[node] else ("unreachable",)
        if name not in late:
            return (f"d = {number_label(early[name])}",)
        first, last = ("E", "L") if view.durations is None else ("ES", "LS")
        return (f"{first} {number_label(early[name])}, {last} {number_label(late[name])}",)

    arcs = [arc for arc in routes.from_source.arc.tolist() if arc >= 0]
    meaning, key = "longest routes" if result.instance.maximises else "shortest routes", "d: distance"
    if late:
        is_critical = np.array([name in late and late[name] == early[name] for name in net.nodes])
        arcs = [arc for node, own in routes.tight_arcs.items() if is_critical[node] for arc in own]
        meaning = "critical"
        key = "E, L: early and late time" if view.durations is None else "ES, LS: early and late start"
    elif result.route is not None:
        arcs, meaning = list(result.route.arcs), "shortest route"
    return replace(
        view,
        arcs={"highlight": set(arcs)},
        remarks=times,
        meanings={"highlight": meaning},
        key=(key,),
        focus=arcs,
        focus_words="the route",
    )
