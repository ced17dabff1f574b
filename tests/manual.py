"""Finds and runs the code of the manual and the lessons, today's or a past release's."""

import re
import runpy
import shlex
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# Other commands need a file of the reader's own.
SELF_CONTAINED = re.compile(r"^flowmodels (generate .*|.*example:.*)$", re.MULTILINE)


def text_of(path):
    return path.read_text(encoding="utf-8")


def pages_in(root):
    """Those that have code to run."""
    return [page for page in (root / "README.md", *sorted((root / "docs").rglob("*.md"))) if code_on(page)]


def lessons_in(root):
    return sorted((root / "examples").glob("*.py"))


def code_on(page):
    """A page of its own, with nothing but the blocks that `run_page` runs."""
    blocks = []
    for language, code in BLOCK.findall(text_of(page)):
        if language == "sh":
            code = "".join(f"flowmodels {line}\n" for line in SELF_CONTAINED.findall(code))
        if code:
            blocks.append(f"```{language}\n{code}```\n")
    return "\n".join(blocks)


def run_page(page, flowmodels):
    text, names = text_of(page), {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        if block[1] == "python":
            padding = "\n" * text.count("\n", 0, block.start(2))
            exec(compile(padding + block[2], str(page), "exec"), names)
        for line in SELF_CONTAINED.findall(block[2]) if block[1] == "sh" else ():
            run = flowmodels(*shlex.split(line, comments=True))
            assert run.status in ((0, 1) if line.startswith("check") else (0,)), run.err


def run_lesson(lesson):
    runpy.run_path(str(lesson), run_name="__main__")
    require_pictures(lesson)


def require_pictures(lesson):
    """Those that it saves are in the current folder."""
    promised = re.findall(r'\.save\("(.+)"\)', text_of(lesson))
    assert promised
    for name in promised:
        assert ElementTree.parse(name).getroot().tag.endswith("svg")
