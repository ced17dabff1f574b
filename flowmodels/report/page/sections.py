"""What each section of the report holds. A section with nothing to say is left out."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import starmap

from markupsafe import Markup

from combinatorial.steps import Table
from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.deadline import check_deadline
from flowmodels.core.decomposition import decompose
from flowmodels.core.errors import InputError, TimeLimitError
from flowmodels.core.network import BOUND_FIELDS
from flowmodels.core.result import Result
from flowmodels.core.text import counted
from flowmodels.modelling import html_sections, model_of
from flowmodels.models.own_constraints import OwnConstraints
from flowmodels.report import tables, words
from flowmodels.report.comparisons import comparison_table, conclusion
from flowmodels.report.drawing.charts import capacity_chart, has_membership, membership_chart
from flowmodels.report.drawing.picture import picture_of
from flowmodels.report.drawing.scene import scene_of
from flowmodels.report.drawing.subnetwork import MOST_ARCS, fits
from flowmodels.report.drawing.view import View, level_asked, network_view, result_view, task_words
from flowmodels.report.extensions.tableaux import is_shown, tableau_of
from flowmodels.report.page.blocks import figure, image, note, paragraph, table
from flowmodels.report.page.levels import level_frame, levels_of
from flowmodels.report.page.player import player
from flowmodels.report.page.proof import proof_blocks
from flowmodels.report.page.pseudocode import pseudocode
from flowmodels.report.page.steps import MOST_STEPS, step_frames
from flowmodels.report.sensitivities import (
    WORTH_READING,
    has_capacities,
    has_sensitivity,
    rate_tables,
    sensitivity_note,
    sensitivity_sentences,
    worth_table,
)
from flowmodels.report.text import counts_words, explanation, remarks, result_tables
from flowmodels.solving.analysis.sensitivity import Sensitivity, sensitivity
from flowmodels.solving.engines import COMPILED_FROM_ARCS
from flowmodels.solving.job import Start
from flowmodels.solving.methods import METHODS
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.run import solve
from flowmodels.validation.comparison import Comparison, compare

Blocks = Iterator[Markup]

# For each piece of work beyond the answer itself, and for each method in the comparison.
SECONDS, SECONDS_PER_METHOD = 10, 2


def problem_section(result: Result) -> Blocks:
    net = result.network
    if is_shown(result.instance):
        yield paragraph(f"{task_words(result.instance)}.")
        yield from map(note, net.notes)
        yield table(tableau_of(result.instance))
        return
    size = f"{counted(net.node_count, 'node')} and {counted(net.arc_count, 'arc')}"
    if result.instance.durations is not None:
        size = "1 activity" if net.node_count == 3 else f"{net.node_count - 2:,} activities"
    what = "of the data" if net.uncertain_columns.keys() - BOUND_FIELDS else "bounds"
    kinds = {"interval": f" Some {what} are intervals.", "fuzzy": f" Some {what} are fuzzy numbers."}
    bounds = kinds.get(net.uncertainty, "")
    yield paragraph(f"{task_words(result.instance)}, in a network of {size}.{bounds}")
    yield from map(note, net.notes)
    if fits(net):
        yield _drawing(network_view(result.instance), "The network.")
    if result.instance.durations is None and (result.flows is None or result.instance.finds_routes):
        yield table(tables.arc_table(net, _most_rows(result)), "Arcs")


def answer_drawings(result: Result) -> Blocks:
    for name, end in [] if is_shown(result.instance) else _ends(result):
        prefix = f"{name}. " if name else ""
        yield _drawing(result_view(end), f"{prefix}{words.headline(end)}.")


def answer_section(result: Result) -> Blocks:
    yield from answer_drawings(result)
    yield from result_blocks(result)
    if result.instance.is_tableau or result.instance.finds_routes or not fits(result.network):
        return
    if result.flows is None or not result.is_flow:
        return
    paths = result.paths if result.routing else decompose(result.shown.instance, result.flows)
    if rows := [[words.path_words(path)] for path in paths]:
        where = "" if result.low is None else f", at the {result.instance.widest_end} end"
        yield table(Table(["path and amount"], rows), f"The flow as paths{where}")


def result_blocks(result: Result) -> Blocks:
    yield from map(paragraph, explanation(result))
    yield from map(note, remarks(result))
    yield from (table(cells, title) for title, cells in result_tables(result, _most_rows(result)))


def proof_section(result: Result) -> Blocks:
    if result.status != Status.OPTIMAL:
        return
    if result.max_flow is not None:
        yield from proof_blocks(result.max_flow, "The bound on the amount")
    for name, end in _ends(result):
        if end.status == Status.OPTIMAL and end.certificate is not None:
            yield from proof_blocks(end, f"{name}: the bound" if name else "The bound")


def level_section(result: Result) -> Blocks:
    if result.network.uncertainty != "fuzzy":
        return
    whole = result if isinstance(result.value, FuzzyValue) else solve(result.instance, time_limit=SECONDS)
    value = whole.optimum or whole.value
    if not has_membership(whole) or not isinstance(value, FuzzyValue):
        return
    chosen = result.alpha if whole is not result and result.alpha is not None else 0
    levels = levels_of(value, chosen)
    chart = membership_chart(whole, levels)
    yield figure(chart, chart.caption)
    frames = [level_frame(result.instance, value, alpha) for alpha in levels]
    yield player(frames, kind="levels", unit="level", start=levels.index(chosen))


def is_playable(result: Result) -> bool:
    """Whether each step can be shown, in a tableau or in a whole drawing."""
    is_by_hand = is_shown(result.instance) and (
        result.method not in METHODS
        or METHODS[result.method].is_on_tableau
        or not METHODS[result.method].readable
    )
    return is_by_hand or fits(result.network)


def steps_section(result: Result) -> Blocks:
    if not is_playable(result):
        yield note("This network is too large to draw whole, so its steps are not shown.")
        return
    stepped = result if result.steps or result.instance.extension else _with_steps(result)
    if not stepped.steps:
        yield note("There are no steps to show, because only the linear program solves this problem.")
        return
    method = METHODS[stepped.method]
    counts = counts_words(stepped.counts)
    yield paragraph(f"{method.name} ({method.source}): {method.summary}. Operations: {counts}.")
    if stepped.flows != result.flows and result.flows is not None:
        noun = "route" if result.instance.finds_routes else "flow"
        yield note(
            f"The steps end in a different {noun} from the one above. There can be several best {noun}s."
        )
    if (
        not method.is_on_tableau
        and Reduction(result.shown.instance).problem.network.arc_count > result.network.arc_count
    ):
        yield note(
            "For the algorithm, a node with a capacity is split in two, and an arc with that capacity joins "
            "the halves. A supply becomes an arc from the source."
        )
    if not method.is_on_tableau and (len(result.sources) > 1 or len(result.sinks) > 1):
        yield note("For the algorithm, all the sources are joined into one node, and so are all the sinks.")
    if len(stepped.steps) > MOST_STEPS:
        yield note(f"Of {len(stepped.steps):,} steps, the first {MOST_STEPS - 1} and the last are shown.")
    code, marked = pseudocode(method.name, stepped.steps)
    frames = [replace(frame, code_line=marked[frame.number - 1]) for frame in step_frames(stepped)]
    yield player(frames, kind="steps", unit="step", code=code)


def model_section(result: Result) -> Blocks:
    if result.max_flow is not None and result.instance.amount is None:
        yield note("No maximum flow exists, so there is no cheapest one. This is the maximum flow's program.")
        result = result.max_flow
    check_deadline("writing out the linear program")
    problem = result.instance
    if isinstance(problem, OwnConstraints):
        yield note(
            "This is the network's own program, without your changes. Those are given with the answer."
        )
        problem = problem.base
    try:
        model = model_of(problem, alpha=result.alpha)
    except InputError as error:
        yield note(f"There is no program to show: {error}.")
        return
    yield from map(note, model.notes)
    for title, typeset in html_sections(model, most=_most_rows(result)).items():
        yield Markup("<h3>{}</h3>").format(title) + Markup(typeset)


def sensitivity_section(result: Result) -> Blocks:
    if not has_sensitivity(result) or not result.network.arc_count:
        return
    yield note(sensitivity_note(result))
    if result.alpha is not None:
        yield note(f"The data are taken{words.at_level(result)}.")
    yield from sensitivity_blocks(sensitivity(result, time_limit=SECONDS))


def sensitivity_blocks(analysis: Sensitivity) -> Blocks:
    def explained(title: str, reading: str, cells: Table) -> Markup:
        return table(replace(cells, footer=f"{reading} {cells.footer}".strip()), title)

    most = _most_rows(analysis.result)
    yield from map(paragraph, sensitivity_sentences(analysis))
    if has_capacities(analysis):
        for arc, _ in analysis.most_vital(1):
            chart = capacity_chart(analysis, arc)
            yield image(chart, chart.caption)
        yield explained("What each capacity is worth", WORTH_READING, worth_table(analysis, most))
    yield from starmap(explained, rate_tables(analysis, most))


def methods_section(result: Result) -> Blocks:
    if result.instance.extension is not None:
        return
    net = result.network
    is_large = net.arc_count >= COMPILED_FROM_ARCS
    quick = ["auto", result.method] if result.method in METHODS else ["auto"]
    comparison = compare(
        net,
        list(result.sources),
        list(result.sinks),
        problem=result.problem,
        methods=quick if is_large else None,
        alpha=level_asked(result),
        time_limit=SECONDS if is_large else SECONDS_PER_METHOD,
    )
    check_deadline("the comparison")
    yield from comparison_blocks(comparison)
    if is_large:
        yield note("This network is large, so the slower methods were not run. flowmodels compare runs them.")


def comparison_blocks(comparison: Comparison) -> Blocks:
    yield paragraph(conclusion(comparison))
    yield table(comparison_table(comparison))


def within_time(blocks: Blocks) -> Blocks:
    try:
        yield from blocks
    except TimeLimitError:
        yield note("This section is unfinished, because the rest would take too long to compute.")


def _with_steps(result: Result) -> Result:
    """The result's own method again, if it has steps to show, and else the usual algorithm."""
    method = result.method if result.method in METHODS and METHODS[result.method].readable else "auto"
    alpha, start = level_asked(result), None if result.start is None else Start(result.start)
    return solve(
        result.instance, method=method, steps=True, alpha=alpha, start=start, time_limit=SECONDS_PER_METHOD
    )


def _ends(result: Result) -> list[tuple[str, Result]]:
    """The crisp results behind this one, each with a name if there is need of one."""
    if result.low is None or result.high is None:
        return [("", result)]
    level = words.at_level(result)
    if result.low.network == result.high.network:
        return [(f"Both ends{level}", result.shown)]
    return [(f"Low end{level}", result.low), (f"High end{level}", result.high)]


def _most_rows(result: Result) -> int:
    """A network that is drawn whole is also listed whole."""
    return MOST_ARCS if fits(result.network) else tables.MOST_ROWS


def _drawing(view: View, caption: str) -> Markup:
    picture = picture_of(scene_of(replace(view, caption=caption)), captioned=False)
    return figure(picture, picture.caption)
