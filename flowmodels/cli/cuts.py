"""`flowmodels cuts`."""

from dataclasses import replace
from itertools import islice
from typing import Any

import click

from flowmodels.cli.intake import flow_file, load, reading_options
from flowmodels.cli.options import (
    alpha_option,
    end_option,
    json_option,
    problem_options,
    time_limit_option,
)
from flowmodels.cli.output import ANSWERED, exit_status, json_text, print_answer
from flowmodels.cli.progress import showing_progress, time_limited
from flowmodels.cli.usage import subcommand
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.problem import End, Problem
from flowmodels.core.result import Result
from flowmodels.models.table import state_problem
from flowmodels.report.weak_points import cut_capacity_data, cuts_data, cuts_text
from flowmodels.solving.analysis.all_cuts import cut_proofs, require_cuts
from flowmodels.solving.analysis.global_cut import global_min_cut
from flowmodels.solving.run import solve

_MOST_CUTS = 20


@subcommand("cuts", "List the minimum cuts, or measure any cut.")
@click.argument("file")
@problem_options
@click.option(
    "--side",
    metavar="NODES",
    multiple=True,
    help="Give the capacity of the cut with these nodes on its source side, as in s,a.",
)
@click.option("--flow", metavar="FILE", help="With --side, also give this flow's net amount across the cut.")
@click.option(
    "--global",
    "is_global",
    is_flag=True,
    help="Find the smallest cut of the whole network, whatever the source and the sink.",
)
@click.option(
    "--limit",
    type=click.IntRange(min=1),
    metavar="N",
    help=f"List at most N cuts. The default is {_MOST_CUTS}.",
)
@click.option(
    "--every-side", is_flag=True, help="Also list the cuts that differ only in nodes that carry no flow."
)
@end_option("Which end of an uncertain value to use.")
@alpha_option
@json_option
@time_limit_option()
@reading_options
def command(
    file: str, is_global: bool, alpha: str | None, as_json: bool, time_limit: float | None,
    reading: dict[str, Any], **options: Any,
) -> int:  # fmt: skip
    """List the minimum cuts of FILE, or give the capacity of any one cut."""
    if is_global and (unused := [name for name, value in options.items() if value]):
        raise InputError(f"--{unused[0].replace('_', '-')} has no meaning with --global")
    if options["flow"] is not None and not options["side"]:
        raise InputError("--flow gives the net flow across one cut, so it needs --side")
    if options["side"] and (options["limit"] or options["every_side"]):
        raise InputError("--limit and --every-side have no meaning with --side, which gives one cut")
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
            return print_answer(global_min_cut(network, alpha=alpha), as_json, ANSWERED)
        problem = state_problem(network, options["source"], options["sink"], options["problem"])
        require_cuts(problem)
        result, limit = solved_at_end(problem, options["end"], alpha), options["limit"] or _MOST_CUTS
        if result.cut is None:
            return print_answer(result, as_json, exit_status(result.status))
        proofs = list(islice(cut_proofs(result, options["every_side"]), limit + 1))
    found = result, proofs[:limit], len(proofs) <= limit
    click.echo(json_text(cuts_data(*found)) if as_json else cuts_text(*found))
    return ANSWERED


def _nodes_in(text: str, network: Network) -> list[str]:
    """A name that holds a comma is given by itself."""
    if text in map(str, network.nodes):
        return [text]
    return [name.strip() for name in text.removeprefix("{").removesuffix("}").split(",") if name.strip()]


def solved_at_end(problem: Problem, end: End | None, alpha: str | None, method: str = "auto") -> Result:
    """Cuts and flows belong to one scenario, so with uncertain bounds the user must choose it."""
    uncertainty = problem.network.uncertainty
    if uncertainty != "crisp" and (end is None or (uncertainty == "fuzzy" and alpha is None)):
        level = " and a level with --alpha" if uncertainty == "fuzzy" else ""
        raise InputError(f"with {uncertainty} data, choose an end with --end low or --end high{level}")
    result = solve(problem, method=method, alpha=alpha, exact=True)
    chosen = result.low if end == "low" else result.high
    return result if chosen is None else replace(chosen, notes=problem.notes)
