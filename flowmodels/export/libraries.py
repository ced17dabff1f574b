"""What PuLP and Pyomo have in common, and the way to a model's variables in either."""

from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import Any, Protocol, cast

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.export.floats import FloatProgram
from flowmodels.export.names import Names
from flowmodels.lp import LIBRARIES


class Library(Protocol):
    def build(self, program: FloatProgram, names: Names) -> Any: ...
    def variables(self, built: Any, names: Names) -> list[Any]: ...
    def values(self, built: Any, names: Names) -> list[float] | None: ...
    def solve(self, built: Any) -> bool: ...


def library_named(name: str) -> Library:
    return cast(Library, import_module(f"flowmodels.export.in_{name}"))


def library_of(built: object) -> Library:
    for ancestor in type(built).__mro__:
        package = ancestor.__module__.partition(".")[0]
        if package in LIBRARIES and ancestor.__name__ in ("LpProblem", "BlockData"):
            return library_named(package)
    raise InputError(f"expected what to_pulp() or to_pyomo() returned, not {type(built).__name__}")


class ArcVariables(Sequence[Any]):
    """A variable for each arc: `flow[3]`, `flow["s", "a"]`, or `flow["s", "a", 1]` among parallel arcs."""

    def __init__(self, network: Network, variables: list[Any]) -> None:
        self._network, self._variables = network, variables
        self._between: dict[tuple[int, int], list[Any]] = {}
        for tail, head, variable in zip(
            network.tails.tolist(), network.heads.tolist(), variables, strict=True
        ):
            self._between.setdefault((tail, head), []).append(variable)

    def __len__(self) -> int:
        return len(self._variables)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._variables)

    def __getitem__(self, arc: Any) -> Any:
        if isinstance(arc, int | np.integer | slice):
            return self._variables[arc]
        if not isinstance(arc, tuple) or len(arc) not in (2, 3):
            raise InputError(f"name an arc by its position, or as (tail, head), not as {arc!r}")
        tail, head, *copy = arc
        found = self._between.get((self._network.index(tail), self._network.index(head)), [])
        if not found:
            raise InputError(f"there is no arc from {tail} to {head}")
        if (copy and copy[0] not in range(len(found))) or (not copy and len(found) > 1):
            raise InputError(
                f"{tail} → {head} is {len(found)} parallel arc{'s' * (len(found) > 1)}: "
                f"choose with a third index, from 0 to {len(found) - 1}"
            )
        return found[copy[0] if copy else 0]
