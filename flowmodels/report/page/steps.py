"""An algorithm's steps, played back as frames: the flow, the residual network, or the merged network."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from typing import Any, cast

from combinatorial.steps import Step, StepKind
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.text import excerpt, printable
from flowmodels.core.vector import Vector
from flowmodels.report.drawing.lettering import Lines, non_empty, number_label
from flowmodels.report.drawing.scene import ArcMark, NodeMark, Scene, attribute_lines, features, scene_of
from flowmodels.report.drawing.view import Feature, View, flow_view, network_view
from flowmodels.report.page.player import Frame
from flowmodels.solving.methods import METHODS
from flowmodels.solving.reduction import Reduction

MOST_STEPS = 400

_MOST_PRINTED = 16
_MEANINGS: dict[Feature, str] = {"highlight": "this step", "cut": "cut", "shaded": "the cut's side S"}


@dataclass
class _State:
    """Steps speak of the reduced problem, and name only what changes."""

    problem: Problem
    flows: dict[int, Number] = field(default_factory=dict)
    labels: dict[int, Number | str] = field(default_factory=dict)
    excesses: dict[int, Number] = field(default_factory=dict)
    cut: Step | None = None
    # The last step that gave a spanning tree, and whether a flow is being decreased.
    basis: Step | None = None
    is_decreasing: bool = False

    def after(self, step: Step) -> "_State":
        place = self.problem.network.index
        return _State(
            self.problem,
            {**self.flows, **step.flows},
            self.labels | {place(node): label for node, label in step.labels.items()},
            self.excesses | {place(node): excess for node, excess in step.excesses.items()},
            step if step.kind == StepKind.CUT else self.cut if step.kind == StepKind.RESULT else None,
            step if "tree" in step.details else self.basis,
            "decreasing" in step.details
            if step.kind == StepKind.PHASE and "phase" in step.details
            else self.is_decreasing,
        )

    def remarks(self, node: int) -> Lines:
        label, excess = self.labels.get(node, ""), self.excesses.get(node, 0)
        text = excerpt(printable(label), 28) if isinstance(label, str) else number_label(label)
        if text and self.problem.has_costs and not self.problem.finds_routes:
            text = f"π = {text}"
        balance = f"ê = {number_label(-excess)}" if self.is_decreasing else f"e = {number_label(excess)}"
        return non_empty(text, balance if excess else "")

    def places(self, step: Step | None) -> list[int]:
        return [] if step is None else list(map(self.problem.network.index, step.nodes))


def step_frames(result: Result) -> list[Frame]:
    """Of a long run, the first steps and the last."""
    steps = result.steps
    if METHODS[result.method].is_on_tableau:
        return [
            Frame(f"Step {number} of {len(steps)}", step.text.split("\n"), table=step.table, number=number)
            for number, step in enumerate(steps, start=1)
            if not MOST_STEPS <= number < len(steps)
        ]
    frames: list[Frame] = []
    has_flows = any(step.flows for step in steps)
    # While a method keeps a matrix or a table, that is its residual network.
    last_table = max((number for number, step in enumerate(steps, start=1) if step.table), default=0)
    for number, (step, before, after) in enumerate(_states(result, has_flows), start=1):
        if MOST_STEPS <= number < len(steps):
            continue
        if step.network:
            scenes = {"Merged network": _merged_scene(step, after)}
        elif after.basis is not None and step.kind != StepKind.RESULT:
            scenes = {"Spanning tree, after this step": _tree_scene(after)}
            if step.kind in (StepKind.PIVOT, StepKind.CYCLE):
                scenes = {"Spanning tree, before this step": _tree_scene(before, step)} | scenes
        elif not has_flows and after.basis is None:
            scenes = {"Network": _scene(network_view(after.problem), step, after)}
        else:
            scenes = {"Flow, after this step": _scene(_flow_view(after), step, after)}
            is_opening = step.details.get("phase") in ("start", "reversal")
            if number > last_table and (not last_table or step.kind == StepKind.PATH) and not is_opening:
                title = "Residual network Ĝ" if after.is_decreasing else "Residual network"
                scenes = {f"{title}, before this step": _residual_scene(step, before, after)} | scenes
        is_notable = bool(
            step.flows or step.network or step is after.basis or step.kind in (StepKind.PATH, StepKind.CUT)
        )
        is_notable |= after.problem.finds_routes and step.kind == StepKind.RESULT
        is_printed = is_notable and sum(frame.is_printed for frame in frames) < _MOST_PRINTED
        name, lines = f"Step {number} of {len(steps)}", step.text.split("\n")
        frames.append(Frame(name, lines, scenes, step.table, is_printed, number))
    return _without_unused_arcs(frames)


def _states(result: Result, has_flows: bool) -> Iterator[tuple[Step, _State, _State]]:
    """Each step, with the state before and after it. A paper's method sends flow in the upper network."""
    instance = result.instance
    state = _State(Reduction(instance.scenario(instance.widest_end) if has_flows else instance).problem)
    if METHODS[result.method].finds_routes:
        state = _State(instance)
    for step in result.steps:
        if step.details.get("phase") == "scenario":
            end, alpha = step.details["end"], step.details["alpha"]
            assert isinstance(alpha, Number)
            state = _State(Reduction(instance.scenario("low" if end == "low" else "high", alpha)).problem)
        before, state = state, state.after(step)
        yield step, before, state


