"""Finds the kernels, so that a new one is tested without being listed."""

import importlib
import pkgutil

from combinatorial import kernels
from combinatorial.kernels import jit


def all_kernels():
    """The functions under `@kernel`, as they were written."""
    names = (found.name for found in pkgutil.walk_packages(kernels.__path__, f"{kernels.__name__}."))
    members = [member for name in names for member in vars(importlib.import_module(name)).values()]
    marked = (member for member in members if getattr(member, "__globals__", None) is vars(jit))
    return {member.__wrapped__ for member in marked if hasattr(member, "__wrapped__")}
