"""How kernels are compiled, and how they are run so that they can be stopped."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

from combinatorial.kernels.cache import CheckedFiles
from combinatorial.trace import Trace, clock_paused

# Elementary operations between two looks at the clock: some tens of milliseconds.
SLICE = 2_000_000

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep the machine code on disk.

    It cannot create arrays: Python allocates them, so no time goes on counting references. Numba renews
    the stored code when this function's own file changes, so keep its `inlined` parts in that file.
    """
    compiled = _compiled(function, nogil=True)
    # With no folder to write to, Numba raises `RuntimeError`, and every process compiles for itself.
    # Its cache is not public, so a version that is laid out differently goes without the checks.
    with clock_paused, suppress(RuntimeError, AttributeError):
        compiled.enable_caching()
        compiled._cache._cache_file = CheckedFiles(compiled._cache._cache_file)
    return cast(_Function, compiled)


def inlined(function: _Function) -> _Function:
    """Compile a part of a kernel. Calling it costs nothing, and only compiled code may call it."""
    compiled = _compiled(function, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return cast(_Function, compiled)


def _compiled(function: Callable[..., Any], **options: bool) -> Any:
    """Numba calls `compile` at the first use, to load or make the machine code."""
    with clock_paused:
        dispatcher = numba.njit(function, _nrt=False, **options)
    compile_or_load = dispatcher.compile

    def compile_off_the_clock(signature: object) -> object:
        with clock_paused:
            return compile_or_load(signature)

    dispatcher.compile = compile_off_the_clock
    return dispatcher


def run_in_slices(advance: Callable[..., bool], *state: object, trace: Trace, doing: str) -> None:
    """Call `advance(*state, budget)` until it returns True.

    Compiled code sees neither Ctrl-C nor the clock, so it returns after about `budget` operations.
    """
    trace.tick(doing)
    while not advance(*state, SLICE):
        trace.tick(doing)
