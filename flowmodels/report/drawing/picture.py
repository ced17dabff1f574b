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
    """A drawing or a plot, as `draw` and `plot` return it. It shows itself in a notebook.

    Attributes
    ----------
    caption
        What the picture shows, in words.
    svg
        The picture as the text of one `<svg>` element.

    Methods
    -------
    save

    Examples
    --------
    >>> import flowmodels as fm
    >>> picture = fm.draw(fm.max_flow(fm.read("example:pipes")))
    >>> picture.caption
    'Maximum flow from Reservoir to Town: 24.'
    """

    def __init__(self, encode: Callable[[str], bytes], caption: str) -> None:
        self._encode = encode
        self.caption = caption

    @cached_property
    def svg(self) -> str:
        """The picture as one `<svg>` element."""
        text = self._encode("svg").decode()
        return text[text.index("<svg") :]

    def save(self, path: FilePath) -> None:
        """Write the picture to a file.

        Parameters
        ----------
        path
            The name of the file. Its ending chooses the format: .svg, .png or .pdf.

        Raises
        ------
        InputError
            If the name has another ending, or the file cannot be written.

        Examples
        --------
        >>> import flowmodels as fm
        >>> fm.draw(fm.read("example:pipes")).save("pipes.svg")
        """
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
