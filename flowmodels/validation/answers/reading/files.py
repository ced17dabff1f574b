"""Answers from files, and from what programs print: JSON, text and workbooks."""

import ast
import re
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from flowmodels.core.errors import InputError
from flowmodels.core.problem import Problem
from flowmodels.formats.detection import is_workbook
from flowmodels.formats.files.decoding import text_lines, to_utf8
from flowmodels.formats.files.source import Origin
from flowmodels.formats.json.syntax import parse_json
from flowmodels.formats.options import Options
from flowmodels.validation.answers.claims import Answer, Claim
from flowmodels.validation.answers.reading.objects import claims_in
from flowmodels.validation.answers.reading.pages import Page, pages_of_workbook
from flowmodels.validation.answers.reading.prose.lines import Prose
from flowmodels.validation.answers.reading.routes.text import RouteReader
from flowmodels.validation.answers.reading.tableaux.text import TableauReader
from flowmodels.validation.answers.reading.tables.plans import as_flow_table
from flowmodels.validation.answers.reading.tables.sorting import PageReader

_JSON = re.compile(rb'\s*+(?:\{\s*+"[^"\n]*+"\s*+:|\[\s*+[\[{"])')
_PYTHON = re.compile(rb"\s*+(?:\(?[\d.]+, )?[(\[{]+'[^\n]{,100000}[)\]}]\s*")


class OwnOutput(Protocol):
    """Knows what `solve` writes. Whatever an answer has in common with that is proved, and is taken out."""

    def sift_pages(self, given: list[Page]) -> tuple[list[Page], list[Claim]]: ...

    def sift_document(self, document: Mapping[str, Any]) -> Mapping[str, Any]: ...


def parse_answer(
    files: Sequence[tuple[Origin, bytes]], problem: Problem, options: Options, own: OwnOutput | None = None
) -> Answer:
    """The files are one answer together. Of `options`, the encoding and the decimal mark apply."""
    claims: list[Claim] = []
    pages: list[Page] = []
    for origin, data in files:
        if is_workbook(origin, data):
            pages += pages_of_workbook(origin, data)
        elif _JSON.match(text := to_utf8(origin, data, options.encoding)):
            claims += _from_document(origin, parse_json(origin, text), problem, own)
        elif (printed := _printed_by_python(text)) is not None:
            claims += _from_document(origin, printed, problem, own)
        else:
            pages.append(Page.of_text(origin, text_lines(origin, text)))
    pages, proved = (pages, []) if own is None else own.sift_pages(pages)
    prose = Prose(problem, options.decimal)
    tableau = TableauReader(problem, options.decimal) if problem.is_tableau else None
    for page in pages:
        if tableau is not None:
            tableau.take(page)
        if problem.finds_routes:
            claims += RouteReader(page, problem, options.decimal).claims()
        else:
            PageReader(as_flow_table(page, prose), prose).read()
    typed = prose.claims() if tableau is None else tableau.claims(prose.claims())
    answer = Answer([*claims, *proved, *typed], [note for origin, _ in files for note in origin.notes])
    if not answer.parts:
        parts = "length, route or distances" if problem.finds_routes else "value, flow or cut"
        parts = "total or allocation" if problem.is_tableau else parts
        raise prose.skipped or files[0][0].error(f"holds no {parts}")
    return answer


def _printed_by_python(text: bytes) -> Any:
    try:
        return ast.literal_eval(text.decode().strip()) if _PYTHON.fullmatch(text) else None
    except (ValueError, SyntaxError, TypeError, RecursionError):
        return None


def _from_document(origin: Origin, document: Any, problem: Problem, own: OwnOutput | None) -> list[Claim]:
    try:
        return claims_in(
            own.sift_document(document) if own and isinstance(document, Mapping) else document, problem
        )
    except InputError as error:
        raise origin.error(str(error)) from None
