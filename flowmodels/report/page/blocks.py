"""Paragraphs, tables and figures as HTML. Whatever is not `Markup` is escaped on its way in."""

import re
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from hashlib import sha256
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from combinatorial.steps import Table
from flowmodels import __version__
from flowmodels.core.text import printable
from flowmodels.export.typeset import html_text
from flowmodels.report.drawing.picture import Picture


@cache
def templates() -> Environment:
    return Environment(
        loader=PackageLoader("flowmodels.report.page"),
        autoescape=True,
        finalize=_as_text,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def _as_text(value: object) -> Markup:
    return value if isinstance(value, Markup) else Markup(html_text(printable(value)))


def macros() -> Any:
    return templates().get_template("blocks.html").module


def page_html(
    title: str, headline: str, sections: Sequence[tuple[str, str, Sequence[Markup]]], *, kind: str = "report"
) -> str:
    """One file that loads nothing else. Each section has an id, a heading and its blocks."""
    style, script = (
        (files("flowmodels.report.page") / "templates" / name).read_text(encoding="utf-8")
        for name in ("report.css", "player.js")
    )
    page = templates().get_template("report.html")
    return page.render(
        title=title,
        headline=headline,
        kind=kind,
        sections=sections,
        style=Markup(style),
        script=Markup(script),
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        version=__version__,
    )


def embedded_page(title: str, blocks: Sequence[Markup], fallback: Markup) -> Markup:
    """A page in a frame, for a notebook. Viewers that remove frames still show `fallback`.

    Each front end runs an output's scripts in its own way, but all leave a frame's to the browser. A frame
    also keeps our styles and keys apart from the notebook's, and from those of other frames.
    """
    page = page_html(title, "", [("steps", title, blocks)], kind="embedded")
    return Markup(macros().embedded_page(Markup(html_text(page)), title, fallback))


def paragraph(text: str, style: str = "") -> Markup:
    return Markup(macros().paragraph(text, style) if text else "")


def note(text: str) -> Markup:
    return paragraph(text, "note")


def table(cells: Table, title: str = "") -> Markup:
    if not cells.header[-1] and not any(row[-1] for row in cells.rows):
        cells = replace(cells, header=cells.header[:-1], rows=[row[:-1] for row in cells.rows])
    return Markup(macros().table(cells, title))


def figure(picture: Picture, caption: str = "") -> Markup:
    return Markup(macros().figure(Markup(picture.svg), _width(picture.svg), caption))


def image(picture: Picture, caption: str = "") -> Markup:
    """As an image, which notebook viewers allow where they strip SVG, and whose ids clash with none."""
    return Markup(macros().image(b64encode(picture.svg.encode()).decode(), picture.caption, caption))


def _width(svg: str) -> int:
    """In pixels; Matplotlib measures in points."""
    found = re.search(r'width="([0-9.]+)(pt)?"', svg)
    assert found is not None
    return round(float(found[1]) * (4 / 3 if found[2] else 1))
