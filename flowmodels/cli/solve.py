"""`flowmodels solve`."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import click

from flowmodels.cli.intake import reading_options, start_option
from flowmodels.cli.options import (
    alpha_option,
    json_option,
    method_option,
    output_option,
    problem_options,
    question_options,
    rank_option,
    solver_options,
)
from flowmodels.cli.output import exit_status, json_text, require_writable
from flowmodels.cli.periods import Time, time_options
from flowmodels.cli.progress import showing_progress, time_limited
from flowmodels.cli.usage import subcommand
from flowmodels.core.errors import InputError
from flowmodels.core.question import Question
from flowmodels.core.result import Result
from flowmodels.formats.files.source import extension_of
from flowmodels.formats.reading import side_files
from flowmodels.models.table import state_problem
from flowmodels.report.data import to_dict
from flowmodels.report.tables import MOST_ROWS
from flowmodels.report.text import result_text
from flowmodels.solving.run import solve

if TYPE_CHECKING:
    from flowmodels.solving.analysis.sensitivity import Sensitivity

_EXTENSIONS = (".json", ".csv", ".tsv", ".xlsx", ".txt")


@subcommand("solve", "Solve a network, and prove the answer.")
@click.argument("file")
@problem_options
@question_options
@method_option
@alpha_option
@rank_option
@click.option("--paths", is_flag=True, help="Show the flow as paths and cycles.")
@click.option("--steps", is_flag=True, help="Show each step of the method.")
@click.option("--sensitivity", is_flag=True, help="Show how capacities, costs and supplies change the value.")
@json_option
@output_option("Also write the result to a .json, .txt or .xlsx file, or the flows to a .csv file.")
@solver_options
@time_options
@reading_options
@start_option
def command(
    file: str,
    source: list[str],
    sink: list[str],
    problem: str | None,
    question: Question,
    rank: bool,
    paths: bool,
    sensitivity: bool,
    as_json: bool,
    output: str | None,
    reading: dict[str, Any],
    time: Time,
    **options: Any,
) -> int:
    """Solve the network in FILE, and prove the answer.

    FILE is a path, an example such as example:pipes, or - for standard input.
    """
    if output is not None:
        _check_output(output, [file, *side_files(reading), *time.files])
    network, source, sink = time.load(file, reading, source, sink, problem, question)
    with time_limited(options["time_limit"]), showing_progress():
        stated = state_problem(network, source, sink, problem, rank=rank, **question)
        answer = _Answer(solve(stated, **options), paths)
        if sensitivity:
            answer.analyse()
        printed = answer.json if as_json else answer.text(MOST_ROWS)
        if output is not None:
            answer.write(output)
    click.echo(printed)
    return exit_status(answer.result.status)


def _check_output(output: str, inputs: list[str | None]) -> None:
    from flowmodels.formats.files.output import refuse_overwriting

    if extension_of(output) not in _EXTENSIONS:
        raise InputError(
            f"{output}: a result is written as {', '.join(_EXTENSIONS)}; `report` makes pages and pictures"
        )
    refuse_overwriting(output, inputs)
    require_writable(output)


class _Answer:
    def __init__(self, result: Result, paths: bool) -> None:
        self.result, self._paths = result, paths
        self._analysis: Sensitivity | None = None

    def analyse(self) -> None:
        from flowmodels.report.sensitivities import has_sensitivity, sensitivity_note
        from flowmodels.solving.analysis.sensitivity import sensitivity

        if has_sensitivity(self.result):
            self._analysis = sensitivity(self.result)
        if note := sensitivity_note(self.result):
            self.result = replace(self.result, notes=(*self.result.notes, note))

    def text(self, most: int | None) -> str:
        text = result_text(self.result, paths=self._paths, most=most)
        return text if self._analysis is None else f"{text}\n\n{self._analysis}"

    @cached_property
    def json(self) -> str:
        data = to_dict(self.result, paths=self._paths)
        return json_text(data if self._analysis is None else data | {"sensitivity": to_dict(self._analysis)})

    def write(self, path: str) -> None:
        from flowmodels.formats.files.output import write_atomically
        from flowmodels.formats.tables.saving import write_table, write_workbook
        from flowmodels.report.sheets import single_sheet, workbook_sheets

        if extension_of(path) == ".xlsx":
            write_workbook(path, workbook_sheets(self.result, paths=self._paths, analysis=self._analysis))
        elif extension_of(path) in (".csv", ".tsv"):
            write_table(path, *single_sheet(self.result))
        else:
            write_atomically(path, (self.json if extension_of(path) == ".json" else self.text(None)) + "\n")