def _flow_view(state: _State) -> View:
    arcs = range(state.problem.network.arc_count)
    return flow_view(state.problem, Vector.of(state.flows.get(arc, 0) for arc in arcs))


def _scene(view: View, step: Step, state: _State) -> Scene:
    is_cut, side = step.kind == StepKind.CUT, state.places(state.cut)
    leaving = [arc for arc in (state.cut.arcs if state.cut else ()) if view.network.tails[arc] in side]
    view = replace(
        view,
        arcs={**view.arcs, "highlight": () if is_cut else step.arcs, "cut": leaving},
        nodes={"highlight": () if is_cut else state.places(step), "shaded": side},
        remarks=state.remarks,
        meanings=_MEANINGS,
    )
    scene = scene_of(view, most_arcs=2 * (view.network.arc_count + view.network.node_count))
    return replace(scene, notation=(*scene.notation, *_node_notation(state)))


def _node_notation(state: _State) -> Lines:
    is_labelled = any(label != "" for label in state.labels.values())
    has_excess = any(state.excesses.values())
    label = "π: potential" if state.problem.has_costs else "beside a node: its label"
    if state.problem.finds_routes:
        label = (
            "E, L: early and late time" if state.problem.maximises else "beside a node: label (predecessor)"
        )
    balance = "ê: deficit" if state.is_decreasing else "e: excess"
    return non_empty(label if is_labelled else "", balance if has_excess else "")


def _residual_scene(step: Step, before: _State, after: _State) -> Scene:
    """Each arc gives two: along it for what can be added, and against it for what can be taken back.

    In Ĝ, the network for decreasing a flow, the two change places.
    """
    state, net = replace(after, excesses=before.excesses), after.problem.network
    scene = _scene(network_view(state.problem), step, state)
    hops, arcs = set(pairwise(after.places(step))), []
    for arc, mark in enumerate(scene.arcs):
        flow, capacity, gain = before.flows.get(arc, 0), net.capacity.crisp[arc], net.gain[arc]
        residual = capacity if capacity == math.inf else capacity - flow
        returnable, change = ratio((flow - net.lower.crisp[arc]) * gain, 1), after.flows.get(arc, 0) - flow
        against = (mark.head, mark.tail) in hops and (mark.tail, mark.head) not in hops
        goes_back = change < 0 if change else returnable > 0 and (against or residual <= 0)
        cost, is_used = net.cost[arc] if after.problem.has_costs else None, "highlight" in mark.features
        onward = (number_label(residual), *attribute_lines(gain, cost, net.cost_word))
        back = (
            number_label(returnable),
            *attribute_lines(ratio(1, gain), cost and ratio(-cost, gain), net.cost_word),
        )
        is_added, is_undone = is_used and not goes_back, is_used and goes_back
        ways = [(onward, is_added, residual), (back, is_undone, returnable)]
        if state.is_decreasing:
            ways.reverse()
        (ahead, is_ahead, most_ahead), (behind, is_behind, most_behind) = ways
        arcs += [
            ArcMark(mark.tail, mark.head, ahead, features(highlight=is_ahead), most_ahead <= 0),
            ArcMark(
                mark.head, mark.tail, behind, features(highlight=is_behind, dashed=True), most_behind <= 0
            ),
        ]
    solid, dashed = "on arcs: residual capacity", "flow that can be taken back"
    if state.is_decreasing:
        solid = "along an arc: f - l, by which its flow can fall"
        dashed = "against an arc: c - f, by which it can rise"
    meanings: dict[Feature, str] = {"dashed": dashed, **_MEANINGS}
    gains = "×: gain" if net.has_gains else ""
    notation = non_empty(solid, gains, *_node_notation(state))
    return replace(scene, arcs=tuple(arcs), notation=notation, meanings=meanings)


