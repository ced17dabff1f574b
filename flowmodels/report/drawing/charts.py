"""The membership function of a fuzzy optimum, and the optimum against one capacity."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from matplotlib.figure import Figure

from flowmodels.core.curve import CapacityCurve, FuzzyValue
from flowmodels.core.numbers import Number
from flowmodels.report.drawing.canvas import encoded, house_style
from flowmodels.report.drawing.lettering import number_label, printable
from flowmodels.report.drawing.picture import Picture
from flowmodels.report.drawing.shapes import BLUE, FAINT, INK, RED, SHADE
from flowmodels.report.grids import Point, flanks

Points = Sequence[Point]

_INCHES = (5.2, 3.0)
_MOST_TICKS = 9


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


def membership_chart(
    curves: Sequence[tuple[str, FuzzyValue]], quantity: str, caption: str, levels: Sequence[Number] = ()
) -> Picture:
    """The first curve is solid and the others dashed. Each of `levels` gets a bar with the id `level-N`."""
    value = curves[0][1]
    corners = [point for _, curve in curves for end in flanks(curve) for point in end]
    across, up = _Scale(x for x, _ in corners), _Scale([0, 1])

    def sketch(axes: Any) -> None:
        for (name, curve), style in zip(
            curves, ({"color": BLUE, "marker": "o"}, {"color": RED, "ls": "--"}), strict=False
        ):
            low, high = flanks(curve)
            for line in [[*low, *high[::-1]]] if curve.is_whole else filter(None, (low, high)):
                axes.plot(*_placed(line, across, up), lw=1.8, ms=4, label=name, clip_on=False, **style)
                name = ""
        if value.is_whole:
            low, high = flanks(value)
            axes.fill(*_placed([*low, *high[::-1]], across, up), color=SHADE, alpha=0.6, lw=0)
        for index, level in enumerate(levels):
            cut = [(end, level) for end in value.cut(level) if end is not None]
            axes.plot(
                *_placed(cut, across, up),
                color=INK,
                lw=2.5,
                marker="s",
                ms=6,
                gid=f"level-{index}",
                clip_on=False,
            )
        _dress(axes, across, up, sorted(corners, key=lambda point: point[1] not in (0, 1)), levels=[0, 1])
        axes.set(xlabel=quantity, ylabel="membership α", ylim=(0, 1.04))
        axes.figure.legend(loc="outside upper center", ncols=2)

    return _chart(sketch, caption)


def capacity_chart(curve: CapacityCurve, capacity: Number, arc: str, quantity: str, caption: str) -> Picture:
    now = [] if capacity == math.inf else [(capacity, _value_at(curve, capacity))]
    marked = [*now, *curve.points]
    last = max(x for x, _ in marked)
    far = last + (Fraction(last) / 4 if last else 1)
    line = [*curve.points, (far, _value_at(curve, far))]
    across, up = _Scale([0, far]), _Scale(y for _, y in line)

    def sketch(axes: Any) -> None:
        axes.plot(*_placed(line, across, up), color=BLUE, lw=1.8, marker="o", ms=4, markevery=slice(-1))
        if curve.points[0][0] > 0:
            edge = across(curve.points[0][0])
            axes.axvspan(
                0, edge, facecolor="none", edgecolor=FAINT, hatch="//", lw=0, label="no feasible flow"
            )
        if now:
            axes.plot(*_placed(now, across, up), "D", color=RED, ms=7, label="as it is now")
        _dress(axes, across, up, marked)
        axes.set(xlabel=f"capacity of {arc}", ylabel=quantity, ylim=(-0.1, 1.1))
        if now or curve.points[0][0] > 0:
            axes.figure.legend(loc="outside upper center", ncols=2)

    return _chart(sketch, caption)


def _value_at(curve: CapacityCurve, capacity: Number) -> Number:
    value = curve.at(capacity)
    assert value is not None
    return value


def _placed(points: Points, across: _Scale, up: _Scale) -> tuple[list[float], list[float]]:
    return [across(x) for x, _ in points], [up(y) for _, y in points]


def _dress(axes: Any, across: _Scale, up: _Scale, points: Points, levels: Sequence[Number] = ()) -> None:
    axes.set_xticks(*across.ticks((x for x, _ in points), lambda label: 0.022 * len(label) + 0.025))
    axes.set_yticks(*up.ticks([*levels, *(y for _, y in points)], lambda _: 1 / _MOST_TICKS))
    axes.set_xlim(-0.05, 1.05)
    axes.grid(color=FAINT, ls=":", lw=0.6)


def _chart(sketch: Callable[[Any], None], caption: str) -> Picture:
    def encode(extension: str) -> bytes:
        with house_style():
            figure = Figure(figsize=_INCHES, layout="constrained")
            sketch(figure.add_subplot())
            return encoded(figure, extension)

    return Picture(encode, printable(caption))
