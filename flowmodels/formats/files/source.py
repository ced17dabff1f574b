"""Where input comes from, and how errors name the place."""

import difflib
import os
import sys
from dataclasses import dataclass, field, replace
from typing import BinaryIO, TypeAlias

from flowmodels.core.errors import InputError
from flowmodels.formats.files import limits

FilePath: TypeAlias = str | os.PathLike[str]
# The number of a line or row, or words such as "edge a → b" where there are none.
Place: TypeAlias = int | str | None

EXAMPLE_PREFIX = "example:"

_MOST_NOTES = 20


@dataclass(frozen=True)
class Origin:
    """A file, or one sheet of it, with what is gathered from all the files of one network."""

    name: str
    notes: list[str] = field(default_factory=list)
    unit: str = "line"
    # The headings and numbers in the user's choice of columns that some table has had.
    columns_found: set[str] = field(default_factory=set)

    def error(self, cause: str, line: Place = None) -> InputError:
        return InputError(self.placed(cause, line))

    def note(self, remark: str, line: Place = None) -> None:
        if len(self.notes) < _MOST_NOTES and (text := self.placed(remark, line)) not in self.notes:
            self.notes.append(text)

    def sheet(self, title: str) -> "Origin":
        return replace(self, name=f"{self.name}, sheet {title!r}", unit="row")

    def placed(self, text: str, line: Place = None) -> str:
        if line is None:
            return f"{self.name}: {text}"
        return f"{self.name}, {line if isinstance(line, str) else f'{self.unit} {line}'}: {text}"


def name_of(path: FilePath) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return os.fsdecode(path)


def extension_of(path: FilePath) -> str:
    """In lower case, with its dot."""
    return os.path.splitext(name_of(path))[1].lower()


def load(path: FilePath) -> tuple[Origin, bytes]:
    """The whole file, standard input for "-", or a packaged network for "example:NAME"."""
    origin = Origin("standard input" if path == "-" else name_of(path))
    if origin.name.startswith(EXAMPLE_PREFIX) and not os.path.lexists(path):
        from flowmodels.formats.files.examples import example_bytes

        return origin, example_bytes(origin.name.removeprefix(EXAMPLE_PREFIX))
    try:
        if path == "-":
            return origin, _standard_input(origin)
        with open(path, "rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            require_size(origin, size, limits.MAX_FILE_BYTES, "a file")
            return origin, stream.read() if size else _read_stream(origin, stream)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        reason = "it is a folder" if os.path.isdir(path) else reason_for(error)
        meant = _similar_name(origin.name) if isinstance(error, FileNotFoundError) else None
        hint = f"; did you mean {meant}?" if meant else ""
        raise origin.error(f"cannot be read: {reason}{hint}") from None


def _similar_name(name: str) -> str | None:
    """The file with its extension forgotten, else the example of this name, else a file spelt much alike."""
    from flowmodels.formats.files.examples import example_named

    folder, wanted = os.path.split(name)
    try:
        files = os.listdir(folder or ".")[:5000]
    except OSError:
        return None
    close = sorted(file for file in files if os.path.splitext(file)[0] == wanted)
    if not close and (example := example_named(name)):
        return EXAMPLE_PREFIX + example
    close = close or difflib.get_close_matches(wanted, files, n=1, cutoff=0.8)
    return os.path.join(folder, close[0]) if close else None


def reason_for(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def _standard_input(origin: Origin) -> bytes:
    if sys.stdin is None:
        return b""
    if hasattr(sys.stdin, "buffer"):
        return _read_stream(origin, sys.stdin.buffer)
    return sys.stdin.read().encode()


def _read_stream(origin: Origin, stream: BinaryIO) -> bytes:
    """In pieces, since a pipe does not tell its size and may never end."""
    pieces, size = [], 0
    while piece := stream.read(limits.MEGABYTE):
        size += len(piece)
        require_size(origin, size, limits.MAX_FILE_BYTES, "a file")
        pieces.append(piece)
    return b"".join(pieces)


def require_size(origin: Origin, size: int, limit: int, kind: str) -> None:
    if size > limit:
        raise origin.error(f"the file is too large: the limit for {kind} is {limit // limits.MEGABYTE} MB")
