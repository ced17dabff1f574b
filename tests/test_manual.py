"""The code in the README, the manual and the docstrings runs, and the manual names all that is public."""

import doctest
from importlib import import_module
from pkgutil import resolve_name

import pytest

import combinatorial
import flowmodels as fm
from docs.hooks.public import public_names
from flowmodels.cli.main import COMMANDS
from flowmodels.report.comparisons import methods_table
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
    exported = {
        f"{module.__name__}.{name}"
        for module in (fm, fm.recipes, fm.testing, combinatorial)
        for name in module.__all__
    }
    listed = [path for paths in public_names().values() for path in paths]
    assert exported - set(listed) == {"combinatorial.shortest_path"}  # A former name.
    assert len(set(listed)) == len(listed)
    assert [path for path in set(listed) - exported if not isinstance(resolve_name(path), type)] == []
    command_line = text_of(ROOT / "docs" / "command-line.md")
    assert [name for name in COMMANDS if f"| `{name}" not in command_line] == []


def test_the_table_of_methods_is_that_of_the_code():
    table = methods_table(fm.methods())
    rows = [
        [title.capitalize() for title in table.header],
        ["---"] * len(table.header),
        *([f"`{name}`", *rest] for name, *rest in table.rows),
    ]
    text = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    if f"\n\n{text}\n\n" not in text_of(ROOT / "docs" / "methods.md"):
        pytest.fail(f"docs/methods.md must have this table:\n\n{text}\n", pytrace=False)
