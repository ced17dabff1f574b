"""JSON, loaded safely and exactly."""

import json
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import exact
from flowmodels.core.text import excerpt
from flowmodels.formats.files import limits
from flowmodels.formats.files.source import Origin, require_size

_STRING = rb'"(?:[^"\\]++|\\.?)*+"?'
_COMMENT = rb"//[^\n]*+|/\*.*?(?:\*/|\Z)"
# What people add by hand: comments, and a comma after the last item.
_EXTRAS = re.compile(rb"(%s)|%s|,(?=(?:\s|//[^\n]*+)*+[\]}])" % (_STRING, _COMMENT), re.DOTALL)
_TOKEN = re.compile(_STRING + rb"|[\[\]{},]|[^\s\[\]{},:\"]++")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_LONE_SURROGATE = re.compile(
    rb"\\\\|\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f]..)",
    re.IGNORECASE,
)


def _exact_or_text(numeral: str) -> Any:
    try:
        return exact(numeral)
    except InputError:
        return numeral


def parse_json(origin: Origin, text: bytes, number: Callable[[str], Any] = _exact_or_text) -> Any:
    """Of what `to_utf8` returned.

    Numbers come as int, Fraction or inf. NaN and oversized ones stay text, for `exact` to refuse.
    """
    require_size(origin, len(text), limits.MAX_DOCUMENT_BYTES, "JSON")
    text = _strict(text)
    _require_shallow(origin, text)
    for escape in _LONE_SURROGATE.finditer(text):
        if escape[1]:
            cause = f"the escape {escape[1].decode(errors='replace')} is only half a character"
            raise origin.error(cause, _line(text, escape))

    def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            key = next((a for (a, _), b in zip(pairs, found, strict=False) if a != b), pairs[len(found)][0])
            raise origin.error(f"the key {excerpt(key)!r} appears twice in one object", _repeated_key(text))
        return found

    try:
        return json.loads(
            text.decode(),
            parse_int=number,
            parse_float=number,
            parse_constant=number,
            object_pairs_hook=unique_keys,
        )
    except json.JSONDecodeError as error:
        cut_short = error.pos >= len(error.doc.rstrip())
        cause = "the file is cut short" if cut_short else f"{error.msg.lower()} (column {error.colno})"
        if any("Windows-1252" in note for note in origin.notes):
            cause += "; it is not UTF-8, so name its encoding with --encoding"
        raise origin.error(f"not valid JSON: {cause}", error.lineno) from None


def _strict(text: bytes) -> bytes:
    """Without comments and trailing commas, and with every line where it was."""
    if not re.search(rb"/[/*]|,\s*+[\]}]", text):
        return text
    return _EXTRAS.sub(lambda found: found[1] or b" " + b"\n" * found[0].count(b"\n"), text)


def _require_shallow(origin: Origin, text: bytes) -> None:
    brackets = np.frombuffer(re.sub(_STRING, b"", text).translate(None, _NOT_BRACKETS), np.uint8)
    # Both opening brackets have this bit set. The sum passes the limit before it can wrap.
    steps = np.where(brackets & 2, np.int8(1), np.int8(-1))
    if (np.cumsum(steps, dtype=np.int8) > limits.MAX_NESTING).any():
        raise origin.error(f"the file is nested too deeply: the limit is {limits.MAX_NESTING} levels")


def _line(text: bytes, token: re.Match[bytes]) -> int:
    return text.count(b"\n", 0, token.start()) + 1


def _repeated_key(text: bytes) -> int | None:
    seen: list[set[bytes]] = []
    for token in re.finditer(rb"(" + _STRING + rb")(\s*:)?|[{}]", text):
        if token[0] == b"{":
            seen.append(set())
        elif token[0] == b"}":
            seen.pop()
        elif token[2]:
            if token[1] in seen[-1]:
                return _line(text, token)
            seen[-1].add(token[1])
    return None


def line_of(text: bytes, path: Sequence[int]) -> int:
    """Where a value starts in valid JSON. Each step of `path` counts the items of a list or an object."""
    place: list[int] = []
    wanted, text = list(path), _strict(text)
    for token in _TOKEN.finditer(text):
        if token[0] == b",":
            place[-1] += 1
        elif token[0] in (b"]", b"}"):
            place.pop()
        elif place == wanted:
            return _line(text, token)
        elif token[0] in (b"[", b"{"):
            place.append(0)
    return 1
