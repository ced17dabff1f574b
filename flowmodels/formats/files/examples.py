"""The networks that ship in the package. Wherever a file is read, `example:pipes` names one."""

import json
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import PurePath

from flowmodels.core.errors import InputError
from flowmodels.core.text import excerpt


def example_named(name: str) -> str | None:
    """Whatever its case, and with or without its extension."""
    stem = name.lower().removesuffix(".csv").removesuffix(".json")
    return stem if stem in _example_files() else None


def example_bytes(name: str) -> bytes:
    known, found = _example_files(), example_named(name)
    if found is None:
        raise InputError(f"there is no example {excerpt(name)!r}; choose {', '.join(known)}")
    return known[found].read_bytes()


def example_titles() -> dict[str, str]:
    """Each file says what it is in its first comment."""
    return {name: _title(file.read_text("utf-8")) for name, file in _example_files().items()}


def _example_files() -> dict[str, Traversable]:
    entries = sorted((files("flowmodels") / "examples").iterdir(), key=lambda file: file.name)
    return {PurePath(file.name).stem: file for file in entries if file.name.endswith((".csv", ".json"))}


def _title(text: str) -> str:
    return (
        text.splitlines()[0].removeprefix("# ") if text.startswith("#") else str(json.loads(text)["comment"])
    )
