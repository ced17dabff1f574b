"""The choices that settle what a file leaves open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import TypeAlias

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact_argument
from flowmodels.models.table import model_named

FORMATS = ("csv", "xlsx", "json", "dimacs", "tntp", "graphml", "dot", "edgelist", "ampl")
LAYOUTS = ("arcs", "matrix", "max-flow-matrix")
ARC_ENDS = ("tail", "head")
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
    preamble: str | Sequence[str] | None = None
    skip: int | None = None
    unlimited: Number | None = None
    bounds_at: str | None = None
    problem: str | None = None
    # Set by the readers: whether the input shows that its problem is about costs, and its commodities.
    weight_is_cost: bool = False
    commodity_names: tuple[str, ...] = ()
    # Over time: the column of transit times, and the sheets that are read apart from the network.
    transit: str | None = None
    other_sheets: tuple[str, ...] = ()

    @property
    def wants_lengths(self) -> bool:
        return model_named(self.problem).finds_routes

    @property
    def lone_field(self) -> str:
        """What an arc's one number is, if it has no heading."""
        return "cost" if self.wants_lengths or model_named(self.problem).is_tableau else "capacity"

    def __post_init__(self) -> None:
        model_named(self.problem)
        require_choice("format", self.format, FORMATS)
        require_choice("layout", self.layout, LAYOUTS)
        require_choice("bounds_at", self.bounds_at, ARC_ENDS)
        object.__setattr__(self, "delimiter", _mark("delimiter", self.delimiter, DELIMITERS))
        object.__setattr__(self, "decimal", _mark("decimal", self.decimal, DECIMAL_MARKS))
        if self.undirected not in (None, False, True):
            raise InputError(f"undirected must be True or False, not {self.undirected!r}")
        object.__setattr__(self, "undirected", bool(self.undirected))
        if not isinstance(self.encoding, str | None):
            raise InputError(f"the encoding must be a name such as 'cp1250', not {self.encoding!r}")
        if self.skip is not None and (not isinstance(self.skip, Integral) or self.skip < 0):
            raise InputError(f"skip must be a number of lines, not {self.skip!r}")
        if self.unlimited is not None:
            object.__setattr__(self, "unlimited", exact_argument("unlimited", self.unlimited))
        if self.preamble is not None:
            object.__setattr__(self, "preamble", _letters(self.preamble))


def _mark(option: str, given: str | None, marks: Mapping[str, str]) -> str | None:
    """The character, whether it was given itself or by its name."""
    if given is None or given in list(marks.values()):
        return given
    require_choice(option, given, list(marks))
    return marks[given]


def _letters(preamble: object) -> str:
    text = "".join(map(str, preamble)) if isinstance(preamble, Sequence) else str(preamble)
    letters = text.lower().replace(",", "").replace(" ", "")
    if not letters or len(set(letters) & set("nmst")) < len(letters):
        raise InputError(
            f"the preamble {preamble!r} is unknown; list some of n (nodes), m (arcs), s (source) and t (sink)"
        )
    return letters


def require_choice(option: str, given: object, choices: Sequence[str]) -> None:
    if given is not None and given not in choices:
        raise InputError(f"the {option} {given!r} is unknown; choose {', '.join(choices)}")
