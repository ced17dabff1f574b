"""Kernels as plain Python, on the same memory and with the same results as their machine code.

NumPy's own scalars are slow, and their arithmetic stays in 32 bits where Numba's widens. So a kernel sees
an array as a memoryview, and an array of records as an array of C structures.
"""

import ctypes
import dis
import inspect
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

from combinatorial.kernels.arrays import NONE


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    body = _with_plain_indices(function)
    return lambda *arguments: body(*map(_view, arguments))


@cache
def _with_plain_indices(function: Any) -> Callable[..., Any]:
    """A copy in which `INDEX(v)` gives a Python integer, as it does in the functions that this one calls."""
    names = {**function.__globals__, "INDEX": lambda position: int(position) & NONE}
    for name in _called(function):
        names[name] = _with_plain_indices(inspect.unwrap(names[name]))
    return FunctionType(function.__code__, names, function.__name__, function.__defaults__)


def _called(function: FunctionType) -> set[str]:
    used = (step.argval for step in dis.get_instructions(function) if step.opname == "LOAD_GLOBAL")
    return {name for name in used if isinstance(function.__globals__.get(name), FunctionType)}


def _view(argument: Any) -> Any:
    if isinstance(argument, np.generic):
        return argument.item()
    if not isinstance(argument, np.ndarray):
        return argument
    if argument.dtype.names is None:
        return argument.data
    return (_structure(argument.dtype) * len(argument)).from_buffer(argument)


@cache
def _structure(fields: np.dtype[np.void]) -> Any:
    members = [(name, np.ctypeslib.as_ctypes_type(fields[name])) for name in fields.names or ()]
    return type("Record", (ctypes.Structure,), {"_fields_": members})
