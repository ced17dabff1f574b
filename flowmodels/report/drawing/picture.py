"""A finished picture, which shows itself in Jupyter and saves itself."""

from collections.abc import Callable
from functools import cached_property

from flowmodels.core.errors import InputError
from flowmodels.formats.files.output import write_atomically
from flowmodels.formats.files.source import FilePath, extension_of, name_of
from flowmodels.report.drawing import svg
from flowmodels.report.drawing.legend import legend_parts
from flowmodels.report.drawing.painting import paint
from flowmodels.report.drawing.plan import plan
from flowmodels.report.drawing.scene import Scene
from flowmodels.report.drawing.shapes import frame

PICTURE_FORMATS = ("svg", "png", "pdf")
MARGIN = 10


class Picture:
    """What `draw` and `plot` return. `caption` says in words what it shows."""

    def __init__(self, encode: Callable[[str], bytes], caption: str) -> None:
        self._encode = encode
        self.caption = caption

    @cached_property
    def svg(self) -> str:
        """The picture as one `<svg>` element."""
        text = self._encode("svg").decode()
        return text[text.index("<svg") :]

    def save(self, path: FilePath) -> None:
        """As SVG, PNG or PDF, by the ending of `path`."""
        write_atomically(path, self._encode(format_of(path, PICTURE_FORMATS)))

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Picture: {self.caption!r}>"


def format_of(path: FilePath, formats: tuple[str, ...]) -> str:
    extension = extension_of(path).removeprefix(".")
    if extension not in formats:
        endings = ", ".join(f".{name}" for name in formats)
        raise InputError(f"{name_of(path)}: the name must end in one of {endings}")
    return extension


def picture_of(scene: Scene, *, captioned: bool = True) -> Picture:
    """A page sets the caption in its own type, and so asks for a picture without."""
    layout = plan([scene]) if scene.nodes else None
    parts = [] if layout is None else paint(scene, layout)
    caption = scene.caption if captioned else ""
    has_cut_line = layout is not None and len(layout.cut_line) > 0
    parts += legend_parts([scene], frame(parts), has_cut_line=has_cut_line, caption=caption)
    box = frame(parts, MARGIN)

    def encode(extension: str) -> bytes:
        if extension == "svg":
            return svg.document(parts, box, scene.caption).encode()
        from flowmodels.report.drawing.canvas import rendered

        return rendered(parts, box, extension)

    return Picture(encode, scene.caption)
