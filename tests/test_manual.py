"""The code in the README, the manual and the docstrings runs, and the manual names all that is public."""

import doctest
import re
import shlex
from importlib import import_module
from pathlib import Path

import pytest

import flowmodels as fm
from flowmodels.cli.main import COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# Other commands need a file of the reader's own.
SELF_CONTAINED = re.compile(r"^flowmodels (generate .*|.*example:.*)$", re.MULTILINE)


def text_of(path):
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(text_of(p))], ids=lambda page: page.name)
def test_the_code_on_each_page_runs(page, flowmodels, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for block in BLOCK.finditer(text_of(page)):
        if block[1] == "python":
            padding = "\n" * text_of(page).count("\n", 0, block.start(2))
            exec(compile(padding + block[2], str(page), "exec"), names)
        for line in SELF_CONTAINED.findall(block[2]) if block[1] == "sh" else ():
            run = flowmodels(*shlex.split(line, comments=True))
            assert run.status in ((0, 1) if line.startswith("check") else (0,)), run.err


def test_docstring_examples_run():
    sources = [path for package in ("flowmodels", "combinatorial") for path in (ROOT / package).rglob("*.py")]
    names = [
        ".".join(path.relative_to(ROOT).with_suffix("").parts) for path in sources if ">>>" in text_of(path)
    ]
    results = [doctest.testmod(import_module(name.removesuffix(".__init__"))) for name in names]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


def test_the_reference_pages_name_the_whole_public_surface():
    api, command_line = (text_of(ROOT / "docs" / name) for name in ("api.md", "command-line.md"))
    assert [name for name in fm.__all__ if f"`{name}" not in api or not getattr(fm, name)] == []
    assert [name for name in COMMANDS if f"| `{name}" not in command_line] == []
