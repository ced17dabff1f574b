"""Describes the public interface of the flowmodels that is imported, as plain data."""

import inspect
import shlex
from enum import Enum
from fractions import Fraction

import click

import combinatorial
import flowmodels as fm
from flowmodels.cli.main import cli

REQUIRED, OPTIONAL = "required", "optional"
MODULES = {module.__name__: module for module in (fm, fm.recipes, fm.testing, combinatorial)}
# Other classes are only ever returned, so the arguments that build them are private.
BUILT_BY_USERS = {"Arc", "Fuzzy", "Graph", "Interval", "Network", "Trace", "Triangle"}

# Under these keys are the names of nodes, or the positions of arcs.
KEYED_BY_DATA = {"prices", "exact_prices", "tolls", "supply", "flows", "labels", "excesses"}
NAMED_COUNTS = {"augmentations", "pushes", "relabels", "arc scans"}


def arguments_of(function):
    """The positional arguments in order, and the keywords, each with its default."""
    positional, keywords = {}, {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind == parameter.KEYWORD_ONLY:
            keywords[name] = _default_of(parameter)
        elif parameter.kind == parameter.VAR_POSITIONAL:
            positional["*"] = OPTIONAL
        elif parameter.kind != parameter.VAR_KEYWORD:
            by_name = parameter.kind == parameter.POSITIONAL_OR_KEYWORD
            positional[name if by_name else f"{name}/"] = _default_of(parameter)
    return {"positional": positional, "keywords": keywords}


def _default_of(parameter):
    default = parameter.default
    if default is parameter.empty:
        return REQUIRED
    return f"={default.__name__}" if callable(default) else f"={default!r}"


def described(thing):
    """What a program may rely on, given a public name or a member."""
    if not inspect.isclass(thing):
        return arguments_of(thing) if callable(thing) else {}
    if issubclass(thing, Exception):
        return {"bases": [base.__name__ for base in thing.__mro__[1:]]}
    if issubclass(thing, Enum):
        return {"values": [member.value for member in thing]}
    return arguments_of(thing) if thing.__name__ in BUILT_BY_USERS else {}


def commands():
    context = click.Context(cli)
    return {"flowmodels": cli} | {name: cli.get_command(context, name) for name in cli.list_commands(context)}


def parameters_of(command):
    """By flag, or for an argument by its position."""
    parameters = command.get_params(click.Context(command, **cli.context_settings))
    arguments = [parameter for parameter in parameters if isinstance(parameter, click.Argument)]
    options = [parameter for parameter in parameters if isinstance(parameter, click.Option)]
    return {f"argument {place}": argument for place, argument in enumerate(arguments, 1)} | {
        flag: option for option in options for flag in (*option.opts, *option.secondary_opts)
    }


def usage_of(parameter):
    default = parameter.default
    usage = {
        "takes_value": not getattr(parameter, "is_flag", False),
        "repeats": parameter.multiple or parameter.nargs == -1,
        "required": parameter.required,
        "choices": list(getattr(parameter.type, "choices", ())),
    }
    if isinstance(default, str | int | float | Fraction) and not isinstance(default, bool):
        usage["default"] = str(default)
    return usage


def json_keys(flowmodels, line):
    """Each key that a command prints, as a path such as `flows.from`. It runs among the stored files."""
    return sorted(set(_key_paths(flowmodels(*shlex.split(line), "--json").json, ())))


def _key_paths(data, path):
    if isinstance(data, list):
        for item in data:
            # The records in a list have keys of ours, whatever the list is called.
            yield from _key_paths(item, (*path[:-1], f"{path[-1]}[]") if path else ("[]",))
    elif isinstance(data, dict):
        parent = path[-1] if path else None
        for key, item in data.items():
            if parent != "counts" or key in NAMED_COUNTS:
                longer = (*path, "*" if parent in KEYED_BY_DATA else key)
                yield ".".join(longer)
                yield from _key_paths(item, longer)
