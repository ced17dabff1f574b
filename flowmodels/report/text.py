"""Networks, results and comparisons as terminal text."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence

from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.network import Network
from flowmodels.core.numbers import rounded_text, show
from flowmodels.core.result import Result, Value
from flowmodels.report import grids, words
from flowmodels.report.renderers import renderer_for
from flowmodels.report.terminal import Grid, aligned, lines_of, plain

_WIDTH = 100


def describe(thing: object) -> str:
    if isinstance(thing, Result):
        return result_text(thing)
    if isinstance(thing, Network):
        return lines_of([words.network_title(thing), *aligned(grids.arc_grid(thing))])
    renderer = renderer_for(thing)
    return repr(thing) if renderer is None else renderer.text(thing)


def result_text(result: Result, *, paths: bool = False, most: int | None = grids.MOST_ROWS) -> str:
    """The value, the bottleneck in words, then the tables, each cut short after `most` rows."""
    lines = [words.headline(result)]
    for sentence in (*explanation(result), words.verdict(result), *result.notes):
        lines += wrapped(sentence)
    for title, grid in tables(result, most):
        lines += ["", title, *aligned(grid)]
    if paths and result.paths:
        listed = result.paths if result.steps else result.paths[:most]
        title = "Paths, in the order found" if result.shown.routes else "Paths"
        if result.shown.routes and not result.shown.network.lower.is_all(0):
            title += ", starting with those of a first flow that meets the lower bounds"
        lines += ["", title, *(f"  {words.path_words(path)}" for path in listed)]
        lines += [f"  … and {len(result.paths) - len(listed):,} more"] * (len(listed) < len(result.paths))
    if result.steps:
        lines += ["", "Steps", *_step_lines(result), "", f"Operations: {counts_words(result.counts)}"]
    return lines_of(lines)


def wrapped(sentence: str) -> list[str]:
    # An arc's two ends stay on one line.
    glued = plain(sentence).replace(" → ", "\0→\0")
    return [
        line.replace("\0", " ")
        for line in textwrap.wrap(glued, _WIDTH, break_long_words=False, break_on_hyphens=False)
    ]


def bullets(sentences: Sequence[str], mark: str = "-") -> Iterator[str]:
    for sentence in sentences:
        first, *rest = wrapped(sentence) or [""]
        yield f"  {mark} {first}"
        yield from (f"  {' ' * len(mark)} {line}" for line in rest)


def explanation(result: Result) -> Iterator[str]:
    """Sentences on why the value is what it is."""
    value = result.value
    if isinstance(value, FuzzyValue):
        if (middle := value.defuzzified) is not None:
            about = f" ≈ {rounded_text(middle)}" * ("/" in show(middle))
            likely = words.value_words(_core(value))
            yield f"Most likely {likely}; defuzzified {show(middle)}{about} (the α-cuts' mean midpoint)."
        if result.status == Status.UNBOUNDED:
            yield words.reason(result.shown)
    elif result.low is None or result.high is None or result.status == Status.INFEASIBLE:
        yield ("Even with the widest bounds: " if result.low else "") + words.reason(result.shown)
    else:
        for name, end in (("low", result.low), ("high", result.high)):
            if end.status in (Status.OPTIMAL, Status.UNBOUNDED):
                bounds = "widest" if name == result.instance.widest_end else "tightest"
                yield f"{name.title()} end, with the {bounds} bounds. {words.reason(end)}"


def tables(result: Result, most: int | None = grids.MOST_ROWS) -> Iterator[tuple[str, Grid]]:
    """The tables that a result calls for, with their titles."""
    if isinstance(result.value, FuzzyValue):
        yield "α-cuts, linear between these levels", grids.level_grid(result.value, most)
        if result.value.is_nested:
            yield "Membership function", grids.membership_grid(result.value, most)
        if result.stretches:
            yield "Bottlenecks", grids.stretch_grid(result, most)
    if (flows := grids.flow_grid(result, most)) is not None:
        title = "A feasible flow" if result.status == Status.UNBOUNDED else "Flows"
        yield title + words.at_level(result), flows
    needs_prices = result.network.has_gains or (result.status == Status.OPTIMAL and result.cut is None)
    if needs_prices and result.low is None and (prices := grids.price_grid(result, most)) is not None:
        yield "Node prices", prices


def counts_words(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{name} {count:,}" for name, count in counts.items() if count) or "none"


def _core(value: FuzzyValue) -> Value:
    return value.low[-1] if value.low[-1] == value.high[-1] else value.cut(1)


def _step_lines(result: Result) -> Iterator[str]:
    width = len(str(len(result.steps)))
    for number, step in enumerate(result.steps, start=1):
        first, *rest = step.text.split("\n")
        yield f"  {number:>{width}}. {first}"
        table = [] if step.table is None else aligned(Grid(step.table.header, step.table.rows))
        yield from (" " * (width + 4) + line for line in (*rest, *table))
