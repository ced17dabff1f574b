"""The code in each release's manual and lessons runs unchanged."""

import ast

import pytest

from tests.manual import ROOT, code_on, lessons_in, pages_in, run_lesson, run_page, text_of
from tests.released.releases import HERE, RELEASES

UNCHANGED = "today's copy has the same code, and has a test of its own"
# What a released page asserted wrongly, and what is right.
CORRECTED = {
    # Path reduction left out the paper's remark 5.1.
    "be4cf6b/code/docs/papers/path-reduction.md": ("== ((0, 10), (4, 10))", "== ((4, 10), (4, 10))"),
}


def each(name, find):
    paths = [path for release in RELEASES for path in find(release / "code")]
    assert paths
    return pytest.mark.parametrize(name, paths, ids=lambda path: path.relative_to(HERE).as_posix())


def syntax_of(lesson):
    return ast.dump(ast.parse(text_of(lesson)))


@each("page", pages_in)
def test_a_released_page_runs(page, flowmodels, tmp_path, monkeypatch):
    if code_on(page) in map(code_on, pages_in(ROOT)):
        pytest.skip(UNCHANGED)
    if correction := CORRECTED.get(page.relative_to(HERE).as_posix()):
        text, page = text_of(page), tmp_path / page.name
        assert text.count(correction[0]) == 1
        page.write_text(text.replace(*correction), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    run_page(page, flowmodels)


@each("lesson", lessons_in)
def test_a_released_lesson_runs(lesson, tmp_path, monkeypatch):
    if syntax_of(lesson) in map(syntax_of, lessons_in(ROOT)):
        pytest.skip(UNCHANGED)
    monkeypatch.chdir(tmp_path)
    run_lesson(lesson)
