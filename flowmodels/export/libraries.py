"""What PuLP and Pyomo have in common. Each is imported when it is first asked for."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol

from flowmodels.core.errors import InputError
from flowmodels.export import LIBRARIES
from flowmodels.export.floats import FloatProgram
from flowmodels.export.reading import Built, Reading


class Library(Protocol):
    def build(self, program: FloatProgram, /) -> Any: ...
    def variables(self, built: Any, program: FloatProgram, /) -> list[Any]: ...
    def values(self, built: Any, program: FloatProgram, /) -> list[float] | None: ...
    def total(self, terms: Sequence[tuple[float, Any]], /) -> Any: ...
    def read(self, built: Any, program: FloatProgram, /) -> Reading: ...
    def rows_built(self, program: FloatProgram, /) -> dict[str, Built]: ...
    def solve(self, built: Any, /) -> bool: ...


def library_named(name: str) -> Library:
    if name == "pulp":
        from flowmodels.export import in_pulp

        return in_pulp
    from flowmodels.export import in_pyomo

    return in_pyomo


def library_of(built: object) -> Library:
    for ancestor in type(built).__mro__:
        package = ancestor.__module__.partition(".")[0]
        if package in LIBRARIES and ancestor.__name__ in ("LpProblem", "BlockData"):
            return library_named(package)
    raise InputError(f"expected what to_pulp() or to_pyomo() returned, not {type(built).__name__}")


def solve_in(name: str, program: FloatProgram) -> list[float] | None:
    """The optimal columns, as the library finds them with HiGHS."""
    library = library_named(name)
    built = library.build(program)
    # In a thread of its own, HiGHS leaves no scheduler behind to clash with the user's: see `lp/highs.py`.
    with ThreadPoolExecutor(1) as thread:
        is_solved = thread.submit(library.solve, built).result()
    return library.values(built, program) if is_solved else None
