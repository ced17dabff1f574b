"""The text of `--help`: a summary for each command, and its options under headings."""

import re
from collections.abc import Callable
from typing import Any

import click

# Click adds the range of a number to its help, in a notation of its own.
_RANGE = re.compile(r"\s*\[x>=\d\]|; x>=\d")


class HeadedOption(click.Option):
    def __init__(self, *arguments: Any, heading: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.heading = heading


class _Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)) is not None:
                heading = option.heading if isinstance(option, HeadedOption) else "Options"
                sections.setdefault(heading, []).append((record[0], _RANGE.sub("", record[1])))
        for heading, rows in sections.items():
            with formatter.section(heading):
                formatter.write_dl(rows, col_max=22)


def subcommand(name: str, summary: str, epilog: str | None = None) -> Callable[[Any], click.Command]:
    """`summary` stands in the list of commands, so it must fit on one line."""
    return click.command(name, cls=_Command, short_help=summary, epilog=epilog)
