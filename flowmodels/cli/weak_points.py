"""`flowmodels residual`, `cuts` and `interdict`."""

from dataclasses import replace
from itertools import islice
from typing import Any

import click

from flowmodels.cli.intake import flow_file, load, reading_options
from flowmodels.cli.options import (
    alpha_option,
    json_option,
    method_option,
    output_option,
    problem_options,
    question_options,
)
from flowmodels.cli.output import ANSWERED, exit_status, json_text, require_writable
from flowmodels.cli.progress import showing_progress, time_limited
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.problem import ENDS, End, Problem
from flowmodels.core.question import Question
from flowmodels.core.result import Result
from flowmodels.core.text import printable
from flowmodels.formats.changes import arcs_named
from flowmodels.formats.files.output import refuse_overwriting
from flowmodels.formats.reading import side_files
from flowmodels.formats.writing import write
from flowmodels.models.table import state_problem
from flowmodels.report import words
from flowmodels.report.data import to_dict
from flowmodels.report.weak_points import cut_capacity_data, cuts_data, cuts_text
from flowmodels.solving.analysis.all_cuts import cut_proofs, require_cuts
from flowmodels.solving.analysis.global_cut import global_min_cut
from flowmodels.solving.analysis.interdiction import interdict
from flowmodels.solving.analysis.residual_network import residual_network
from flowmodels.solving.run import solve

_MOST_CUTS = 20

_end_option = click.option("--end", type=click.Choice(ENDS), help="Which end of an uncertain value.")
_time_option = click.option(
    "--time-limit", type=float, metavar="SECONDS", help="Stop this long after the file is read."
)


@click.command("residual")
@click.argument("file")
@problem_options
@question_options
@method_option
@_end_option
@alpha_option
@json_option
@output_option("Also write it as a network: .csv, .xlsx, .json or .graphml.")
@_time_option
@reading_options
def residual_command(
    file: str,
    source: list[str],
    sink: list[str],
    problem: str | None,
    question: Question,
    as_json: bool,
    output: str | None,
    reading: dict[str, Any],
    **options: Any,
) -> int:
    """Solve FILE, and show what can still be added to the flow and what can be taken back."""
    if output is not None:
        refuse_overwriting(output, [file, *side_files(reading)])
        require_writable(output)
    network = load(file, reading)
    with time_limited(options.pop("time_limit")), showing_progress():
        result = _solved(state_problem(network, source, sink, problem, **question), **options)
    if result.flows is None:
        return _print(result, as_json, exit_status(result.status))
    residual = residual_network(result)
    if output is not None:
        write(residual, output)
    if not as_json:
        click.echo(printable(words.headline(result)))
    return _print(residual, as_json, exit_status(result.status))


@click.command("cuts")
@click.argument("file")
@problem_options
@click.option(
    "--side", metavar="NODES", multiple=True, help="The capacity of the cut with this source side, as s,a."
)
@click.option("--flow", metavar="FILE", help="With --side, also the net flow across the cut.")
@click.option("--global", "is_global", is_flag=True, help="The smallest cut between any two parts instead.")
@click.option(
    "--limit", type=click.IntRange(min=1), metavar="N", help=f"At most N cuts; by default {_MOST_CUTS}."
)
@click.option(
    "--every-side", is_flag=True, help="Also the cuts that differ only in nodes that carry nothing."
)
@_end_option
@alpha_option
@json_option
@_time_option
@reading_options
def cuts_command(
    file: str, is_global: bool, alpha: str | None, as_json: bool, time_limit: float | None,
    reading: dict[str, Any], **options: Any,
) -> int:  # fmt: skip
    """List the minimum cuts of FILE, or give the capacity of any one cut."""
    if is_global and (unused := [name for name, value in options.items() if value]):
        raise InputError(f"--{unused[0].replace('_', '-')} has no meaning for the one global cut")
    if options["flow"] is not None and not options["side"]:
        raise InputError("--flow gives the net flow across one cut, so it needs --side")
    if options["side"] and (options["limit"] or options["every_side"]):
        raise InputError("--limit and --every-side have no meaning for the one cut that --side gives")
    flow = flow_file(options["flow"], file, reading)
    network = load(file, reading)
    if options["side"]:
        from flowmodels.validation.answers.given_cut import cut_capacity

        side = [node for text in options["side"] for node in _nodes_in(text, network)]
        asked = {name: options[name] for name in ("source", "sink", "problem", "end")}
        cut = cut_capacity(network, side, flow=flow, alpha=alpha, **asked)
        click.echo(json_text(cut_capacity_data(cut)) if as_json else cut)
        return ANSWERED
    with time_limited(time_limit), showing_progress():
        if is_global:
            return _print(global_min_cut(network, alpha=alpha), as_json, ANSWERED)
        problem = state_problem(network, options["source"], options["sink"], options["problem"])
        require_cuts(problem)
        result, limit = _solved(problem, options["end"], alpha), options["limit"] or _MOST_CUTS
        if result.cut is None:
            return _print(result, as_json, exit_status(result.status))
        proofs = list(islice(cut_proofs(result, options["every_side"]), limit + 1))
    found = result, proofs[:limit], len(proofs) <= limit
    click.echo(json_text(cuts_data(*found)) if as_json else cuts_text(*found))
    return ANSWERED


@click.command("interdict")
@click.argument("file")
@click.option(
    "-k", "--count", type=click.IntRange(min=0), metavar="K", default=1, help="How many arcs; by default 1."
)
@click.option("--keep", metavar="ARC", multiple=True, help="An arc that cannot be lost: 'a->b' or 'a<->b'.")
@problem_options
@alpha_option
@json_option
@_time_option
@reading_options
def interdict_command(
    file: str, keep: tuple[str, ...], as_json: bool, reading: dict[str, Any], **options: Any
) -> int:
    """Find the K arcs of FILE whose joint loss hurts the maximum flow most."""
    network = load(file, reading)
    with showing_progress():
        found = interdict(
            network, keep=[arc for text in keep for arc in arcs_named(network, text)], **options
        )
    return _print(found, as_json, exit_status(found.status))


def _nodes_in(text: str, network: Network) -> list[str]:
    """A name that holds a comma is given by itself."""
    if text in map(str, network.nodes):
        return [text]
    return [name.strip() for name in text.removeprefix("{").removesuffix("}").split(",") if name.strip()]


def _solved(problem: Problem, end: End | None, alpha: str | None, method: str = "auto") -> Result:
    """Cuts and flows belong to one scenario, so with uncertain bounds the user must choose it."""
    uncertainty = problem.network.uncertainty
    if uncertainty != "crisp" and (end is None or (uncertainty == "fuzzy" and alpha is None)):
        level = " and a level with --alpha" if uncertainty == "fuzzy" else ""
        raise InputError(f"with {uncertainty} data, choose an end with --end low or --end high{level}")
    result = solve(problem, method=method, alpha=alpha, exact=True)
    chosen = result.low if end == "low" else result.high
    return result if chosen is None else replace(chosen, notes=problem.notes)


def _print(answer: object, as_json: bool, status: int) -> int:
    click.echo(json_text(to_dict(answer)) if as_json else answer)
    return status


COMMANDS = {"cuts": cuts_command, "interdict": interdict_command, "residual": residual_command}
