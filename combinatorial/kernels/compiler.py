"""Kernels as machine code. Importing this module imports Numba, which takes longer than most solves do."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, overload

from combinatorial.kernels.cache import CheckedFiles
from combinatorial.kernels.prefetch import prefetch
from combinatorial.trace import clock_paused

_AS_A_PART = {"_nrt": False, "forceinline": True, "no_cfunc_wrapper": True}
# For reading, into every level of cache, as data.
_HOW_TO_PREFETCH = (0, 3, 1)


def compiled(function: Callable[..., Any]) -> Any:
    """The first call with each set of types loads the machine code from disk, or makes and stores it."""
    dispatcher = numba.njit(function, _nrt=False, nogil=True)
    compile_or_load = dispatcher.compile

    def compile_off_the_clock(signature: object) -> object:
        with clock_paused:
            return compile_or_load(signature)

    dispatcher.compile = compile_off_the_clock
    # With no folder to write to, Numba raises `RuntimeError`, and every process compiles for itself.
    # Its cache is not public, so a version that is laid out differently goes without the checks.
    with suppress(RuntimeError, AttributeError):
        dispatcher.enable_caching()
        dispatcher._cache._cache_file = CheckedFiles(dispatcher._cache._cache_file)
    return dispatcher


def allow_calls(name: Callable[..., Any], body: Callable[..., Any]) -> None:
    """Where compiled code calls `name`, it gets `body`, inlined."""
    overload(name, jit_options=_AS_A_PART, strict=False)(lambda *_arguments, **_keywords: body)


def _prefetch_instruction(_typing: Any, array: Any, index: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        start = context.make_array(array)(context, builder, values[0]).data
        element = builder.gep(start, [context.cast(builder, values[1], index, types.intp)])
        pointer, word = cgutils.voidptr_t, cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(function, [builder.bitcast(element, pointer), *map(word, _HOW_TO_PREFETCH)])
        return context.get_dummy_value()

    return types.void(array, index), generate


_prefetch = intrinsic(_prefetch_instruction)
allow_calls(prefetch, lambda array, index: _prefetch(array, index))
