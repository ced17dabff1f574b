"""Recognises our own output in an answer. Its steps and explanations are checked by producing them again."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from flowmodels.core.display import SPELL_OUT
from flowmodels.core.errors import FlowError, InputError
from flowmodels.core.result import Result
from flowmodels.formats.files.source import Origin
from flowmodels.report import words
from flowmodels.report.data import to_dict
from flowmodels.report.earlier_wordings import as_released
from flowmodels.report.sensitivities import sensitivity_note
from flowmodels.report.sheets import workbook_sheets
from flowmodels.report.text import explanation, remarks, result_text, wrapped
from flowmodels.solving.analysis.sensitivity import Sensitivity, sensitivity
from flowmodels.solving.run import solve
from flowmodels.validation.answers.claims import Claim, Question
from flowmodels.validation.answers.examiner import Examiner
from flowmodels.validation.answers.reading.objects import claims_of_result
from flowmodels.validation.answers.reading.pages import Page, pages_of_workbook

_METHOD = re.compile(r"^\W*Method ([\w-]+)[;. ]", re.MULTILINE)
_LEVEL = re.compile(r"^M[ai]\w+ .* at (?:α|alpha) = ([\d./]+):", re.MULTILINE)
_DERIVED = {
    "steps",
    "sensitivity",
    "by_period",
    "worst_feasible",
    "uncertain_numbers",
    "sampled",
    "ranked",
    "unranked",
}
_OF_FLOWS = ("flows", "prices", "exact_prices", "paths")
_KEY_CELLS = {"value": "value: {}", "source side": "source side: {{{}}}"}
# Earlier releases wrote "none" in a table of α-cuts.
_NO_END = re.compile(r"(?<=[\[ ])(infeasible|unbounded)(?=[,\] ]|$)", re.MULTILINE)


class OwnOutput:
    """What an answer has in common with a proved result is taken out of it. The rest is read as usual."""

    def __init__(self, examiner: Examiner) -> None:
        self._reference, self._problem = examiner.reference, examiner.problem

    def sift_document(self, document: Mapping[str, Any]) -> Mapping[str, Any]:
        level = None if isinstance(document.get("value"), Mapping) else document.get("alpha")
        alpha = level.get("exact") if isinstance(level, Mapping) else level
        if self._problem.finds_routes or self._problem.is_tableau:
            document = self._without_own_tables(document, alpha)
        if not (keys := _DERIVED.intersection(document)):
            return document
        result = self._solved(document.get("method"), alpha, steps="steps" in keys)
        analysis = _analysis(result) if "sensitivity" in keys else None
        own = to_dict(result) | {"sensitivity": analysis and to_dict(analysis)}
        if analysis and isinstance(said := document["sensitivity"], Mapping) and "rates" not in said:
            # Earlier versions gave none.
            document = {**document, "sensitivity": {**said, "rates": to_dict(analysis)["rates"]}}
        return dict(_without_own(document, own))

    def sift_pages(self, given: list[Page]) -> tuple[list[Page], list[Claim]]:
        claims: list[Claim] = []
        pages = [part for page in given for part in self._key_entry(page, claims)]
        text = "\n".join(line for page in pages for line in page.lines.values())
        method, level = _METHOD.search(text), _LEVEL.search(text)
        if method is None and not claims:
            return pages, claims
        has_steps = re.search(r"^Steps\s*$", text, re.MULTILINE) is not None
        result = self._solved(method and method[1], level and level[1], steps=has_steps)
        if has_steps and result.method == "modi":
            result = self._begun_as(text) or result
        analysis = _analysis(result) if re.search(r"Sensitivity to|\+1 gains", text) else None
        paragraphs = set(_paragraphs(result, analysis, has_sheets=any(page.rows for page in pages)))
        sentences, found = set(_sentences(result)), list[tuple[str, ...]]()
        for page, block in [(one, numbers) for one in pages for numbers in one.paragraphs()]:
            lines = tuple(_plain(page.lines[number]) for number in block)
            for passage in [lines] if " ".join(lines) in paragraphs else sentences:
                for start in (n for n in range(len(lines)) if lines[n : n + len(passage)] == passage):
                    page.lines |= dict.fromkeys(block[start : start + len(passage)], "")
                    found.append(passage)
        has_flows = any(line.startswith("from to ") for passage in found for line in passage[:2])
        if has_flows or any(_plain(words.headline(result)) in passage for passage in found):
            claims += claims_of_result(result, with_flows=has_flows)
        return pages, claims

    def _without_own_tables(self, document: Mapping[str, Any], alpha: object) -> Mapping[str, Any]:
        """The flows behind a route or a tableau say nothing more, if they are ours."""

        def ours(*, paths: bool = False) -> dict[str, Any]:
            return to_dict(self._solved(method, alpha, steps=False), paths=paths)

        def without(keys: Iterable[str], own: Mapping[str, Any]) -> Mapping[str, Any]:
            same = {key for key in keys if _figures(document.get(key)) == _figures(own.get(key))}
            return {key: said for key, said in document.items() if key not in same}

        method = document.get("method")
        if "low" in document and "exact" in document:
            document = without(set(document) - {"status", "exact", "alpha"}, ours(paths="paths" in document))
        if self._problem.finds_routes and "method" in document:
            document = without(_OF_FLOWS, ours(paths=True))
        if self._problem.is_tableau and "tableau" in document:
            if document["tableau"] != ours()["tableau"]:
                raise InputError("the key 'tableau' differs from what solve gives; leave it out")
            document = {key: said for key, said in document.items() if key != "tableau"}
        return document

    def _solved(self, method: object, alpha: object, *, steps: bool) -> Result:
        with suppress(FlowError):
            name = "auto" if method is None else re.sub("^lp-.*", "lp", str(method))
            return solve(self._problem, method=name, alpha=alpha, steps=steps)
        return self._reference

    def _begun_as(self, text: str) -> Result | None:
        """The text does not name MODI's inner method, but its steps show it."""
        lines = _plain(text)
        for inner in ("north-west", "least-cost", "vogel"):
            result = solve(self._problem, method="modi", inner=inner, steps=True)
            if all(_plain(step.text) in lines for step in result.steps):
                return result
        return None

    def _key_entry(self, page: Page, claims: list[Claim]) -> list[Page]:
        """Of an answer key, the part for this network. Each cell of a key in a table is a page of its own."""
        filled = [number for number, line in page.lines.items() if line.strip()]
        delimiter = "\t" if filled and "\t" in page.lines[filled[0]] else ","
        if filled and (header := page.cells(filled[0], delimiter))[:3] == ["file", "problem", "value"]:
            line = self._chosen({page.cells(number, delimiter)[0]: number for number in filled[1:]}, page)
            cells = dict(zip(header[1:], page.cells(line, delimiter)[1:], strict=False))
            claims.append(Question(cells.pop("problem", None)))
            texts = [_KEY_CELLS.get(title, "{}").format(cell) for title, cell in cells.items() if cell]
            return [Page(page.origin, {line: text}) for text in texts]
        titles = {
            page.lines[number].strip(): number
            for number in filled
            if page.lines.get(number + 1, "")[:2] == "=="
        }
        titles = {title: number for title, number in titles.items() if re.search(r"\.\w+$", title)}
        if not filled or filled[0] not in titles.values():
            return [page]
        start = self._chosen(titles, page)
        stop = min((number for number in titles.values() if number > start), default=filled[-1] + 1)
        return [
            Page(page.origin, {number: page.lines[number] for number in page.lines if start < number < stop})
        ]

    def _chosen(self, lines: Mapping[str, int], page: Page) -> int:
        name = self._problem.network.name
        for file, line in lines.items():
            if len(lines) == 1 or name in (file, os.path.splitext(os.path.basename(file))[0]):
                return line
        raise page.origin.error(f"is the key to {len(lines)} exercises, but none is called {name!r}")


