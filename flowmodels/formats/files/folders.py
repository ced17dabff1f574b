"""Arguments that may be files or folders."""

import os
import re
from collections.abc import Iterable

from flowmodels.core.errors import InputError
from flowmodels.formats.files.source import reason_for

# Hidden files, and what Windows, macOS, Office and editors leave beside a user's own.
_CLUTTER = re.compile(
    r"(?is)\..*|~\$.*|.*(~|\.lnk|:zone\.identifier)|desktop\.ini|(eh)?thumbs\.db|icon\r|__macosx|__pycache__"
)


def make_folder(path: str) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: the folder cannot be made: {reason_for(error)}") from None


def files_in(arguments: Iterable[str], *, leaving_out: Iterable[str | None] = ()) -> list[str]:
    """Each file once. A folder stands for those in it, less hidden ones and those in `leaving_out`."""
    return list(submissions_in(arguments, leaving_out=leaving_out, with_folders=False))


def submissions_in(
    arguments: Iterable[str], *, leaving_out: Iterable[str | None] = (), with_folders: bool = True
) -> dict[str, list[str]]:
    """As `files_in`, but a folder inside a folder is one submission, of all the files in it."""
    unwanted = {os.path.realpath(path) for path in leaving_out if path}

    def entries(folder: str) -> list[str]:
        paths = (
            os.path.join(folder, name) for name in sorted(os.listdir(folder)) if not _CLUTTER.fullmatch(name)
        )
        wanted = (path for path in paths if os.path.realpath(path) not in unwanted)
        return [path for path in wanted if os.path.isfile(path) or (with_folders and os.path.isdir(path))]

    def files(path: str) -> list[str]:
        if not os.path.isdir(path):
            return [path]
        inside = [entry for entry in entries(path) if os.path.isfile(entry) or not os.path.islink(entry)]
        return [file for entry in inside for file in files(entry)]

    submissions: dict[str, list[str]] = {}
    for argument in arguments:
        if not (inside := entries(argument) if os.path.isdir(argument) else [argument]):
            raise InputError(f"{argument}: the folder holds no files")
        submissions |= {path: files(path) for path in inside}
    return submissions
