"""The small parts of an answer that is given as Python objects."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact_argument
from flowmodels.core.text import excerpt


def finite(thing: object, what: str) -> Number:
    number = exact_argument(f"{what}:", thing)
    if number == math.inf:
        raise InputError(f"{what} is infinite")
    return number


def is_collection(thing: object) -> bool:
    return isinstance(thing, Iterable) and not isinstance(thing, str | bytes)


def positions(arcs: Any) -> tuple[int, ...]:
    if not is_collection(arcs) or not all(isinstance(arc, int | np.integer) for arc in arcs):
        raise InputError(f"arcs must be positions, counted from 0, not {excerpt(repr(arcs))}")
    return tuple(map(int, arcs))
