"""The course, written by the command and executed by a Jupyter kernel."""

import ast
import re

import nbformat
import pytest

from flowmodels.cli.main import run
from tests.examples.kernel import running_kernel
from tests.manual import ROOT, lessons_in, require_pictures, text_of

LESSONS = lessons_in(ROOT)


@pytest.fixture(scope="module")
def execute():
    with running_kernel() as started:
        yield started


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    assert run(["examples", "--notebooks", str(folder)]) == 0
    return folder


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.stem)
def test_each_lesson_runs_as_a_notebook(lesson, course, execute, tmp_path, monkeypatch):
    notebook = nbformat.read(course / f"{lesson.stem}.ipynb", nbformat.NO_CONVERT)
    nbformat.validate(notebook)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert ast.dump(ast.parse(code)) == ast.dump(ast.parse(text_of(lesson)))
    assert re.match(rf"# {int(lesson.stem[:2])}\. \w.*\n\nYou will", notebook.cells[0].source)

    outputs = execute(notebook, tmp_path)
    # A warning, or a display that fails, does not stop the notebook.
    assert [out for out in outputs if out.output_type == "error" or out.get("name") == "stderr"] == []
    shown = [out.data for out in outputs if "data" in out]
    assert any("image/svg+xml" in data for data in shown)
    has_player = any("<iframe" in data.get("text/html", "") for data in shown)
    assert has_player == ("player" in text_of(lesson))
    monkeypatch.chdir(tmp_path)
    require_pictures(lesson)


def test_a_batch_runs_in_a_notebook(execute, tmp_path):
    (tmp_path / "mine.csv").write_text("from,to,capacity\ns,t,7\n")
    cell = nbformat.v4.new_code_cell("import flowmodels as fm\n[row.value for row in fm.batch('*.csv')]")
    (shown,) = execute(nbformat.v4.new_notebook(cells=[cell]), tmp_path)
    assert shown.data["text/plain"] == "[7]"


def test_the_index_links_the_notebooks(course):
    linked = re.findall(r"\]\((.+?)\)", text_of(course / "README.md"))
    assert linked == sorted(path.name for path in course.glob("*.ipynb"))
    assert len(linked) == len(LESSONS)


def test_a_changed_notebook_is_replaced_only_when_asked(flowmodels, tmp_path):
    command = ["examples", "--notebooks", folder := tmp_path / "my course" / "flows"]
    assert f"Wrote {len(LESSONS) + 1} files" in flowmodels(*command).err
    edited, lost = sorted(folder.iterdir())[:2]
    fresh = edited.read_bytes()
    edited.write_text("my work")
    lost.unlink()

    again = flowmodels(*command)
    assert (again.status, edited.read_text(), lost.exists()) == (0, "my work", True)
    assert "Wrote 1 file " in again.err and f"Kept your own version of {edited.name}." in again.err
    assert "Kept" not in flowmodels(*command, "--overwrite").err
    assert edited.read_bytes() == fresh


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--overwrite"], "needs --notebooks"),
        (["pipes", "--notebooks", "course"], "leave out the name"),
        (["--notebooks", "taken"], "the folder cannot be made"),
    ],
)
def test_a_mistake_writes_nothing(flowmodels, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").touch()
    refused = flowmodels("examples", *arguments)
    assert refused.status == 2 and message in refused.err
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]
