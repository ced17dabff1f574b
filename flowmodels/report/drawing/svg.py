"""Shapes as SVG, with no style sheet, script or id, so that it can stand anywhere in any page."""

from collections.abc import Iterable
from html import escape

from flowmodels.core.text import printable
from flowmodels.report.drawing.geometry import Box
from flowmodels.report.drawing.shapes import PAPER, Part, Shape, Text

FONTS = "'Times New Roman', Times, 'Liberation Serif', 'Nimbus Roman', STIXGeneral, serif"


def document(parts: Iterable[Part], frame: Box, description: str) -> str:
    (corner, _), size = frame.corners, 2 * frame.half
    extent = f'width="{_number(size.real)}" height="{_number(size.imag)}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {extent} viewBox="{view_box(frame)}" '
        f'font-family="{FONTS}" role="img" aria-label="{escape(printable(description))}">\n'
        f'<rect x="{_number(corner.real)}" y="{_number(corner.imag)}" {extent} fill="{PAPER}"/>\n'
        + "".join(f"{group(part)}\n" for part in parts)
        + "</svg>\n"
    )


def view_box(frame: Box) -> str:
    return f"{_point(frame.corners[0])} {_point(2 * frame.half)}"


def group(part: Part) -> str:
    return f"<g>{''.join(map(_element, part))}</g>"


def _element(shape: Shape) -> str:
    if isinstance(shape, Text):
        style = ' text-anchor="middle"' if shape.centred else ""
        style += ' font-style="italic"' if shape.italic else ""
        place = f'x="{_number(shape.at.real)}" y="{_number(shape.at.imag)}" font-size="{shape.size}"'
        return f'<text {place} fill="{shape.colour}"{style}>{escape(shape.text)}</text>'
    first, *rest = map(_point, shape.points)
    style = f' stroke="{shape.stroke}" stroke-width="{shape.width}"' if shape.width else ""
    if shape.dashes:
        style += f' stroke-dasharray="{" ".join(map(str, shape.dashes))}"'
    return f'<path d="M{first}{"C" if shape.curved else "L"}{" ".join(rest)}" fill="{shape.fill}"{style}/>'


def _point(point: complex) -> str:
    return f"{_number(point.real)} {_number(point.imag)}"


def _number(number: float) -> str:
    return f"{round(number, 1) + 0.0:g}"
