"""`draw` and `plot`."""

from collections.abc import Collection, Sequence
from typing import Any

from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.errors import InputError, MethodError, TimeLimitError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.result import Result
from flowmodels.report import words
from flowmodels.report.drawing import subjects
from flowmodels.report.drawing.excerpt import MOST_ARCS
from flowmodels.report.drawing.lettering import name_lines
from flowmodels.report.drawing.picture import Picture, picture_of
from flowmodels.report.drawing.view import scene_of
from flowmodels.solving.methods import METHODS
from flowmodels.solving.run import solve
from flowmodels.solving.sensitivity import Sensitivity, sensitivity

_LARGEST_DRAWING = 500
_RANKING, _RANKING_SECONDS = METHODS["kumar-kaur"], 5


def draw(
    subject: Network | Result,
    source: Any = None,
    sink: Any = None,
    flows: Any = None,
    *,
    problem: str | None = None,
    most_arcs: int = MOST_ARCS,
) -> Picture:
    """A network, a result with its proof, or a network with anybody's `flows` and the rules that they break.

    `flows` takes the forms that `check` does. A network of more than `most_arcs` arcs, or about half as
    many nodes, is shown in part: around its bottleneck, or else around its terminals.

    >>> draw(Network([("s", "a", 5), ("a", "t", 4)]), flows=[5, 4]).caption
    'Not a valid flow: node a loses 1: it receives 5 and sends 4.'
    """
    if type(most_arcs) is not int or not 1 <= most_arcs <= _LARGEST_DRAWING:
        raise InputError(f"most_arcs must be a whole number from 1 to {_LARGEST_DRAWING}, not {most_arcs!r}")
    if isinstance(subject, Result):
        if any(given is not None for given in (source, sink, flows, problem)):
            raise InputError(
                "a result has its own terminals, problem and flows; draw its network to give others"
            )
        view = subjects.result_view(subject)
    elif isinstance(subject, Network):
        if sink is None and flows is None and _looks_like_flows(subject, source):
            raise InputError("the second argument is the source; give flows as flows=")
        instance = subjects.problem_if_clear(subject, source, sink, problem)
        view = subjects.network_view(instance) if flows is None else subjects.answer_view(instance, flows)
    else:
        raise InputError(f"draw takes a Network or a Result, not {type(subject).__name__}")
    return picture_of(scene_of(view, most_arcs))


def plot(result: Result, *, arc: int | None = None) -> Picture:
    """The optimum against the capacity of the arc at this position.

    Without `arc`: a fuzzy result's membership function, or else the curve of the arc whose loss hurts most.
    """
    if not isinstance(result, Result):
        raise InputError(f"plot takes a Result, not {type(result).__name__}")
    if arc is None and has_membership(result):
        return membership_picture(result)
    if result.status != Status.OPTIMAL:
        raise InputError(f"there is no curve to plot, since the result is {result.status} and not optimal")
    analysis = sensitivity(result)
    if arc is None:
        arc = next((vital for vital, _ in analysis.most_vital(1)), 0)
    return capacity_picture(analysis, arc)


def has_membership(result: Result) -> bool:
    value = result.value
    return isinstance(value, FuzzyValue) and any(end is not None for end in (*value.low, *value.high))


def membership_picture(result: Result, levels: Sequence[Number] = ()) -> Picture:
    """The exact function, under a paper's answer: the result's own, or else the ranking method's."""
    from flowmodels.report.drawing.charts import membership_chart

    exact, rival = (result.value, _ranked(result)) if result.optimum is None else (result.optimum, result)
    assert isinstance(exact, FuzzyValue)
    curves, quantity = [("exact, by α-cuts", exact)], words.quantity(result)
    caption = f"The membership function of the {quantity}."
    if rival is not None and isinstance(rival.value, FuzzyValue):
        curves.append((rival.method, rival.value))
        verdict = "which is the same" if rival.value == exact else "which differs"
        caption += (
            f" The dashed line is the answer of {rival.method}, {words.value_words(rival.value)}, {verdict}."
        )
    if not exact.is_whole:
        caption += " An end is drawn only at the levels where it has an optimum."
    return membership_chart(curves, quantity, caption, levels)


def capacity_picture(analysis: Sensitivity, arc: int) -> Picture:
    from flowmodels.report.drawing.charts import capacity_chart

    curve, net, quantity = analysis.curve(arc), analysis.result.network, words.quantity(analysis.result)
    name = " → ".join(" ".join(name_lines(net.nodes[ends[arc]])) for ends in (net.tails, net.heads))
    caption = f"The {quantity} against the capacity of {net.arc_name(arc)}."
    return capacity_chart(curve, net.capacity.crisp[arc], name, quantity, caption)


def _looks_like_flows(network: Network, source: Any) -> bool:
    is_collection = (
        isinstance(source, Collection) and not isinstance(source, str) and network.find(source) is None
    )
    return is_collection and len(source) == network.arc_count and None in map(network.find, source)


def _ranked(result: Result) -> Result | None:
    if result.network.arc_count > (_RANKING.most_arcs or 0):
        return None
    try:
        return solve(result.instance, method=_RANKING.name, time_limit=_RANKING_SECONDS)
    except (MethodError, TimeLimitError):
        return None
