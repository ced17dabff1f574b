"""What the lower layers need from those above. The package's `__init__` supplies each function."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flowmodels.core.problem import Problem
    from flowmodels.core.result import Result, UncertainNumber
    from flowmodels.solving.job import Start

as_text: Callable[[object], str]
as_html: Callable[[object], str]
read_start: "Callable[[object, Problem], Start]"
require_problem: Callable[[str], None]
worst_scenario: "Callable[[Problem, Problem], Result | str]"
uncertain_numbers: "Callable[[Result], Iterable[UncertainNumber]]"
