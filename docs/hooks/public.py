"""Reads the public names from api.md. The reference and its tests both start from this list."""

import re
from pathlib import Path

API = Path(__file__).parents[1] / "api.md"
FIRST_CELL = re.compile(r"^\| (.*?) \|", re.MULTILINE)
# A name that can be imported, or a link to the source of a class that is only ever returned.
NAME = re.compile(r"\[`(?P<returned>\w+)`\]\(\.\./(?P<file>[\w/]+)\.py\)|`(?P<imported>[\w.]+)`")


def dotted_path(name: re.Match[str]) -> str:
    if name["returned"]:
        return f"{name['file'].replace('/', '.')}.{name['returned']}"
    imported = name["imported"]
    return imported if imported.startswith("combinatorial.") else f"flowmodels.{imported}"


def public_names() -> dict[str, list[str]]:
    """Under each heading of the page, the dotted paths of the names in the first column of its tables."""
    _, *parts = re.split(r"^## (.*)$", API.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return {
        heading: [dotted_path(name) for cell in FIRST_CELL.findall(text) for name in NAME.finditer(cell)]
        for heading, text in zip(parts[::2], parts[1::2], strict=True)
    }
