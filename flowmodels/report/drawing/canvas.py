"""Matplotlib, for charts and for PNG and PDF. It needs no screen, and leaves the user's settings alone."""

import io
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import font_manager, style
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from flowmodels.report.drawing.geometry import Box
from flowmodels.report.drawing.shapes import INK, Outline, Part, Text

_POINTS_PER_PIXEL = 0.75
_CHART_INCHES = (5.2, 3.0)
_DOTS_PER_INCH, _MOST_DOTS = 200, 6000
# The first two come with Matplotlib. The rest, where installed, have the scripts that those lack.
_FONTS = (
    *("STIXGeneral", "DejaVu Sans", "Noto Sans CJK JP", "Droid Sans Fallback"),
    *("Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI"),
)
_UNDATED = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
}


@contextmanager
def _own_style() -> Iterator[None]:
    installed = set(font_manager.get_font_names())
    settings = {
        "font.family": [name for name in _FONTS if name in installed],
        "font.size": 12,
        # A name between dollar signs is a name.
        "text.parse_math": False,
        "text.color": INK,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "pdf.fonttype": 42,
        "svg.hashsalt": "flowmodels",
    }
    with style.context(["default", settings]), warnings.catch_warnings():
        # A box in the picture says as much as a warning for each character that no font has.
        warnings.filterwarnings("ignore", r"Glyph \d+ .* missing|Matplotlib currently does not support")
        yield


def _encoded(figure: Figure, extension: str) -> bytes:
    stream = io.BytesIO()
    dots = min(_DOTS_PER_INCH, _MOST_DOTS / max(figure.get_size_inches()))
    figure.savefig(stream, format=extension, dpi=dots, metadata=_UNDATED.get(extension))
    return stream.getvalue()


def rendered(parts: Iterable[Part], frame: Box, extension: str) -> bytes:
    low, high = frame.corners
    inches = (high - low) * _POINTS_PER_PIXEL / 72
    with _own_style():
        figure = Figure(figsize=(inches.real, inches.imag))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(low.real, high.real), ylim=(high.imag, low.imag))
        axes.set_axis_off()
        for depth, shape in enumerate(shape for part in parts for shape in part):
            artist = _text(axes, shape) if isinstance(shape, Text) else axes.add_artist(_patch(shape))
            artist.set_zorder(depth)
        return _encoded(figure, extension)


def rendered_chart(sketch: Callable[[Any], None], extension: str) -> bytes:
    with _own_style():
        figure = Figure(figsize=_CHART_INCHES, layout="constrained")
        sketch(figure.add_subplot())
        return _encoded(figure, extension)


def _text(axes: Any, text: Text) -> Any:
    return axes.text(
        text.at.real,
        text.at.imag,
        text.text,
        size=text.size * _POINTS_PER_PIXEL,
        color=text.colour,
        ha="center" if text.centred else "left",
        style="italic" if text.italic else "normal",
    )


def _patch(outline: Outline) -> PathPatch:
    codes = [Path.MOVETO, *[Path.CURVE4 if outline.curved else Path.LINETO] * (len(outline.points) - 1)]
    return PathPatch(
        Path([(point.real, point.imag) for point in outline.points], codes),
        facecolor=outline.fill,
        edgecolor=outline.stroke,
        linewidth=outline.width * _POINTS_PER_PIXEL,
        linestyle=(0, [dash / outline.width for dash in outline.dashes]) if outline.dashes else "solid",
        snap=False,
    )
