"""Handing a network's or a result's numbers to another library."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from flowmodels.core.decimals import decimals
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.result import Result
from flowmodels.core.uncertain import Bounds, as_bounds
from flowmodels.core.vector import Array, Vector
from flowmodels.formats.network_columns import arrivals


@contextmanager
def needing(package: str) -> Iterator[None]:
    """Around the import of an optional library."""
    try:
        yield
    except ImportError:
        raise InputError(f"this needs {package}, which is not installed: pip install {package}") from None


def network_of(subject: Network | Result) -> Network:
    if not isinstance(subject, Network | Result):
        raise InputError(f"expected a Network or a Result, not {type(subject).__name__}")
    return subject.network if isinstance(subject, Result) else subject


def flow_columns(subject: Network | Result) -> dict[str, Vector]:
    if not isinstance(subject, Result):
        return {}
    if subject.flows is None:
        raise InputError(f"the result is {subject.status} and has no flow; convert its network instead")
    parts = {f"flow:{name}": flows for name, flows in subject.commodity_flows.items()}
    return {"flow": subject.flows, **arrivals(subject), **parts}


def as_array(column: Sequence[Any]) -> Array:
    """Integers or floats if those spell every entry exactly, and otherwise the entries themselves."""
    if isinstance(column, Vector | Bounds) and as_bounds(column).widths is None:
        vector = as_bounds(column).crisp
        if vector.data.dtype == np.int64 and vector.unlimited is None and vector.scale < 2**63:
            whole, part = np.divmod(vector.data, vector.scale)
            if not part.any():
                return np.asarray(whole)
        floats = vector.floats()
        if not vector.is_exact or ((floats > -np.inf).all() and decimals(floats) == vector):
            return floats
    return np.fromiter(column, dtype=object, count=len(column))
