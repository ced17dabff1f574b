"""Adds a page of the reference for each section of api.md, and links the names there to their entries."""

import json
import re
from pkgutil import resolve_name
from typing import Any

from mkdocs.structure.files import File, Files
from public import FIRST_CELL, NAME, dotted_path, public_names

from flowmodels.core.public import names_under


def on_config(config: Any) -> None:
    pages = next(section["Reference"] for section in config.nav if "Reference" in section)
    pages[pages.index("api.md")] = {"Python API": ["api.md", *map(_file_name, public_names())]}


def on_files(files: Files, config: Any) -> None:
    for heading, paths in public_names().items():
        page = "\n".join([f"# {heading}\n", *map(_entry, paths)])
        files.append(File.generated(config, _file_name(heading), content=page))


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    if page.file.src_uri != "api.md":
        return markdown
    return FIRST_CELL.sub(lambda cell: NAME.sub(_link, cell[0]), markdown)


def _file_name(heading: str) -> str:
    return f"api/{'-'.join(re.findall(r'[a-z]+', heading.lower()))}.md"


def _link(name: re.Match[str]) -> str:
    return f"[`{name['returned'] or name['imported']}`][{dotted_path(name)}]"


def _entry(path: str) -> str:
    """What mkdocstrings needs to show one name. Of a class, it shows only what the docstring lists."""
    thing = resolve_name(path)
    is_class = isinstance(thing, type)
    options = {
        "members": names_under("Methods", thing.__doc__) if is_class else [],
        "merge_init_into_class": bool(names_under("Parameters", thing.__doc__)),
    }
    return f"::: {path}\n    options: {json.dumps(options)}\n"
