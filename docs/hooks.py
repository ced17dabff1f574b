"""Fills the manual's table of methods from the one in the code."""

from typing import Any

from flowmodels.report.comparisons import methods_table
from flowmodels.solving.functions import methods


def on_page_markdown(markdown: str, **_: Any) -> str:
    grid = methods_table(methods())
    rows = [
        [title.title() for title in grid.header],
        ["---"] * len(grid.header),
        *([f"`{name}`", *rest] for name, *rest in grid.rows),
    ]
    return markdown.replace("<!-- methods -->", "\n".join(f"| {' | '.join(row)} |" for row in rows))
