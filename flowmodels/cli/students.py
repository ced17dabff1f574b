"""A class in which each student has a network of their own. Files are matched by the students' names."""

import difflib
import os
import re
import unicodedata
from collections.abc import Iterable, Mapping
from hashlib import sha256
from typing import NamedTuple

from flowmodels.core.errors import InputError
from flowmodels.core.text import excerpt
from flowmodels.formats.detection import is_workbook
from flowmodels.formats.files.decoding import text_lines, to_utf8
from flowmodels.formats.files.source import load

_HEADING = re.compile(r"(?i)((first|last|full|user|student) ?)?(names?|id|e-?mail)|students?|surname")
# What cannot be in a file's name on some system, or would hide the file.
_UNFIT = re.compile(r'[\x00-\x1f/\\:*?"<>|]|^[.~]|~$')
_LONGEST_NAME, _MOST_TITLE_LINES = 200, 5


class Student(NamedTuple):
    name: str
    network: str
    files: list[str]


def read_students(path: str) -> list[str]:
    """A name on each line, perhaps below a title and a heading."""
    origin, data = load(path)
    advice = "save the list as text, with one name on each line"
    if is_workbook(origin, data):
        raise origin.error(f"is a workbook; {advice}")
    lines = (line.strip(' \t,;"') for line in text_lines(origin, to_utf8(origin, data, None)))
    names = [line.replace("\xa0", " ") for line in lines if line and not line.startswith("#")]
    for place, line in enumerate(names[:_MOST_TITLE_LINES]):
        headings = re.split("[,;\t]", line)
        if any(_HEADING.fullmatch(heading.strip(' "')) for heading in headings):
            if len(headings) > 1:
                raise origin.error(f"has several columns; {advice}")
            names = names[place + 1 :]
            break
    if not names:
        raise origin.error("names no student")
    for name in names:
        if _UNFIT.search(name) or len(name.encode()) > _LONGEST_NAME:
            raise origin.error(f"{excerpt(name)!r} cannot be the name of a file; spell it in another way")
    return list(_by_key(((name, name) for name in names), path).values())


def seed_of(name: str, seed: int) -> int:
    """From the name, so that nobody's network changes when a student joins or leaves."""
    return int.from_bytes(sha256(f"{seed} {_key(name)}".encode()).digest()[:6])


def name_in(path: str) -> str:
    name = os.path.basename(os.path.normpath(path))
    return name if os.path.isdir(path) else os.path.splitext(name)[0]


def matched(
    networks: Iterable[str], submissions: Mapping[str, list[str]]
) -> tuple[list[Student], dict[str, str]]:
    """Each student with the files that bear their name, and what to say about each answer that is left."""
    paths = _by_key(((name_in(path), path) for path in networks), "the networks")
    students = {key: Student(name_in(path), path, []) for key, path in paths.items()}
    left = []
    for path, files in submissions.items():
        if student := students.get(_key(os.path.basename(path))) or students.get(_key(name_in(path))):
            student.files.extend(files)
        else:
            left.append(path)
    missing = [key for key, student in students.items() if not student.files]
    strays = {}
    for path in left:
        close = difflib.get_close_matches(_key(name_in(path)), missing, n=1)
        hint = f"; rename it if it is from {students[close[0]].name}" if close else ""
        strays[path] = f"no network has the name {name_in(path)}{hint}"
    return list(students.values()), strays


def _key(name: str) -> str:
    """Systems and people differ in how they write case, accents and spaces."""
    return re.sub(r"[\s_-]+", " ", unicodedata.normalize("NFC", name).casefold()).strip()


def _by_key(named: Iterable[tuple[str, str]], place: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, thing in named:
        if (key := _key(name)) in found:
            raise InputError(f"{place}: {found[key]} and {thing} have the same name; change one of them")
        found[key] = thing
    return found
