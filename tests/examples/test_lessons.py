import ast
import re

import pytest

import flowmodels as fm
from tests.manual import ROOT, lessons_in

COURSE = ROOT / "examples"
LESSONS = lessons_in(ROOT)
each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.stem)


@each_lesson
def test_it_goes_from_story_to_exercise(lesson):
    parts = ["Story", "Formulation", "Code", "Picture", "Exercise"]
    headings = re.findall(r"^# ## (.+)$", lesson.read_text("utf-8"), re.MULTILINE)
    assert [heading for heading in headings if heading in parts] == parts


@each_lesson
def test_it_uses_only_public_names(lesson):
    text = lesson.read_text("utf-8")
    assert set(re.findall(r"\bfm\.(\w+)", text)) <= set(fm.__all__)
    assert set(re.findall(r"\brecipes\.(\w+)", text)) <= set(fm.recipes.__all__)
    modules = [node.module for node in ast.walk(ast.parse(text)) if isinstance(node, ast.ImportFrom)]
    assert not [module for module in modules if module.startswith("flowmodels.")]


def test_the_index_links_every_lesson_in_order():
    linked = re.findall(r"\]\((\w+\.py)\)", (COURSE / "README.md").read_text("utf-8"))
    assert linked == [lesson.name for lesson in LESSONS] != []
