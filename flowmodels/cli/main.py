"""The `flowmodels` command: finds the subcommand, and turns errors into exit statuses."""

import difflib
import gc
import os
import sys
import threading

import click

from flowmodels import __version__
from flowmodels.cli.output import BAD_INPUT, DISAGREES, INTERRUPTED, complain
from flowmodels.cli.streams import guard_streams, set_encodings
from flowmodels.core.errors import FlowError, ProofError

COMMANDS = (
    "solve",
    "compare",
    "methods",
    "cuts",
    "interdict",
    "residual",
    "check",
    "validate",
    "generate",
    "batch",
    "export",
    "expand",
    "report",
    "examples",
)


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        """Only the command that runs is imported, which keeps start-up quick."""
        match cmd_name:
            case "solve":
                from flowmodels.cli.solve import command
            case "compare":
                from flowmodels.cli.compare import command
            case "methods":
                from flowmodels.cli.methods import command
            case "cuts":
                from flowmodels.cli.cuts import command
            case "interdict":
                from flowmodels.cli.interdict import command
            case "residual":
                from flowmodels.cli.residual import command
            case "check":
                from flowmodels.cli.check import command
            case "validate":
                from flowmodels.cli.validate import command
            case "generate":
                from flowmodels.cli.generate import command
            case "batch":
                from flowmodels.cli.batch import command
            case "export":
                from flowmodels.cli.export import command
            case "expand":
                from flowmodels.cli.expand import command
            case "report":
                from flowmodels.cli.report import command
            case "examples":
                from flowmodels.cli.examples import command
            case _:
                return None
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if (typed := args[0]) not in COMMANDS and not ctx.resilient_parsing:
            close = difflib.get_close_matches(typed, COMMANDS, n=1)
            meant = close[0] if close else "--help"
            if "." in typed or ":" in typed:
                meant = f'solve "{typed}"' if " " in typed else f"solve {typed}"
            ctx.fail(f"{typed!r} is not a command; try `flowmodels {meant}`")
        return super().resolve_command(ctx, args)


@click.group(
    cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="flowmodels")
def cli() -> None:
    """Network flows, with a checked proof for every answer.

    To begin, try: flowmodels solve example:pipes

    For the options of a command, run: flowmodels COMMAND --help

    \b
    Exit status:
      0  The question was answered.
      1  A checked answer, or an exact method, is wrong.
      2  The input is bad, or the time limit was reached.
      3  The problem is infeasible or unbounded.
    """
    # The command has been imported by now.
    if not gc.isenabled():
        gc.freeze()
        gc.enable()


def main(arguments: list[str] | None = None) -> None:
    guard_streams()
    # Imports make many objects and no garbage. Searching them for it, then and at the exit, wastes time.
    gc.disable()
    status = run(arguments)
    gc.freeze()
    if any(thread.name == "HiGHS" for thread in threading.enumerate()):
        # It was told to stop in a phase that does not listen; a normal exit would wait for it.
        sys.stderr.flush()
        sys.stdout.flush()
        os._exit(status)
    sys.exit(status)


def run(arguments: list[str] | None = None) -> int:
    set_encodings()
    try:
        status = cli.main(arguments, prog_name="flowmodels", standalone_mode=False)
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message(), err=True)
        return BAD_INPUT
    except click.ClickException as error:
        return complain(" ".join(error.format_message().split()), BAD_INPUT)
    except (click.Abort, KeyboardInterrupt):
        return complain("interrupted", INTERRUPTED)
    except FlowError as error:
        return complain(error, DISAGREES if isinstance(error, ProofError) else BAD_INPUT)
    except MemoryError:
        return complain("there is not enough memory for this network", BAD_INPUT)
    except OSError as error:
        return complain(error, BAD_INPUT)
    return status if isinstance(status, int) else 0
