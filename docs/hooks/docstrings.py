"""Adjusts what Griffe reads from the source, so that the reference says what `help()` says."""

import inspect
import re
from functools import cached_property
from itertools import groupby
from pkgutil import resolve_name
from typing import Any

import griffe


class _AsWritten(griffe.Docstring):
    """Griffe would repeat an entry such as `lower, gain` for each name, with the first one's default."""

    @cached_property
    def parsed(self) -> list[griffe.DocstringSection]:
        sections = self.parse()
        for section in sections:
            if isinstance(section, griffe.DocstringSectionParameters | griffe.DocstringSectionAttributes):
                section.value = [
                    griffe.DocstringParameter(", ".join(entry.name for entry in entries), description=text)
                    for text, entries in groupby(section.value, lambda entry: entry.description)
                ]
        return sections


class AsInHelp(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if old := obj.docstring:
            obj.docstring = _AsWritten(
                old.value, lineno=old.lineno, parent=obj, parser=old.parser, parser_options=old.parser_options
            )

    def on_class_instance(self, *, cls: griffe.Class, **_: Any) -> None:
        """Each method gets an entry of its own, so the list of them would only repeat that."""
        if cls.docstring:
            cls.docstring.value = re.sub(r"(?ms)^Methods\n-+\n.*?(?:\n\n|\Z)", "", cls.docstring.value)

    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        """`two_phase` gives an algorithm another signature than its loop has, and adds to its docstring."""
        if func.docstring and any(str(decorator.value) == "two_phase" for decorator in func.decorators):
            algorithm = resolve_name(func.path)
            func.docstring.value = inspect.getdoc(algorithm)
            func.parameters = griffe.Parameters(
                *map(_parameter, inspect.signature(algorithm).parameters.values())
            )


def _parameter(real: inspect.Parameter) -> griffe.Parameter:
    default = None if real.default is real.empty else repr(real.default)
    return griffe.Parameter(real.name, kind=griffe.ParameterKind[real.kind.name.lower()], default=default)
