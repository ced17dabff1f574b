"""Users' lists and tables, checked, so that an error speaks of their terms and not of arcs."""

import math
from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact_argument, show
from flowmodels.core.text import excerpt


def number(value: object, what: str, *, signed: bool = False, unlimited: bool = False) -> Number:
    found = exact_argument(f"{what}:", value)
    if found == math.inf and not unlimited:
        raise InputError(f"{what} must be finite")
    if found < 0 and not signed:
        raise InputError(f"{what} must not be negative, but is {show(found)}")
    return found


def positive(value: object, what: str) -> Number:
    if (found := number(value, what)) == 0:
        raise InputError(f"{what} must be above 0")
    return found


def count(value: object, what: str) -> int:
    found = number(value, what)
    if not isinstance(found, int):
        raise InputError(f"{what} must be a whole number, not {show(found)}")
    return found


def entries(values: Any, what: str) -> list[tuple[Any, Any]]:
    """The items of a mapping or a Series. A list's names are its positions."""
    if hasattr(values, "columns"):
        values = dict(values.astype(object).iterrows()) if values.index.is_unique else None
    if hasattr(values, "items"):
        items = list(values.items())
        if len(dict(items)) < len(items):
            raise InputError(f"{what} lists a name twice")
        return items
    if isinstance(values, set | frozenset) or not _is_collection(values):
        raise InputError(f"{what} must map distinct names to values, as a dict does")
    return list(enumerate(values))


def cells(table: Any, what: str) -> dict[tuple[Any, Any], Any]:
    """From `{(row, column): value}`, `{row: {column: value}}`, a DataFrame or rows. None is a gap."""
    found = {}
    for key, value in entries(table, what):
        if isinstance(key, tuple) and len(key) == 2 and not hasattr(value, "items"):
            found[key] = value
        else:
            found.update({(key, column): cell for column, cell in entries(value, f"{what} of {key}")})
    return {key: value for key, value in found.items() if value is not None}


def rows(
    values: Any, what: str, shape: str, lengths: Collection[int], names: int = 2
) -> list[tuple[Any, ...]]:
    """Tuples that begin with `names` names."""
    if hasattr(values, "itertuples"):
        values = values.itertuples(index=False)
    if not _is_collection(values):
        raise InputError(f"{what} must be a list of {shape}, not {type(values).__name__}")
    found = []
    for position, value in enumerate(values):
        row = tuple(value.tolist() if hasattr(value, "tolist") else value) if _is_collection(value) else ()
        if len(row) not in lengths or not all(map(_is_name, row[:names])):
            raise InputError(f"{what}, entry {position}: {excerpt(repr(value))} is not {shape}")
        found.append(row)
    return found


def pairs(values: Any, what: str) -> tuple[list[Hashable], list[tuple[Any, ...]]]:
    """The first names and the distinct pairs, from a list of pairs or from `{name: [names]}`."""
    is_mapping = hasattr(values, "items") and not hasattr(values, "columns")
    listed = list(
        dict.fromkeys(rows(_spread(values, what) if is_mapping else values, what, "a pair of names", [2]))
    )
    return list(dict.fromkeys(values.keys() if is_mapping else (first for first, _ in listed))), listed


def require_known(name: Hashable, known: Collection[Hashable], what: str, among: str) -> None:
    if not _is_name(name) or name not in known:
        raise InputError(f"{what}: {excerpt(repr(name))} is not among the {among}")


def _spread(mapping: Any, what: str) -> Iterator[tuple[Any, Any]]:
    for name, others in mapping.items():
        if not _is_collection(others):
            raise InputError(f"{what} of {name} must be a list of names, not {excerpt(repr(others))}")
        yield from ((name, other) for other in others)


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _is_name(value: object) -> bool:
    try:
        hash(value)
        return value is not None and bool(value == value)
    except TypeError:
        return False
