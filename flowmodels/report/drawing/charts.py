"""`plot`: the membership function of a fuzzy optimum, and the optimum against one capacity."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from time import perf_counter
from typing import Any

from flowmodels.core.certificate import Status
from flowmodels.core.curve import CapacityCurve, FuzzyValue
from flowmodels.core.errors import InputError, MethodError, TimeLimitError
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.result import Result
from flowmodels.core.text import printable
from flowmodels.report import words
from flowmodels.report.drawing.lettering import name_lines, number_label
from flowmodels.report.drawing.picture import Picture
from flowmodels.report.drawing.shapes import BLUE, FAINT, INK, RED, SHADE
from flowmodels.report.tables import Point, ends_of
from flowmodels.solving.analysis.sensitivity import Sensitivity, sensitivity
from flowmodels.solving.methods import METHODS
from flowmodels.solving.run import solve

Points = Sequence[Point]

_RANKING, _RANKING_SECONDS = METHODS["kumar-kaur"], 5
_MOST_TICKS = 9
_CURVES = ({"color": BLUE, "marker": "o"}, {"color": RED, "ls": "--"})
_RINGS = {"color": BLUE, "ls": "none", "marker": "o", "mfc": "none", "ms": 6}
_RING_STEPS = 10
_LEVEL_BAR = {"color": INK, "lw": 2.5, "marker": "s", "ms": 6}


class _Scale:
    """Exact numbers of any size, as places from 0 to 1. The ticks are the numbers that matter."""

    def __init__(self, numbers: Iterable[Number]) -> None:
        exact = [Fraction(number) for number in numbers]
        self._low, self._span = min(exact), max(exact) - min(exact)

    def __call__(self, number: Number) -> float:
        return float((Fraction(number) - self._low) / self._span) if self._span else 0.5

    def ticks(self, numbers: Iterable[Number], room: Callable[[str], float]) -> tuple[list[float], list[str]]:
        """Earlier numbers win where two labels would touch."""
        kept: dict[float, str] = {}
        for number in numbers:
            place, label = self(number), number_label(number)
            if all(abs(place - other) >= (room(label) + room(text)) / 2 for other, text in kept.items()):
                kept[place] = label
        return list(kept), list(kept.values())


def plot(result: Result, *, arc: int | None = None) -> Picture:
    """Plot how the optimum depends on the capacity of an arc, or the membership function of a fuzzy one.

    Parameters
    ----------
    result
        An optimal result, or one whose value is fuzzy.
    arc
        The position of the arc in the network, counted from 0. By default a fuzzy result gives its
        membership function, and any other result takes the arc whose removal makes the optimum worst.

    Returns
    -------
    Picture
        It shows itself in a notebook, and `save` writes it to a file.

    Raises
    ------
    InputError
        If the result has no optimum, its problem has no sensitivity analysis, or there is no such arc.

    Examples
    --------
    >>> import flowmodels as fm
    >>> result = fm.max_flow(fm.Network([("s", "a", 5), ("a", "t", 4)]), "s", "t")
    >>> fm.plot(result, arc=1).caption
    'The maximum flow against the capacity of a → t.'
    """
    if not isinstance(result, Result):
        raise InputError(f"plot takes a Result, not {type(result).__name__}")
    if arc is None and has_membership(result):
        return membership_chart(result)
    if result.status != Status.OPTIMAL:
        raise InputError(f"there is no curve to plot, since the result is {result.status} and not optimal")
    analysis = sensitivity(result)
    if arc is None:
        arc = next((vital for vital, _ in analysis.most_vital(1)), 0)
    return capacity_chart(analysis, arc)


def has_membership(result: Result) -> bool:
    value = result.value
    return isinstance(value, FuzzyValue) and any(end is not None for end in (*value.low, *value.high))


def membership_chart(result: Result, levels: Sequence[Number] = ()) -> Picture:
    """The exact function, and dashed over it a paper's answer: the result's own, or the ranking method's.

    Each of `levels` gets a bar with the id `level-N`.
    """
    value, paper = (result.value, _ranked(result)) if result.optimum is None else (result.optimum, result)
    assert isinstance(value, FuzzyValue)
    curves = [("sampled α-cuts" if value.is_sampled else "exact, by α-cuts", value)]
    quantity = words.quantity(result)
    caption = f"The membership function of the {quantity}."
    if paper is not None and isinstance(paper.value, FuzzyValue):
        curves.append((paper.method, paper.value))
        verdict = "which is the same" if paper.value == value else "which differs"
        caption += (
            f" The dashed line is the answer of {paper.method}, {words.value_words(paper.value)}, {verdict}."
        )
    if not value.is_whole:
        caption += " An end is drawn only at the levels where it has an optimum."
    if value.is_sampled:
        caption += " It is a curve, so it was sampled. Each dot is exact, but the lines between them are not."
    if worst := _worst_feasible(result, value):
        caption += " Where only some scenarios are feasible, a ring marks the worst optimum among them."
    corners = [point for _, curve in curves for end in ends_of(curve) for point in end] + worst
    across, up = _Scale(x for x, _ in corners), _Scale([0, 1])

    def sketch(axes: Any) -> None:
        for (name, curve), style in zip(curves, _CURVES, strict=False):
            low, high = ends_of(curve)
            for line in [[*low, *high[::-1]]] if curve.is_whole else filter(None, (low, high)):
                axes.plot(*_placed(line, across, up), lw=1.8, ms=4, label=name, clip_on=False, **style)
                name = ""
        if worst:
            axes.plot(*_placed(worst, across, up), label="worst feasible scenario", clip_on=False, **_RINGS)
        if value.is_whole:
            low, high = ends_of(value)
            axes.fill(*_placed([*low, *high[::-1]], across, up), color=SHADE, alpha=0.6, lw=0)
        for index, level in enumerate(levels):
            cut = [(end, level) for end in value.cut(level) if end is not None]
            axes.plot(*_placed(cut, across, up), gid=f"level-{index}", clip_on=False, **_LEVEL_BAR)
        _set_ticks(axes, across, up, sorted(corners, key=lambda point: point[1] not in (0, 1)), levels=[0, 1])
        axes.set(xlabel=quantity, ylabel="membership α", ylim=(0, 1.04))
        axes.figure.legend(loc="outside upper center", ncols=2)

    return _chart(sketch, caption)


def capacity_chart(analysis: Sensitivity, arc: int) -> Picture:
    arc = analysis.result.network.arc_index(arc)
    curve, net, quantity = analysis.curve(arc), analysis.result.network, words.quantity(analysis.result)
    name = " → ".join(" ".join(name_lines(net.nodes[ends[arc]])) for ends in (net.tails, net.heads))
    caption = f"The {quantity} against the capacity of {net.arc_name(arc)}."
    _, capacity = analysis.stated(arc)
    now = [] if capacity == math.inf else [(capacity, _value_at(curve, capacity))]
    marked = [*now, *curve.points]
    last = max(x for x, _ in marked)
    first = min(0, curve.points[0][0])
    far = last + (Fraction(last - first) / 4 if last > first else 1)
    line = [*curve.points, (far, _value_at(curve, far))]
    across, up = _Scale([first, far]), _Scale(y for _, y in line)

    def sketch(axes: Any) -> None:
        axes.plot(*_placed(line, across, up), color=BLUE, lw=1.8, marker="o", ms=4, markevery=slice(-1))
        if curve.points[0][0] > 0:
            edge = across(curve.points[0][0])
            axes.axvspan(
                0, edge, facecolor="none", edgecolor=FAINT, hatch="//", lw=0, label="no feasible flow"
            )
        if now:
            axes.plot(*_placed(now, across, up), "D", color=RED, ms=7, label="as it is now")
        _set_ticks(axes, across, up, marked)
        axes.set(xlabel=f"capacity of {name}", ylabel=quantity, ylim=(-0.1, 1.1))
        if now or curve.points[0][0] > 0:
            axes.figure.legend(loc="outside upper center", ncols=2)

    return _chart(sketch, caption)


def _worst_feasible(result: Result, value: FuzzyValue) -> list[Point]:
    """At even levels where only some scenarios are feasible, for as long as that is quick to find."""
    points, stop = list[Point](), perf_counter() + _RANKING_SECONDS
    for alpha in (ratio(step, _RING_STEPS) for step in range(_RING_STEPS + 1)):
        is_open = result.instance.has_cut and value.cut(alpha).count(None) == 1 and perf_counter() < stop
        if is_open and isinstance(worst := solve(result.instance, alpha=alpha).worst_feasible, Number):
            points.append((worst, alpha))
    return points


def _ranked(result: Result) -> Result | None:
    if result.network.arc_count > (_RANKING.most_arcs or 0):
        return None
    try:
        return solve(result.instance, method=_RANKING.name, time_limit=_RANKING_SECONDS)
    except (MethodError, TimeLimitError):
        return None


def _value_at(curve: CapacityCurve, capacity: Number) -> Number:
    value = curve.at(capacity)
    assert value is not None
    return value


def _placed(points: Points, across: _Scale, up: _Scale) -> tuple[list[float], list[float]]:
    return [across(x) for x, _ in points], [up(y) for _, y in points]


def _set_ticks(axes: Any, across: _Scale, up: _Scale, points: Points, levels: Sequence[Number] = ()) -> None:
    axes.set_xticks(*across.ticks((x for x, _ in points), lambda label: 0.022 * len(label) + 0.025))
    axes.set_yticks(*up.ticks([*levels, *(y for _, y in points)], lambda _: 1 / _MOST_TICKS))
    axes.set_xlim(-0.05, 1.05)
    axes.grid(color=FAINT, ls=":", lw=0.6)


def _chart(sketch: Callable[[Any], None], caption: str) -> Picture:
    def encode(extension: str) -> bytes:
        from flowmodels.report.drawing.canvas import rendered_chart

        return rendered_chart(sketch, extension)

    return Picture(encode, printable(caption))
