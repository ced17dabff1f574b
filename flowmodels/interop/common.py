"""What the conversions share: finding a field among attributes or columns, and handing numbers over."""

import difflib
from collections.abc import Collection, Hashable
from importlib import import_module
from typing import Any

import numpy as np

from flowmodels.core.columns import decimals
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.result import Result
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Vector
from flowmodels.formats.tables.headings import one_slip_apart

# What an arc has unless told otherwise.
USUAL = {"lower": 0, "gain": 1, "cost": 0}


def library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        package = name.partition(".")[0]
        raise InputError(f"this needs {package}, which is not installed: pip install {package}") from None


def located(
    argument: str, name: Any, present: Collection[Hashable], place: str, *, default: Hashable = None
) -> Hashable:
    """`name`, if `place` has it. Only an argument left at its `default` may find nothing, giving `None`."""
    if name is None or (isinstance(name, Hashable) and name in present):
        return name
    texts = [key for key in present if isinstance(key, str)]
    if default is not None and name == default:
        for text in texts:
            if one_slip_apart(text.strip().casefold(), name):
                raise InputError(
                    f"the {place} have {text!r}, which looks like {name!r}: "
                    f"pass {argument}={text!r} to use it, or {argument}=None to leave it out"
                )
        return None
    close = difflib.get_close_matches(str(name), texts, n=1)
    hint = (
        f"did you mean {argument}={close[0]!r}?" if close else f"they have {list(present)[:12] or 'nothing'}"
    )
    raise InputError(f"the {place} have no {name!r} to give the {argument}; {hint}")


def network_of(subject: Network | Result) -> Network:
    if not isinstance(subject, Network | Result):
        raise InputError(f"expected a Network or a Result, not {type(subject).__name__}")
    return subject.network if isinstance(subject, Result) else subject


def arc_columns(subject: Network | Result) -> dict[str, Bounds | Vector]:
    """The capacity, whatever else is not as usual, and a result's flow."""
    network = network_of(subject)
    columns: dict[str, Bounds | Vector] = {"capacity": network.capacity}
    columns |= {
        name: getattr(network, name) for name in USUAL if not getattr(network, name).is_all(USUAL[name])
    }
    if isinstance(subject, Result):
        if subject.flows is None:
            raise InputError(f"the result is {subject.status} and has no flow; convert its network instead")
        columns["flow"] = subject.flows
    return columns


def as_array(column: Bounds | Vector) -> Array:
    """Integers or floats if those spell every entry exactly, and otherwise the entries themselves."""
    if isinstance(column, Vector) or column.widths is None:
        vector = column if isinstance(column, Vector) else column.crisp
        if vector.data.dtype == np.int64 and vector.unlimited is None and vector.scale < 2**63:
            whole, part = np.divmod(vector.data, vector.scale)
            if not part.any():
                return np.asarray(whole)
        floats = vector.floats()
        if not vector.is_exact or ((floats > -np.inf).all() and decimals(floats) == vector):
            return floats
    return np.fromiter(column, dtype=object, count=len(column))
