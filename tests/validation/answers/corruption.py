"""Changes the claims of an answer, one at a time."""

import random
import re
from fractions import Fraction

from tests.validation.answers.helpers import passes

# How the answer was found is no claim about the network.
NO_CLAIMS = {"method", "notes", "counts", "proof"}
NUMBER = re.compile(r"(?<![\w./])\d+(?:[./]\d+)?(?![\w/])")
NODE = re.compile(r"(?<=[→{] )[sabt]\b|(?<=\{)[sabt]\b|\b[sabt](?= →)|^ *[sabt](?=[ ,])")
STATUS = re.compile(r"infeasible|unbounded")
MOST_TRIED = 40


def some(changes):
    assert changes
    return random.Random(0).sample(changes, min(len(changes), MOST_TRIED))


def changed_texts(text):
    """Each number, node and status in turn."""
    for pattern, change in (
        (NUMBER, lambda number: str(Fraction(number) + 50)),
        (NODE, lambda node: node.replace(node.strip(), "t" if node.strip() == "s" else "s")),
        (STATUS, lambda status: "infeasible" if status == "unbounded" else "unbounded"),
    ):
        for found in pattern.finditer(text):
            yield text[: found.start()] + change(found[0]) + text[found.end() :]


def changed_documents(data):
    """A number that is written twice is also changed in both spellings at once."""
    if isinstance(data, dict):
        # It is true that nothing flows between two nodes that have no arc.
        for key in sorted(data.keys() - NO_CLAIMS - ({"from", "to"} if data.get("flow") == 0 else set())):
            yield from (data | {key: other} for other in changed_documents(data[key]))
        for key in ("value", "flow"):
            if isinstance(data.get("exact"), str) and isinstance(data.get(key), int):
                yield data | {key: data[key] + 50, "exact": str(data[key] + 50)}
    elif isinstance(data, list):
        for place, item in enumerate(data):
            yield from ([*data[:place], other, *data[place + 1 :]] for other in changed_documents(item))
    elif isinstance(data, int | float):
        yield data + 50
    elif data in ("s", "a", "b", "t"):
        yield "t" if data == "s" else "s"
    elif data in ("low", "high", "optimal", "max-flow", "min-flow", "min-cost", "circulation"):
        yield {"low": "high", "high": "low", "optimal": "infeasible", "max-flow": "min-flow"}.get(
            data, "max-flow"
        )
    elif isinstance(data, str):
        yield from (
            text
            for text in changed_texts(data)
            if " " not in data or NUMBER.findall(text) != NUMBER.findall(data)
        )


def survivors_among_lines(network, answer):
    lines = answer.read_text(encoding="utf-8-sig").split("\n")
    assert passes(network, answer)
    claims = [place for place, line in enumerate(lines) if not line.startswith("Operations")]
    for place, line in some([(n, other) for n in claims for other in changed_texts(lines[n])]):
        # The numbers of the steps only count them.
        if line.split(". ")[1:] != lines[place].split(". ")[1:] or not re.match(r" *\d+\. ", line):
            answer.write_text("\n".join([*lines[:place], line, *lines[place + 1 :]]), encoding="utf-8")
            yield from [line] if passes(network, answer) else []
