"""A series of frames for the page's player. Each distinct part of a drawing is stored once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from markupsafe import Markup

from combinatorial.steps import Table
from flowmodels.core.deadline import check_deadline
from flowmodels.core.vector import Array
from flowmodels.report.drawing import svg
from flowmodels.report.drawing.legend import legend_parts
from flowmodels.report.drawing.lettering import Lines
from flowmodels.report.drawing.painting import paint
from flowmodels.report.drawing.picture import MARGIN
from flowmodels.report.drawing.plan import plan
from flowmodels.report.drawing.scene import Scene
from flowmodels.report.drawing.shapes import Part, frame
from flowmodels.report.page.blocks import macros


@dataclass(frozen=True)
class Frame:
    """`name` is what the counter says. `scenes` go by their titles; on paper they appear if `is_printed`."""

    name: str
    lines: Sequence[str]
    scenes: dict[str, Scene] = field(default_factory=dict)
    table: Table | None = None
    is_printed: bool = False
    number: int = 0
    code_line: int | None = None


class _Panel(NamedTuple):
    title: str
    view_box: str
    width: int
    parts: str


def player(
    frames: Sequence[Frame], *, kind: str, unit: str, start: int = 0, code: Sequence[str] = ()
) -> Markup:
    """`kind` is the player's class in the page, `unit` what its buttons move by, and `code` pseudocode."""
    painted = _painted(frames)
    numbers: dict[Part, int] = {}
    panels: list[dict[str, _Panel | None]] = [dict.fromkeys(shown.scenes) for shown in frames]
    for title, drawings in painted.items():
        drawn = {part for parts in drawings.values() for part in parts}
        legend = legend_parts(
            [frames[index].scenes[title] for index in drawings], frame(drawn), has_cut_line=False
        )
        box = frame([*drawn, *legend], MARGIN)
        for index, parts in drawings.items():
            listed = " ".join(str(numbers.setdefault(part, len(numbers))) for part in (*parts, *legend))
            panels[index][title] = _Panel(title, svg.view_box(box), round(2 * box.half.real), listed)
    svgs = Markup("".join(map(svg.group, numbers)))
    shown_frames = list(zip(frames, panels, strict=True))
    return Markup(macros().player(shown_frames, svgs, kind, unit, start, svg.FONTS, code))


def _painted(frames: Sequence[Frame]) -> dict[str, dict[int, list[Part]]]:
    """Scenes with the same arcs share a plan, and those with the same nodes share the nodes' places."""
    series: dict[object, list[tuple[str, int, Scene]]] = defaultdict(list)
    for index, shown in enumerate(frames):
        for title, scene in shown.scenes.items():
            series[scene.names, scene.links].append((title, index, scene))
    painted: dict[str, dict[int, list[Part]]] = {title: {} for shown in frames for title in shown.scenes}
    places: dict[tuple[Lines, ...], Array] = {}
    # A residual network takes its layout from the plainer network that it belongs to.
    for members in sorted(series.values(), key=lambda members: "dashed" in members[0][2].meanings):
        check_deadline("drawing the frames")
        scenes = [scene for _, _, scene in members]
        layout = plan(scenes, places.get(scenes[0].names), with_cut_line=False)
        places.setdefault(scenes[0].names, layout.places)
        for title, index, scene in members:
            check_deadline("drawing the frames")
            painted[title][index] = paint(scene, layout)
    return painted
