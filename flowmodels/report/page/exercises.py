"""A sheet of exercises, which holds no answer, and its key. On paper each exercise begins a page."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from markupsafe import Markup

from combinatorial.steps import Table
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number
from flowmodels.core.problem import Problem
from flowmodels.core.ranges import supply_words
from flowmodels.core.result import Result
from flowmodels.core.text import node_set
from flowmodels.report import tables, words
from flowmodels.report.drawing.picture import picture_of
from flowmodels.report.drawing.scene import scene_of
from flowmodels.report.drawing.subnetwork import fits
from flowmodels.report.drawing.view import question_view
from flowmodels.report.extensions.tableaux import is_shown, tableau_of
from flowmodels.report.page.blocks import figure, macros, page_html, paragraph, table
from flowmodels.report.page.sections import answer_drawings
from flowmodels.report.page.steps import MOST_STEPS
from flowmodels.report.text import explanation, remarks, result_tables


def sheet_html(exercises: Sequence[tuple[str, Problem]], alpha: Number | None, start: Any) -> str:
    for name, problem in exercises:
        if not fits(problem.network) and not is_shown(problem):
            raise InputError(f"{name} is too large to draw whole, so hand out its file instead of a sheet")
    return _page("Exercises", [(name, list(_question(problem, alpha, start))) for name, problem in exercises])


def key_html(exercises: Sequence[tuple[str, Result]]) -> str:
    return _page("Key", [(f"Key: {name}", list(_answer(result))) for name, result in exercises])


def _page(title: str, parts: Sequence[tuple[str, list[Markup]]]) -> str:
    sections = [(f"exercise-{number}", *part) for number, part in enumerate(parts, start=1)]
    return page_html(title, "", sections, kind="sheet")


def _question(problem: Problem, alpha: Number | None, start: Any) -> Iterator[Markup]:
    view, net = question_view(problem, alpha, start), problem.network
    yield paragraph(view.caption)
    if is_shown(problem):
        yield table(tableau_of(problem, view.flows))
        return
    yield figure(picture_of(scene_of(view), captioned=False))
    if net.zones:
        yield paragraph(f"No flow may pass through {node_set(list(net.zones))}.")
    arcs = tables.arc_table(net, None)
    if not problem.finds_routes:
        yield table(replace(arcs, header=[*arcs.header, "your flow"], rows=[[*row, ""] for row in arcs.rows]))
    else:
        if problem.sinks:
            route = "a critical path" if problem.maximises else "the route"
            yield paragraph(f"Give {route} and its length. If you fill in the table, it is checked too.")
        blanks = ["early time", "late time"] if problem.maximises else ["distance", "predecessor"]
        nodes = net.nodes if problem.durations is None else net.nodes[1:-1]
        blanks = blanks if problem.durations is None else ["ES", "EF", "LS", "LF", "total float"]
        yield table(Table(["node", *blanks], [[str(node), *("" for _ in blanks)] for node in nodes]))
    # A drawing has room for only a few commodities.
    if rows := [
        [str(name), str(node), supply_words(supply).removeprefix("a ")]
        for name, supplies in net.commodities.items()
        for node, supply in supplies.items()
    ]:
        yield table(Table(["commodity", "node", "amount"], rows, labels=3), "Commodities")


def _answer(result: Result) -> Iterator[Markup]:
    yield paragraph(words.headline(result), "headline")
    yield from answer_drawings(result)
    yield from map(paragraph, (*explanation(result), *remarks(result)))
    if steps := result.steps[:MOST_STEPS]:
        yield Markup(macros().steps(steps))
        yield paragraph(tables.and_more(len(result.steps) - len(steps), "steps"), "note")
    yield from (table(cells, title) for title, cells in result_tables(result, tables.MOST_ROWS))
