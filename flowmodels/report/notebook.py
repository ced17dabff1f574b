"""Networks, results, comparisons and sensitivities as HTML, for Jupyter."""

from collections.abc import Iterator

from markupsafe import Markup

from combinatorial.steps import Table
from flowmodels.core.network import Network
from flowmodels.core.result import Result
from flowmodels.report import tables, words
from flowmodels.report.drawing.charts import has_membership, plot
from flowmodels.report.drawing.draw import draw
from flowmodels.report.page.blocks import embedded_page, image, paragraph, table, templates
from flowmodels.report.page.sections import (
    comparison_blocks,
    is_playable,
    result_blocks,
    sensitivity_blocks,
    steps_section,
)
from flowmodels.solving.analysis.sensitivity import Sensitivity
from flowmodels.validation.comparison import Comparison


def to_html(thing: object) -> str:
    """Anything else shows the text that it prints."""
    blocks = list(_blocks(thing))
    text = [] if blocks else str(thing).split("\n")
    return templates().get_template("notebook.html").render(blocks=blocks, text=text)


def _blocks(thing: object) -> Iterator[Markup]:
    if isinstance(thing, Network):
        title = words.network_title(thing)
        yield from (paragraph(title, "headline"), image(draw(thing)), table(tables.arc_table(thing)))
    elif isinstance(thing, Result):
        yield from _result_blocks(thing)
    elif isinstance(thing, Comparison):
        yield from (paragraph(words.headline(thing.reference), "headline"), *comparison_blocks(thing))
    elif isinstance(thing, Sensitivity):
        yield from (paragraph(words.headline(thing.result), "headline"), *sensitivity_blocks(thing))


def _result_blocks(result: Result) -> Iterator[Markup]:
    yield paragraph(words.headline(result), "headline")
    yield image(draw(result))
    if has_membership(result):
        chart = plot(result)
        yield image(chart, chart.caption)
    yield from result_blocks(result)
    if result.steps and is_playable(result):
        yield embedded_page("Step by step", list(steps_section(result)), fallback=_step_list(result))
    elif result.steps:
        yield _step_list(result)


def _step_list(result: Result) -> Markup:
    steps = result.steps[: tables.MOST_ROWS]
    rows = [[str(number), " ".join(step.text.split("\n"))] for number, step in enumerate(steps, start=1)]
    footer = tables.and_more(len(result.steps) - len(steps))
    return table(Table(["step", ""], rows, footer=footer), "Steps")
