"""How kernels are run: in plain Python until compiling pays, and in slices so that they can be stopped.

Loading Numba takes about half a second, and compiling takes several the first time. Python does the
work of a small network sooner than that. Both run the same source on the same arrays, so the results
are the same, and a run may change over between two slices.
"""

import importlib.util
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cache, wraps
from pathlib import Path
from threading import RLock
from time import process_time
from typing import Any, Literal, TypeVar, cast

import numpy as np

from combinatorial.kernels.interpreter import interpreted
from combinatorial.trace import Trace, clock_paused

# Elementary operations between two looks at the clock: some tens of milliseconds, either way.
SLICE = 2_000_000
_PYTHON_SLICE = 20_000

# Python gets about as many seconds as loading would take, or more if the code must be compiled first.
_SECONDS_IF_STORED, _SECONDS_IF_NOT = 0.45, 2.5
# Python needs 10 to 50 microseconds for each arc of a usual solve. With longer arrays it is not even tried.
_ENTRIES_IF_STORED, _ENTRIES_IF_NOT = 40_000, 120_000
# A process that comes back after a solve of this length is likely to come back again.
_SECONDS_WORTH_SAVING = 0.01

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _Choice:
    """What this process has spent in Python so far, and whether it has turned to Numba."""

    def __init__(self) -> None:
        self.forced: Literal["python", "compiled"] | None = None
        self.seconds = self.seconds_before_this_solve = 0.0
        self.is_due = self.has_failed = False
        self.unregistered: list[tuple[Callable[..., Any], Callable[..., Any]]] = []
        self.lock = RLock()

    def compiles(self, arguments: tuple[object, ...]) -> bool:
        if self.forced is not None:
            return self.forced == "compiled"
        if not self.is_due:
            entries = max((len(part) for part in arguments if isinstance(part, np.ndarray)), default=0)
            is_worth_loading = self.seconds > _SECONDS_IF_STORED or entries > _ENTRIES_IF_STORED
            is_worth_compiling = self.seconds > _SECONDS_IF_NOT or entries > _ENTRIES_IF_NOT
            is_loaded = sys.modules.get("numba") is not None
            self.is_due = is_loaded or is_worth_compiling or (is_worth_loading and _has_stored_code())
        return self.is_due and self._loads()

    def _loads(self) -> bool:
        if not self.has_failed and "combinatorial.kernels.compiler" not in sys.modules:
            try:
                with clock_paused:
                    import combinatorial.kernels.compiler  # noqa: F401
            except ImportError:
                self.has_failed = True
        return not self.has_failed

    def compiled(self, function: Callable[..., Any]) -> Any:
        with clock_paused, self.lock:
            from combinatorial.kernels import compiler

            while self.unregistered:
                compiler.allow_calls(*self.unregistered.pop())
            return compiler.compiled(function)


_choice = _Choice()


def kernel(function: _Function) -> _Function:
    """Mark a function that Python calls with flat arrays and numbers.

    It cannot create arrays, so no time goes on counting references. It may only index and slice them, and
    must not rely on integers wrapping round. Numba renews the stored code when this function's own file
    changes, so keep its `inlined` parts in that file.
    """
    machine_code = cache(lambda: _choice.compiled(function))

    @wraps(function)
    def run(*arguments: object) -> Any:
        if _choice.compiles(arguments):
            return machine_code()(*arguments)
        started = process_time()
        # These seconds stand in for those of loading, so a time limit means the same in every process.
        with nullcontext() if _choice.is_due or _choice.forced else clock_paused:
            result = interpreted(function)(*arguments)
        _choice.seconds += process_time() - started
        return result

    _choice.unregistered.append((run, function))
    return cast(_Function, run)


def inlined(function: _Function) -> _Function:
    """Mark a part of a kernel. In compiled code, calling it costs nothing."""
    _choice.unregistered.append((function, function))
    return function


def run_in_slices(advance: Callable[..., bool], *state: object, trace: Trace, doing: str) -> None:
    """Call `advance(*state, budget)` until it returns True.

    Compiled code sees neither Ctrl-C nor the clock, so it returns after about `budget` operations.
    Its results must not depend on the budget.
    """
    trace.tick(doing)
    while not advance(*state, SLICE if _choice.compiles(state) else min(SLICE, _PYTHON_SLICE)):
        trace.tick(doing)


def expect_another_solve() -> None:
    """Called before each solve. If the last one was slow in Python, this one is compiled."""
    _choice.is_due |= _choice.seconds - _choice.seconds_before_this_solve > _SECONDS_WORTH_SAVING
    _choice.seconds_before_this_solve = _choice.seconds


def can_compile() -> bool:
    """Whether Numba is installed, and has not failed to load."""
    try:
        return not _choice.has_failed and importlib.util.find_spec("numba") is not None
    except ImportError:
        return False


@contextmanager
def running(way: Literal["python", "compiled"]) -> Iterator[None]:
    """For tests and benchmarks: within this block, every kernel runs this way."""
    before, _choice.forced = _choice.forced, way
    try:
        yield
    finally:
        _choice.forced = before


@cache
def _has_stored_code() -> bool:
    """Where Numba cannot write beside the package it uses a folder of its own, which is taken to be full."""
    package = Path(__file__).parent
    if store := os.environ.get("NUMBA_CACHE_DIR"):
        # There, the name of each folder begins with that of the folder which holds the source.
        names = (file.parent.name for file in package.rglob("__init__.py"))
        return any(any(Path(store).glob(f"{name}_*/*.nbi")) for name in names)
    return any(package.rglob("*.nbi")) or not os.access(package, os.W_OK)
