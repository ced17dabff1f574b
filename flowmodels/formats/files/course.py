"""The course as Jupyter notebooks. Each lesson is a script, in which a line `# %%` starts a cell."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from flowmodels.formats.files.folders import make_folder
from flowmodels.formats.files.output import write_atomically

_PACKAGE = Path(__file__).parents[2]
_CELL_START = re.compile(r"^# %%( \[markdown\])?$", re.MULTILINE)
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


class Written(NamedTuple):
    """Names in the folder. Those `kept` were there already, with other content."""

    new: list[str]
    kept: list[str]


def write_course(folder: str, *, overwrite: bool = False) -> Written:
    make_folder(folder)
    written = Written([], [])
    for name, text in _course_files().items():
        path = Path(folder, name)
        if path.is_file() and path.read_bytes() == text.encode():
            continue
        if path.exists() and not overwrite:
            written.kept.append(name)
        else:
            write_atomically(path, text)
            written.new.append(name)
    return written


def _course_files() -> dict[str, str]:
    # A wheel has the lessons inside the package, and a checkout has them beside it.
    course = _PACKAGE / "course" if (_PACKAGE / "course").is_dir() else _PACKAGE.parent / "examples"
    files = {
        f"{path.stem}.ipynb": _notebook(path.read_text("utf-8")) for path in sorted(course.glob("[0-9]*.py"))
    }
    index = (course / "README.md").read_text("utf-8")
    return files | {"README.md": re.sub(r"\]\((\w+)\.py\)", r"](\1.ipynb)", index)}


def _notebook(script: str) -> str:
    """The empty cell at the end is for the exercises."""
    _, *parts = _CELL_START.split(script)
    cells = [
        _text_cell(body) if is_text else _code_cell(body)
        for is_text, body in zip(parts[::2], parts[1::2], strict=True)
    ]
    numbered = [
        cell | {"id": f"cell-{at}", "metadata": {}} for at, cell in enumerate([*cells, _code_cell("")])
    ]
    notebook = {"cells": numbered, "metadata": _METADATA, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n"


def _text_cell(comments: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "source": _lines(re.sub("(?m)^# ?", "", comments))}


def _code_cell(code: str) -> dict[str, Any]:
    return {"cell_type": "code", "source": _lines(code), "execution_count": None, "outputs": []}


def _lines(text: str) -> list[str]:
    return text.strip().splitlines(keepends=True)
