"""A hint to the processor. On large networks, most of a kernel's time is spent waiting for memory."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from combinatorial.kernels.arrays import Array, Index

# For reading, into every level of cache, as data.
_HOW = (0, 3, 1)


def _prefetch(_typing: Any, array: Any, index: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        start = context.make_array(array)(context, builder, values[0]).data
        element = builder.gep(start, [context.cast(builder, values[1], index, types.intp)])
        pointer, word = cgutils.voidptr_t, cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(function, [builder.bitcast(element, pointer), *map(word, _HOW)])
        return context.get_dummy_value()

    return types.void(array, index), generate


# In compiled code, starts to load `array[index]`. Nothing is read, so an index out of range does no harm.
prefetch: Callable[[Array, Index], None] = intrinsic(_prefetch)
