"""What users see of the public functions and classes, in `help()`, in completion and in the reference."""

import inspect
import re
from abc import ABCMeta
from collections.abc import Callable, Iterable
from functools import wraps
from typing import ParamSpec, TypeVar

from flowmodels.core.errors import KeywordError

P = ParamSpec("P")
R = TypeVar("R")


def names_under(heading: str, docstring: str | None) -> list[str]:
    """The names that one section of a NumPy-style docstring lists, such as "Parameters"."""
    _, *parts = re.split(r"^(\w.*)\n-{3,}$", inspect.cleandoc(docstring or ""), flags=re.MULTILINE)
    section = dict(zip(parts[::2], parts[1::2], strict=True)).get(heading, "")
    entries = re.findall(r"^[\w*][\w*, ]*", section, flags=re.MULTILINE)
    return [name.strip(" *") for entry in entries for name in entry.split(",")]


def _public(cls: type, names: Iterable[str]) -> list[str]:
    headings = ("Attributes", "Methods")
    listed = {name for base in cls.__mro__ for part in headings for name in names_under(part, base.__doc__)}
    if not listed:  # As when Python runs with -OO, which drops docstrings.
        return list(names)
    listed |= {name for base in cls.__mro__ if base.__module__ == "collections.abc" for name in vars(base)}
    return [name for name in names if name in listed or name.startswith("__")]


class _DocumentedType(ABCMeta):
    def __dir__(cls) -> list[str]:
        return _public(cls, super().__dir__())


class Documented(metaclass=_DocumentedType):
    # `dir()` of a subclass, and so completion and `help()`, offers only the members that its docstring lists
    # under "Attributes" or "Methods". The others are for use inside the package.

    __slots__ = ()

    def __dir__(self) -> list[str]:
        return _public(type(self), super().__dir__())


def checking_keywords(function: Callable[P, R]) -> Callable[P, R]:
    """Makes an unknown keyword an `InputError` that lists the known ones."""
    code = function.__code__
    names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    known = frozenset(names)

    @wraps(function)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> R:
        if not known.issuperset(keywords):
            options = ", ".join(names[code.co_argcount :])
            raise KeywordError(f"{min(keywords.keys() - known)} is not an option; these are: {options}")
        return function(*arguments, **keywords)

    return checked
