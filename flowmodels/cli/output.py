"""What commands share on the way out: exit statuses, messages, JSON and the files to write."""

import json
import os
from typing import Any

import click

from flowmodels.core.errors import InputError
from flowmodels.core.text import printable

ANSWERED, DISAGREES, BAD_INPUT, NO_OPTIMUM, INTERRUPTED = 0, 1, 2, 3, 130


def complain(message: object, status: int) -> int:
    click.echo(f"flowmodels: {printable(message)}", err=True)
    return status


def exit_status(status: str) -> int:
    return NO_OPTIMUM if status in ("infeasible", "unbounded") else ANSWERED


def json_text(data: dict[str, Any]) -> str:
    """A line for each key, and for each object in a list: easy to read, and quick on large results."""

    def spelt(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(encode, value)) + "\n ]"
        return encode(value)

    encode = json.JSONEncoder(allow_nan=False).encode
    return "{\n" + ",\n".join(f" {encode(key)}: {spelt(value)}" for key, value in data.items()) + "\n}"


def print_answer(answer: object, as_json: bool, status: int) -> int:
    from flowmodels.report.data import to_dict

    click.echo(json_text(to_dict(answer)) if as_json else answer)
    return status


def require_writable(path: str) -> None:
    """Says before the work what writing the file would say after it."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path) or not os.path.basename(path):
        reason = "it names a folder"
    elif os.path.exists(path) and not os.access(path, os.W_OK):
        reason = "it is read-only"
    elif os.path.exists(path) and not os.path.isfile(path):
        return
    elif not os.path.isdir(folder):
        reason = "its folder does not exist"
    elif not os.access(folder, os.W_OK):
        reason = "its folder is read-only"
    else:
        return
    raise InputError(f"{path}: cannot be written: {reason}")
