"""The report, put together and written."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

from markupsafe import Markup

from flowmodels import __version__
from flowmodels.core.errors import InputError
from flowmodels.core.result import Result
from flowmodels.formats.files.output import write_atomically
from flowmodels.formats.files.source import FilePath
from flowmodels.report import words
from flowmodels.report.drawing.draw import draw
from flowmodels.report.drawing.picture import PICTURE_FORMATS, format_of
from flowmodels.report.page import sections
from flowmodels.report.page.blocks import templates

REPORT_FORMATS = ("html", "htm", *PICTURE_FORMATS)

_SECTIONS = (
    ("problem", "The problem", sections.problem_section),
    ("answer", "The answer", sections.answer_section),
    ("proof", "The proof", sections.proof_section),
    ("levels", "Level by level", sections.level_section),
    ("steps", "Step by step", sections.steps_section),
    ("model", "The linear program", sections.model_section),
    ("sensitivity", "Sensitivity", sections.sensitivity_section),
    ("methods", "Methods compared", sections.methods_section),
)


def write_report(result: Result, path: FilePath) -> None:
    """A worked solution as one HTML file that works offline; or, as .svg, .png or .pdf, its drawing.

    The player shows the result's own steps if it has any, and otherwise runs an algorithm for them.
    """
    if not isinstance(result, Result):
        found = type(result).__name__
        raise InputError(f"a report is made of a Result, not {found}: solve the network first")
    if format_of(path, REPORT_FORMATS) in PICTURE_FORMATS:
        draw(result).save(path)
    else:
        write_atomically(path, report_html(result))


def report_html(result: Result) -> str:
    filled = [(name, title, list(sections.within_time(fill(result)))) for name, title, fill in _SECTIONS]
    style, script = (
        (files("flowmodels.report.page") / "templates" / name).read_text(encoding="utf-8")
        for name in ("report.css", "player.js")
    )
    page = templates().get_template("report.html")
    return page.render(
        title=result.network.name or words.question(result),
        headline=words.headline(result),
        sections=[section for section in filled if section[2]],
        style=Markup(style),
        script=Markup(script),
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        version=__version__,
    )
