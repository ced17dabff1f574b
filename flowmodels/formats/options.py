"""The choices that settle what a file leaves open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from flowmodels.core.errors import InputError

FORMATS = ("csv", "xlsx", "json", "dimacs", "tntp", "graphml")
LAYOUTS = ("arcs", "matrix", "max-flow-matrix")
DECIMAL_MARKS = {"point": ".", "comma": ","}
DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}

# "from=Origin,capacity=low+high", the same as a mapping, or the fields in column order.
ColumnChoice: TypeAlias = str | Mapping[str, str | int | Sequence[str | int]] | Sequence[str]


@dataclass(frozen=True)
class Options:
    """`None` leaves a matter to be found out from the file."""

    format: str | None = None
    columns: ColumnChoice | None = None
    undirected: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    layout: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        require_choice("format", self.format, FORMATS)
        require_choice("layout", self.layout, LAYOUTS)
        for option, marks in (("delimiter", DELIMITERS), ("decimal", DECIMAL_MARKS)):
            given = getattr(self, option)
            if given not in list(marks.values()):
                require_choice(option, given, list(marks))
                object.__setattr__(self, option, marks.get(given))


def require_choice(option: str, given: object, choices: Sequence[str]) -> None:
    if given is not None and given not in choices:
        raise InputError(f"the {option} {given!r} is unknown; choose {', '.join(choices)}")
