"""What can be validated, in a form that travels to another process: a function, or a method of ours."""

import difflib
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from types import ModuleType
from typing import Any, TypeAlias, cast

from flowmodels.core.errors import InputError, MethodError
from flowmodels.core.network import Network
from flowmodels.models.table import state_problem
from flowmodels.solving.methods import method_named

Algorithm: TypeAlias = Callable[[Network, Any, Any], Any]


class Declined(Exception):
    """A method of ours does not apply to this network, which is no failure."""


@dataclass(frozen=True)
class InFile:
    """`place` is the path of a Python file, or the name of a module."""

    place: str
    function: str
    name: str

    @staticmethod
    def parse(target: str) -> "InFile":
        place, _, function = target.rpartition(":")
        if not place or not all(map(str.isidentifier, function.split("."))):
            raise InputError(f"{target!r} names no function: write FILE.py:FUNCTION")
        if os.path.isfile(place):
            return InFile(os.path.abspath(place), function, target)
        if place.endswith(".py") or not all(map(str.isidentifier, place.split("."))):
            raise InputError(f"{place}: cannot be read: no such file")
        return InFile(place, function, target)

    def load(self) -> Algorithm:
        if os.path.isabs(self.place):
            found: Any = _run_as_module(self.place)
        else:
            sys.path.insert(0, os.getcwd())
            found = import_module(self.place)
        for part in self.function.split("."):
            if not callable(getattr(found, part, None)):
                names = [name for name, item in vars(found).items() if callable(item) and name[0] != "_"]
                hint = ", ".join(difflib.get_close_matches(part, names) or names[:10]) or "none"
                raise InputError(f"there is no function {part}; the functions found include: {hint}")
            found = getattr(found, part)
        algorithm: Algorithm = found
        return algorithm


def _run_as_module(path: str) -> ModuleType:
    """As if imported from its own folder, so its neighbours can be imported and its main block is skipped."""
    folder, file = os.path.split(path)
    name = os.path.splitext(file)[0]
    name = f"{name}_validated" if name in sys.modules else name
    loader = SourceFileLoader(name, path)
    spec = spec_from_loader(name, loader)
    assert spec is not None
    sys.path.insert(0, folder)
    module = sys.modules[name] = module_from_spec(spec)
    # Cached bytecode can be stale when a file is edited and tried again within a second.
    exec(loader.source_to_code(loader.get_data(path), path), vars(module))
    return module


@dataclass(frozen=True)
class Pickled:
    """The `forms` are one function; the second also holds its module, which may not be importable."""

    name: str
    forms: tuple[bytes, ...]

    @staticmethod
    def of(function: Algorithm) -> "Pickled":
        import cloudpickle

        forms, cause = [], ""
        module = sys.modules.get(getattr(getattr(function, "func", function), "__module__", ""))
        is_held = module is None or module.__name__ in cloudpickle.list_registry_pickle_by_value()
        for by_value in (False,) if is_held else (False, True):
            try:
                if by_value:
                    cloudpickle.register_pickle_by_value(module)
                forms.append(cloudpickle.dumps(function))
            except Exception as error:
                cause = str(error)
            finally:
                if by_value:
                    cloudpickle.unregister_pickle_by_value(module)
        if not forms:
            raise InputError(
                f"{name_of(function)} cannot be sent to a process of its own ({cause}); "
                "with time_limit=None it runs in this one"
            )
        return Pickled(name_of(function), tuple(forms))

    def load(self) -> Algorithm:
        for form in self.forms[:-1]:
            with suppress(ImportError, AttributeError):
                return cast(Algorithm, pickle.loads(form))
        return cast(Algorithm, pickle.loads(self.forms[-1]))


@dataclass(frozen=True)
class Direct:
    """A function that stays in this process."""

    name: str
    function: Algorithm

    def load(self) -> Algorithm:
        return self.function


@dataclass(frozen=True)
class OwnMethod:
    name: str

    def load(self) -> Algorithm:
        algorithm = partial(_by_method, self.name)
        if self.name != "auto" and not method_named(self.name).readable:
            # Compiling a kernel must not count against the first run.
            algorithm(Network([("s", "t", 1)]), "s", "t")
        return algorithm


def _by_method(method: str, network: Network, source: Any, sink: Any) -> Any:
    from flowmodels.solving.run import solve

    try:
        return solve(state_problem(network, source, sink), method=method)
    except MethodError as error:
        raise Declined(str(error)) from None


Function: TypeAlias = InFile | Pickled | Direct | OwnMethod


def name_of(function: object) -> str:
    named = getattr(function, "func", function)
    return str(getattr(named, "__name__", type(named).__name__))
