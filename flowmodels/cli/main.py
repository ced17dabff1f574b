"""The `flowmodels` command: finds the subcommand, and turns errors into exit statuses."""

import difflib
import io
import os
import sys
import threading
from importlib import import_module

import click

from flowmodels import __version__
from flowmodels.cli.output import BAD_INPUT, DISAGREES, INTERRUPTED, complain
from flowmodels.core.display import SPELL_OUT
from flowmodels.core.errors import FlowError, ProofError

# Each is a module in this package, with a click command called `command`.
COMMANDS = (
    "solve",
    "compare",
    "methods",
    "check",
    "validate",
    "generate",
    "batch",
    "export",
    "report",
    "examples",
)


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"flowmodels.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if (typed := args[0]) not in COMMANDS and not ctx.resilient_parsing:
            close = difflib.get_close_matches(typed, COMMANDS, n=1)
            meant = close[0] if close else f"solve {typed}" if "." in typed or ":" in typed else "--help"
            ctx.fail(f"{typed!r} is not a command; try `flowmodels {meant}`")
        return super().resolve_command(ctx, args)


@click.group(
    cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="flowmodels")
def cli() -> None:
    """Network flows, with a checked proof for every answer.

    Exit status: 0 answered; 1 a check or an exact method disagrees with the optimum; 2 bad input or usage;
    3 infeasible or unbounded.
    """


def main(arguments: list[str] | None = None) -> None:
    status = run(arguments)
    if any(thread.name == "HiGHS" for thread in threading.enumerate()):
        # It was told to stop in a phase that does not listen; a normal exit would wait for it.
        sys.stderr.flush()
        sys.stdout.flush()
        os._exit(status)
    sys.exit(status)


def run(arguments: list[str] | None = None) -> int:
    _spell_out_unprintable_signs()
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
    except BrokenPipeError:
        # The reader has left, as `head` does; nothing more may be flushed to it at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        return complain(error, BAD_INPUT)
    return status if isinstance(status, int) else 0


def _spell_out_unprintable_signs() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELL_OUT)
