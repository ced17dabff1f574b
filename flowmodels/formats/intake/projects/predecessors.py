"""A project from the lists of predecessors and successors, as people type them."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.text import excerpt, first_few
from flowmodels.core.uncertain import Bound, bound_text, points
from flowmodels.formats.tables.numerals import is_blank, looks_numeric
from flowmodels.models.longest_path import FINISH, START, project
from flowmodels.models.table import ONLY_LENGTHS

IS_A_PROJECT = "this is a project, so its problem is longest-path"

_SEPARATORS = (r"\s*[,;\n]\s*(?:and\s+)?", r"\s*[&+/|]\s*|\s+and\s+", r"\s+")
_NONE = re.compile(r"(?i)[-–—_/.∅]*|none|nil|nan|start|0|no predecessors?")


def project_of(
    names: Sequence[Hashable],
    durations: Sequence[Bound],
    predecessors: Sequence[Sequence[Any]],
    blame: Callable[[str, int], InputError],
    successors: Sequence[Sequence[Any]] = (),
) -> Network:
    """In each column of `predecessors` and `successors`, an entry is text, or a collection of names."""
    rows, known = dict[Hashable, int](), by_spelling(names)
    for row, (name, duration) in enumerate(zip(names, durations, strict=True)):
        if rows.setdefault(name, row) != row or name in (START, FINISH):
            raise blame(f"the name {excerpt(str(name))!r} is taken: each activity needs its own", row)
        ends = points(duration)
        if ends[0] < 0 or isinstance(ends[-1], float) or list(ends) != sorted(ends):
            raise blame(
                f"the duration of {name} must be a finite number from 0 up, not {bound_text(duration)}", row
            )
    links: dict[Hashable, dict[Hashable, None]] = {name: {} for name in names}
    for kind, columns in (("predecessor", predecessors), ("successor", successors)):
        for column in columns:
            for row, listed in enumerate(_lists(column, known, blame)):
                for each in listed:
                    if each not in known:
                        cause = f"{names[row]} has the {kind} {excerpt(each)!r}, which is not an activity"
                        raise blame(f"{cause}; the activities are {first_few(names, 12)}", row)
                    if kind == "predecessor":
                        links[names[row]][known[each]] = None
                    else:
                        links[known[each]][names[row]] = None
    before = {name: list(own) for name, own in links.items()}
    try:
        TopologicalSorter(before).prepare()
    except CycleError as error:
        cycle = error.args[1]
        cause = f"the predecessors form the cycle {' → '.join(map(str, cycle))}, so none of these can start"
        raise blame(cause, rows[cycle[0]]) from None
    network = project(dict(zip(names, durations, strict=True)), before)
    return network.altered(doubts={ONLY_LENGTHS: IS_A_PROJECT, "shortest-path": IS_A_PROJECT})


def _lists(
    column: Sequence[Any], known: Mapping[str, Hashable], blame: Callable[[str, int], InputError]
) -> list[list[str]]:
    lists = [
        list(map(str, given))
        if isinstance(given, Iterable) and not isinstance(given, str)
        else split_names("" if given is None else str(given), known)
        for given in column
    ]
    # NA says "none" only if nothing else does, where N and A are activities.
    empty = {str(given).strip(): row for row, given in enumerate(column) if not lists[row]}
    for word, row in empty.items() if len(empty) > 1 else ():
        if word.isalpha() and len(set(word.lower())) == len(word) and all(x in known for x in word):
            cause = f"{word!r} may mean none, or the activities {', '.join(word)}"
            raise blame(f'{cause}; write - or "{", ".join(word)}"', row)
    return lists


def by_spelling(names: Sequence[Hashable]) -> dict[str, Hashable]:
    """Each name by its text, and in the other letter case unless two names differ only in that."""
    exact = {str(name): name for name in names}
    if len({text.lower() for text in exact}) < len(exact):
        return exact
    return {form: name for text, name in exact.items() for form in (text.lower(), text.upper())} | exact


def split_names(text: str, known: Mapping[str, Hashable], depth: int = 0) -> list[str]:
    """A name that is known is never split. `AB` is A and B, but 12 is not 1 and 2."""
    if (text := text.strip()) in known:
        return [text]
    text = text.strip("[]{}()'\" ")
    if text in known or is_blank(text) or _NONE.fullmatch(text):
        return [text] if text in known else []
    if depth < len(_SEPARATORS):
        parts = [
            name
            for part in re.split(_SEPARATORS[depth], text)
            for name in split_names(part, known, depth + 1)
        ]
        is_words = depth == len(_SEPARATORS) - 1 and not any(part in known for part in parts)
        return [text] if is_words else parts
    if looks_numeric(text):
        return [text.removesuffix(".0")]
    is_letters = (
        text.isalpha() and all(len(name) == 1 for name in known) and (text.isupper() or text.islower())
    )
    return list(text) if is_letters else [text]
