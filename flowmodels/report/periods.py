"""The tables of a flow over time: a column for each period."""

from collections.abc import Iterator

from combinatorial.steps import Table
from flowmodels.core.certificate import Status
from flowmodels.core.numbers import show
from flowmodels.core.result import Result
from flowmodels.core.timeline import ByPeriod
from flowmodels.report.words import at_level

_MOST_PERIODS = 12


def period_tables(result: Result, most: int | None) -> Iterator[tuple[str, Table]]:
    plan = result.by_period
    assert plan is not None
    line, what = plan.timeline, "Flows" if result.is_flow else "Amounts"
    what = "A feasible flow" if result.is_flow and result.status == Status.UNBOUNDED else what
    end = "" if result.low is None else f", at the {result.instance.widest_end} end{at_level(result)}"
    arcs = {arc: [str(tail), str(head)] for arc, (tail, head) in enumerate(line.ends)}
    yield f"{what}, by the period of departure{end}", _table(plan, ["from", "to"], arcs, most)
    if stores := {place: [str(node)] for place, node in enumerate(line.stores, len(arcs))}:
        yield "Stock at the end of each period", _table(plan, ["node"], stores, most)


def _table(plan: ByPeriod, header: list[str], labels: dict[int, list[str]], most: int | None) -> Table:
    """Of a long list, only those rows that are not all 0."""
    places, periods = list(labels), plan.periods if most is None else plan.periods[:_MOST_PERIODS]
    if most is not None and len(places) > most:
        places = [place for place in places if not plan.series(place).is_all(0)][:most]
    rows = [[*labels[place], *map(show, plan.series(place)[: len(periods)])] for place in places]
    footer = ""
    if len(rows) < len(labels) or len(periods) < len(plan.periods):
        shown = f"{len(rows):,} of {len(labels):,} rows and {len(periods):,} of {len(plan.periods):,} periods"
        footer = f"{shown} are shown; solve -o FILE.csv writes all."
    return Table([*header, *map(str, periods)], rows, len(header), footer)
