"""A fuzzy network at one level α after another, for the page's slider."""

from fractions import Fraction

from flowmodels.core.curve import FuzzyValue
from flowmodels.core.numbers import Number, show, simplest
from flowmodels.core.problem import Problem
from flowmodels.report import words
from flowmodels.report.drawing.scene import scene_of
from flowmodels.report.drawing.subnetwork import fits
from flowmodels.report.drawing.view import result_view
from flowmodels.report.page.player import Frame
from flowmodels.report.text import explanation
from flowmodels.solving.run import solve

_STOPS = 20
_PRINTED = (0, Fraction(1, 2))


def levels_of(value: FuzzyValue, chosen: Number) -> list[Number]:
    """Even stops, the level that was asked for and, unless they are many, the bends."""
    bends = value.alpha if len(value.alpha) <= _STOPS else ()
    return sorted({*(simplest(Fraction(stop, _STOPS)) for stop in range(_STOPS + 1)), *bends, chosen})


def level_frame(problem: Problem, value: FuzzyValue, alpha: Number) -> Frame:
    """A small network is solved and drawn at both ends; of a large one, the cut is read off the value."""
    name = f"α = {show(alpha)}"
    if not fits(problem.network):
        about = "about " if value.is_sampled and alpha not in value.alpha else ""
        return Frame(name, [f"At {name} the value lies in {about}{words.value_words(value.cut(alpha))}."])
    result = solve(problem, alpha=alpha)
    said = "no scenario is feasible"
    if result.value is not None:
        said = f"the value lies in {words.answer_words(result)}"
    assert result.low is not None and result.high is not None
    scenes = {"Low end": scene_of(result_view(result.low)), "High end": scene_of(result_view(result.high))}
    lines = [f"At {name} {said}.", *explanation(result), *result.notes]
    return Frame(name, lines, scenes, is_printed=alpha in _PRINTED)
