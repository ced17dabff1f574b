"""Small pieces of wording, and a user's text made safe to show."""

import re
from collections.abc import Iterable, Sequence

# Control characters, line breaks, marks that reorder text on the screen, and what XML cannot hold.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: object) -> str:
    """One line in which nothing can act as a command: such characters are spelt out."""
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), str(text))


def excerpt(text: str, length: int = 40) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Sequence[object], count: int | None = None, *, most: int = 8, word: str = "and") -> str:
    """Such as "a, b and c" or "a, b and 7 more". `count` is how many there are, if `items` are the first."""
    shown = [str(item) for item in items[:most]]
    if hidden := (len(items) if count is None else count) - len(shown):
        shown.append(f"{hidden:,} more")
    return f"{', '.join(shown[:-1])} {word} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def first_few(items: Iterable[object], most: int) -> str:
    """Such as "a, b, …"."""
    shown = [str(item) for _, item in zip(range(most + 1), items, strict=False)]
    return ", ".join(shown if len(shown) <= most else [*shown[:most], "…"])


def node_set(nodes: Sequence[object]) -> str:
    most = 12
    more = f", and {len(nodes) - most} more" if len(nodes) > most else ""
    return "{" + ", ".join(map(str, nodes[:most])) + more + "}"
