"""The legend and the caption under a drawing."""

from collections.abc import Iterator, Sequence

from flowmodels.core.text import printable
from flowmodels.report.drawing import painting
from flowmodels.report.drawing.geometry import Box, bowed
from flowmodels.report.drawing.lettering import KEY_SIZE, LABEL_SIZE, width_of, wrapped
from flowmodels.report.drawing.scene import Scene
from flowmodels.report.drawing.shapes import Part, Text
from flowmodels.report.drawing.view import Feature

_SAMPLE, _ROW, _GAP, _LEAST_WIDTH = 30, 21, 16, 330


def legend_parts(scenes: Sequence[Scene], drawing: Box, has_cut_line: bool, caption: str = "") -> list[Part]:
    width = max(2 * drawing.half.real, _LEAST_WIDTH)
    start = drawing.centre + complex(-width / 2, drawing.half.imag + 8)
    parts: list[Part] = []
    for line in wrapped(printable(caption), LABEL_SIZE, width):
        start += _ROW * 1j
        parts.append((Text(start, line, LABEL_SIZE, centred=False),))
    across = width
    for feature, on_arcs, meaning in _entries(scenes):
        indent = 0 if feature is None else _SAMPLE + 5 if on_arcs else 21
        needed = indent + width_of(meaning, KEY_SIZE)
        if across + needed > width:
            start, across = start + _ROW * 1j, 0
        sample = () if feature is None else _sample(feature, on_arcs, start + across - 4j, has_cut_line)
        parts.append((*sample, Text(start + across + indent, meaning, KEY_SIZE, centred=False)))
        across += needed + _GAP
    return parts


def _entries(scenes: Sequence[Scene]) -> Iterator[tuple[Feature | None, bool, str]]:
    """Each feature in sight, whether arcs or nodes show it, and what it means."""
    yield from ((None, False, line) for line in dict.fromkeys(r for s in scenes for r in s.notation))
    on_arcs = {feature for s in scenes for arc in s.arcs if not arc.hidden for feature in arc.features}
    on_nodes = {feature for s in scenes for node in s.nodes if not node.hidden for feature in node.features}
    for feature, meaning in {name: text for s in scenes for name, text in s.meanings.items()}.items():
        if feature in on_arcs | on_nodes:
            yield feature, feature in on_arcs, meaning


def _sample(feature: Feature, on_arcs: bool, at: complex, has_cut_line: bool) -> Part:
    only = frozenset([feature])
    if not on_arcs:
        return painting.node_part((), Box(at + 8, 6 + 6j), only)
    curve = bowed(at, at + _SAMPLE, 0)
    if feature == "cut" and has_cut_line:
        return painting.cut_line_part((at, at + _SAMPLE))
    glow = painting.glow_part(curve) if feature == "highlight" else ()
    bars = painting.bars_part(curve, Box(at + 2 * _SAMPLE, 0)) if feature == "cut" else ()
    return (*glow, *painting.arc_part(curve, only), *bars)