def _without_own(document: Any, own: Any) -> Any:
    """Leaves out the keys that are derived from a result. They must be the same as in ours."""
    if not isinstance(document, Mapping) or not isinstance(own, Mapping):
        return document
    for key in sorted(_DERIVED.intersection(document)):
        if document[key] and _figures(document[key]) != _figures(own.get(key)):
            raise InputError(f"the key {key!r} differs from what solve gives, so it cannot be checked")
    return {key: _without_own(said, own.get(key)) for key, said in document.items() if key not in _DERIVED}


def _analysis(result: Result) -> Sensitivity | None:
    with suppress(FlowError):
        return sensitivity(result)
    return None


def _sentences(result: Result) -> Iterator[tuple[str, ...]]:
    """Each on one line, as in a cell, and wrapped."""
    paths = "; ".join(map(words.path_words, result.paths))
    said = (words.headline(result), *explanation(result), *remarks(result), sensitivity_note(result), paths)
    for sentence in filter(None, said):
        for text in (sentence, as_released(sentence)):
            yield from ((_plain(text),), tuple(map(_plain, wrapped(text))))


def _paragraphs(result: Result, analysis: Sensitivity | None, *, has_sheets: bool) -> Iterator[str]:
    """As on the screen, as in a file, and as in a workbook. Each is on one line."""
    origin = Origin("solve")
    texts = (result_text(result, paths=True), result_text(result, paths=True, most=None), str(analysis or ""))
    earlier = (_NO_END.sub("none", text) for text in texts[:2] if result.low)
    pages = [Page.of_text(origin, text.split("\n")) for text in (*texts, *earlier)]
    if has_sheets:
        from flowmodels.formats.tables.sheet_writer import workbook_bytes

        sheets = workbook_sheets(result, paths=True, analysis=analysis)
        tables = {title: [header, *rows] for title, (header, rows) in sheets.items()}
        pages += pages_of_workbook(origin, workbook_bytes(origin.name, tables))
    for page in pages:
        for block in page.paragraphs():
            text = " ".join(word for number in block for word in page.lines[number].split())
            yield from (_plain(text), _plain(as_released(text)))


def _plain(line: str) -> str:
    """Output that was redirected on Windows may have its arrows and Greek letters spelt out."""
    return " ".join(line.encode("ascii", SPELL_OUT).decode().split())


def _figures(data: Any) -> Any:
    """The numbers and names in some JSON. Of a sentence, whose wording may change, only the numbers."""
    if isinstance(data, Mapping):
        return {key: re.findall(r"\d+", str(x)) if key == "text" else _figures(x) for key, x in data.items()}
    if isinstance(data, list | tuple):
        return list(map(_figures, data))
    return float(data) if isinstance(data, Fraction) else data
