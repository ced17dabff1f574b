"""Networks and results as terminal text."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from combinatorial.steps import Table
from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.decomposition import each_path
from flowmodels.core.evidence import Path
from flowmodels.core.network import Network
from flowmodels.core.numbers import rounded_text, show
from flowmodels.core.problem import ENDS
from flowmodels.core.result import Result
from flowmodels.core.text import printable
from flowmodels.models.intervals import data_words
from flowmodels.report import tables, words
from flowmodels.report.extensions.table import presenter_for
from flowmodels.report.periods import period_tables
from flowmodels.report.renderers import renderer_for
from flowmodels.report.terminal import aligned, lines_of

_WIDTH = 100

_MOST_PATHS_COUNTED = 200


def describe(thing: object) -> str:
    if isinstance(thing, Result):
        return result_text(thing)
    renderer = None if type(thing) is Network else renderer_for(thing)
    if renderer is None and isinstance(thing, Network):
        return lines_of([words.network_title(thing), *aligned(tables.arc_table(thing))])
    return repr(thing) if renderer is None else renderer.text(thing)


def _first_paths(result: Result, most: int | None) -> tuple[Path, ...]:
    """Counting all the paths of a large flow would take far longer than finding the flow."""
    shown = result.shown
    if (
        most is None
        or result.steps
        or shown.routes
        or shown.routing
        or shown.flows is None
        or not result.is_flow
    ):
        return result.paths
    return tuple(islice(each_path(shown.instance, shown.flows), most + _MOST_PATHS_COUNTED + 1))


def result_text(result: Result, *, paths: bool = False, most: int | None = tables.MOST_ROWS) -> str:
    """The value, the bottleneck in words, then the tables, each cut short after `most` rows."""
    lines = [words.headline(result)]
    for sentence in (*explanation(result), *remarks(result)):
        lines += wrapped(sentence)
    for title, table in result_tables(result, most):
        lines += ["", title, *aligned(table)]
    if paths and not result.instance.finds_routes and (found := _first_paths(result, most)):
        listed = found if result.steps else found[:most]
        title = "Paths, in the order found" if result.shown.routes else "Paths"
        if result.shown.routes and not result.shown.network.lower.is_all(0):
            title += ", starting with those of a first flow that meets the lower bounds"
        lines += ["", title, *(f"  {words.path_words(path)}" for path in listed)]
        if (hidden := len(found) - len(listed)) > _MOST_PATHS_COUNTED:
            lines.append(f"  … and over {_MOST_PATHS_COUNTED:,} more")
        elif hidden:
            lines.append(f"  {tables.and_more(hidden)}")
    if result.steps:
        lines += ["", "Steps", *_step_lines(result), "", f"Operations: {counts_words(result.counts)}"]
    return lines_of(lines)


def wrapped(sentence: str) -> list[str]:
    # An arc's two ends stay on one line.
    glued = printable(sentence).replace(" → ", "\0→\0")
    lines = textwrap.wrap(glued, _WIDTH, break_long_words=False, break_on_hyphens=False)
    return [line.replace("\0", " ") for line in lines]


def bullets(sentences: Sequence[str], mark: str = "-") -> Iterator[str]:
    for sentence in sentences:
        first, *rest = wrapped(sentence) or [""]
        yield f"  {mark} {first}"
        yield from (f"  {' ' * len(mark)} {line}" for line in rest)


def explanation(result: Result) -> Iterator[str]:
    """Sentences on why the value is what it is."""
    value = result.value
    if result.cause:
        yield result.cause
    if result.instance.unranked is not None:
        yield words.ranking(result)
    if isinstance(value, FuzzyValue):
        if (middle := value.defuzzified) is not None:
            about = f" ≈ {rounded_text(middle)}" if "/" in show(middle) else ""
            likely = words.value_words(value.low[-1] if value.low[-1] == value.high[-1] else value.cut(1))
            mean = f"about {rounded_text(middle)}" if value.is_sampled else show(middle) + about
            yield (
                f"The most likely value is {likely}. "
                f"The defuzzified value, which is the mean midpoint of the α-cuts, is {mean}."
            )
        if value.tolerance is not None:
            yield (
                f"The value may be a curve in α, so it was solved at {len(value.alpha)} levels. Each level "
                "is exact. Halfway between two levels, a straight line is off by at most "
                f"{show(100 * value.tolerance)}% of the value's range. For any other level, use --alpha."
            )
        if result.status == Status.UNBOUNDED:
            yield words.reason(result.shown)
    elif result.low is None or result.high is None or result.status == Status.INFEASIBLE:
        even = f"Even with {data_words(result.instance, tight=False)}: " if result.low else ""
        yield even + words.reason(result.shown)
    else:
        for name, end in (("low", result.low), ("high", result.high)):
            if end.status in (Status.OPTIMAL, Status.UNBOUNDED):
                data = data_words(result.instance, tight=name != result.instance.widest_end)
                yield f"The {name} end is the scenario with {data}. {words.reason(end)}"
    if result.worst_search is not None:
        yield words.worst_feasible(result, result.worst_search)


def remarks(result: Result) -> list[str]:
    """How the answer is known, and the notes that the explanation has not given."""
    return [words.verdict(result), *(note for note in result.notes if note != result.cause)]


def result_tables(result: Result, most: int | None = tables.MOST_ROWS) -> Iterator[tuple[str, Table]]:
    """The tables that a result calls for, with their titles."""
    if isinstance(result.value, FuzzyValue):
        yield _levels(result, most)
        if result.value.is_nested and not result.value.is_sampled:
            yield "Membership function", tables.membership_table(result.value, most)
        if result.stretches:
            yield "Bottlenecks", tables.stretch_table(result, most)
    if result.unranked is not None and isinstance(result.unranked.value, FuzzyValue):
        title, levels = _levels(result.unranked, most)
        yield f"Without ranks: {title}", levels
    if (scenarios := tables.scenario_table(result, most)) is not None:
        yield f"The scenario of each end{words.at_level(result)}", scenarios
    if result.by_period is not None:
        yield from period_tables(result, most)
    elif (
        not (result.instance.finds_routes or result.instance.is_tableau)
        and (flows := tables.flow_table(result, most)) is not None
    ):
        title = "A feasible flow" if result.status == Status.UNBOUNDED else "Flows"
        title = title if result.is_flow else "Amounts on the arcs"
        yield title + words.at_level(result), flows
    if (presenter := presenter_for(result)) is not None:
        ends = {"": result.shown}
        if result.low and result.high and (result.instance.finds_routes or result.instance.is_tableau):
            ends = {f", {name} end{words.at_level(result)}": getattr(result, name) for name in ENDS}
        for where, end in ends.items():
            yield from ((title + where, table) for title, table in presenter.tables(end, most))
        return
    if (amounts := tables.range_table(result, most)) is not None:
        yield "Supplies and demands", amounts
    needs_prices = result.network.has_gains or (result.status == Status.OPTIMAL and result.cut is None)
    if needs_prices and result.low is None and (prices := tables.price_table(result, most)) is not None:
        yield "Node prices", prices


def _levels(result: Result, most: int | None) -> tuple[str, Table]:
    assert isinstance(result.value, FuzzyValue)
    how = "sampled at" if result.value.is_sampled else "linear between"
    return f"α-cuts, {how} these levels", tables.level_table(result, most)


def counts_words(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{name} {count:,}" for name, count in counts.items() if count) or "none"


def _step_lines(result: Result) -> Iterator[str]:
    width = len(str(len(result.steps)))
    for number, step in enumerate(result.steps, start=1):
        first, *rest = step.text.split("\n")
        yield f"  {number:>{width}}. {first}"
        table = [] if step.table is None else aligned(step.table)
        yield from (" " * (width + 4) + line for line in (*rest, *table))
