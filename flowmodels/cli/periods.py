"""The options that expand a network over time."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any

from flowmodels.cli.intake import load, with_warnings
from flowmodels.cli.options import flag, under_heading
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.question import Question

_OPTIONS: dict[str, dict[str, Any]] = {
    "periods": {"metavar": "N|NAMES", "help": "Plan over N periods, or name them, as in Jan,Feb,Mar."},
    "transit": {"metavar": "COLUMN", "help": "The column that says how many periods each arc takes."},
    "by_period": {
        "metavar": "FILE",
        "multiple": True,
        "help": "Read the numbers that change by period, from a table with columns such as period, node, "
        "demand or period, from, to, capacity. May be repeated.",
    },
    "storage": {
        "metavar": "FILE",
        "help": "Read what nodes can store between periods. The table has the column node, and any of "
        "capacity, lower, cost, gain, initial and final.",
    },
    "cyclic": {"is_flag": True, "help": "Repeat the plan, so that the first period follows the last."},
}


@dataclass(frozen=True)
class Time:
    periods: str | None
    transit: str | None
    by_period: Sequence[str]
    storage: str | None
    cyclic: bool

    @property
    def files(self) -> list[str]:
        return [*self.by_period, *filter(None, [self.storage])]

    def load(
        self,
        file: str,
        reading: dict[str, Any],
        source: list[str],
        sink: list[str],
        problem: str | None,
        question: Question,
    ) -> tuple[Network, list[str], list[str]]:
        """The network, and the terminals that are still to be named: over time, it carries its own."""
        if self.periods is None:
            for name in filter(vars(self).get, _OPTIONS):
                raise InputError(f"{flag(name)} needs --periods, as in --periods 12")
            return load(file, reading), source, sink
        from flowmodels.formats.periods.reader import TimeFiles, read_over_time
        from flowmodels.models.over_time import over_time

        files = TimeFiles(_periods(self.periods), self.transit, self.by_period, self.storage)
        network, data = read_over_time(file, reading, files, problem, question)
        network = with_warnings(network if problem is None else network.replace(problem=problem))
        network = over_time(network, files.periods, source or None, sink or None, cyclic=self.cyclic, **data)
        return network, [], []


def time_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Passes `time`."""

    @wraps(command)
    def gathered(*arguments: Any, **options: Any) -> Any:
        time = Time(**{name: options.pop(name) for name in _OPTIONS})
        return command(*arguments, time=time, **options)

    return under_heading("Planning over time", _OPTIONS, gathered)


def _periods(text: str) -> Sequence[Hashable]:
    names = [name.strip() for name in text.split(",")]
    if len(names) > 1 and all(names):
        return names
    if not text.strip().isdecimal() or not 0 < len(text.strip().lstrip("0")) < 8:
        raise InputError("--periods takes a number from 1 to 9,999,999, or names such as Jan,Feb,Mar")
    return range(1, int(text) + 1)