def _tree_scene(state: _State, pivot: Step | None = None) -> Scene:
    """The tree's arcs with their flows, the others with their reduced costs, and any artificial root."""
    assert state.basis is not None
    net, basis = state.problem.network, cast(Mapping[str, Any], state.basis.details)
    scene = _scene(_flow_view(state), pivot or Step(StepKind.LABEL, ""), replace(state, excesses={}))
    prices, arcs = cast(dict[int, Number], state.labels), []
    for arc, mark in enumerate(scene.arcs):
        is_basic, is_used, label = arc in basis["tree"], "highlight" in mark.features, mark.label
        if not is_basic:
            cost = 0 if "ignores_costs" in basis else net.cost[arc]
            label = (*label, f"r = {number_label(cost + prices[mark.tail] - prices[mark.head])}")
        arcs.append(
            replace(mark, label=label, features=features(full=is_basic, idle=not is_basic, highlight=is_used))
        )
    root, nodes = len(scene.nodes), scene.nodes
    if basis["root_arcs"]:
        # A cycle through the root uses two artificial arcs: those where its own arcs do not join up.
        on_cycle = Counter(
            end for arc in (pivot.arcs if pivot else ()) for end in (arcs[arc].tail, arcs[arc].head)
        )
        joined = {node: (to_root, flow) for node, to_root, flow in basis["root_arcs"]}
        for node, to_root in product(range(root), (True, False)):
            is_shown = node in joined and joined[node][0] == to_root
            label = (number_label(joined[node][1]),) if is_shown else ()
            ends = (node, root) if to_root else (root, node)
            arcs.append(
                ArcMark(*ends, label, features(dashed=True, highlight=on_cycle[node] == 1), not is_shown)
            )
        nodes = (*nodes, NodeMark(("s′",), ("π = 0",), features(partial=True)))
    meanings: dict[Feature, str] = {
        "full": "in the tree", "dashed": "artificial arc of the tree", "partial": "artificial root",
        "highlight": "the cycle",
    }  # fmt: skip
    notation = (*scene.notation, "r: reduced cost")
    return replace(scene, nodes=nodes, arcs=tuple(arcs), notation=notation, meanings=meanings)


def _merged_scene(step: Step, state: _State) -> Scene:
    scene, place = _scene(network_view(state.problem), step, state), state.problem.network.index
    arcs = tuple(
        ArcMark(place(tail), place(head), (excerpt(printable(label), 28),))
        for tail, head, label in step.network
    )
    left = {*scene.sources, *scene.sinks, *(end for arc in arcs for end in (arc.tail, arc.head))}
    nodes = tuple(replace(node, hidden=position not in left) for position, node in enumerate(scene.nodes))
    return replace(scene, nodes=nodes, arcs=arcs, notation=("on arcs: capacity",))


def _without_unused_arcs(frames: Sequence[Frame]) -> list[Frame]:
    """A residual arc that never appears needs no room, so its twin can be straight."""
    used = {
        (title, position)
        for frame in frames
        for title, scene in frame.scenes.items()
        for position, arc in enumerate(scene.arcs)
        if not arc.hidden
    }

    def trimmed(title: str, scene: Scene) -> Scene:
        return replace(scene, arcs=tuple(arc for at, arc in enumerate(scene.arcs) if (title, at) in used))

    return [
        replace(frame, scenes={title: trimmed(title, scene) for title, scene in frame.scenes.items()})
        for frame in frames
    ]
