"""The options that change what is asked of a network. A network carries them, as it does its terminals."""

import math
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import non_negative
from flowmodels.core.text import excerpt

Allowance: TypeAlias = Literal["surplus", "shortage"]
ALLOWANCES: tuple[Allowance, Allowance] = ("surplus", "shortage")


class Question(TypedDict, total=False):
    """These keywords are described at `flowmodels.solve`."""

    allow: Allowance | None
    amount: Any
    maximize: bool


def read_question(allow: Any = None, amount: Any = None, maximize: Any = False) -> dict[str, Any]:
    """The attributes of a network that these arguments set."""
    if allow is not None and (not isinstance(allow, str) or allow not in ALLOWANCES):
        raise InputError(f"allow must be 'surplus' or 'shortage', not {excerpt(repr(allow))}")
    if not isinstance(maximize, bool | np.bool_):
        raise InputError(f"maximize must be True or False, not {excerpt(repr(maximize))}")
    if amount is not None and (amount := non_negative("amount", amount)) == math.inf:
        raise InputError("amount must be finite; leave it out to deliver as much as possible")
    given = {"allow": allow, "amount": amount, "maximize": bool(maximize) or None}
    return {name: value for name, value in given.items() if value is not None}
