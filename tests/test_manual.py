"""The code in the README, the manual and the docstrings runs, and the manual names all that is public."""

import doctest
from importlib import import_module

import pytest

import flowmodels as fm
from flowmodels.cli.main import COMMANDS
from tests.manual import ROOT, pages_in, run_page, text_of


@pytest.mark.parametrize("page", pages_in(ROOT), ids=lambda page: page.name)
def test_the_code_on_each_page_runs(page, flowmodels, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_page(page, flowmodels)


def test_docstring_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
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
