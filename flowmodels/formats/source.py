"""A file's bytes and text, and the way to say where in it something is wrong."""

import codecs
import difflib
import os
import re
import sys
from dataclasses import dataclass, field
from typing import BinaryIO, TypeAlias

from flowmodels.core.errors import InputError
from flowmodels.formats import limits

FilePath: TypeAlias = str | os.PathLike[str]

EXAMPLE_PREFIX = "example:"

_MOST_NOTES = 20
# UTF-32 first: its mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_FENCE = re.compile(rb"\s*+```\w*+ *\n")
_XML_ENCODING = re.compile(rb"""<\?xml[^>]{,100}encoding=["'](?!(?i:utf))([\w-]+)""")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5\xce-\xd1][\x80-\xbf]|\xe2[\x80-\xbf]{2}")


@dataclass(frozen=True)
class Origin:
    """A file, or one sheet of it, and the warnings gathered while reading."""

    name: str
    notes: list[str] = field(default_factory=list)
    unit: str = "line"

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self._placed(cause, line))

    def note(self, remark: str, line: int | None = None) -> None:
        if len(self.notes) < _MOST_NOTES and (text := self._placed(remark, line)) not in self.notes:
            self.notes.append(text)

    def sheet(self, title: str) -> "Origin":
        return Origin(f"{self.name}, sheet {title!r}", self.notes, "row")

    def _placed(self, text: str, line: int | None) -> str:
        return f"{self.name}: {text}" if line is None else f"{self.name}, {self.unit} {line}: {text}"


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
        from flowmodels.formats.examples import example_bytes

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
    from flowmodels.formats.examples import example_named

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
        raise origin.error(f"is too large: the limit for {kind} is {limit // limits.MEGABYTE} MB")


def to_utf8(origin: Origin, data: bytes, encoding: str | None = None) -> bytes:
    """The text as valid UTF-8, with no byte-order mark and with every line ending in a line feed."""
    if encoding is not None or not data.isascii() or b"\0" in data:
        data = _recode(origin, data, encoding)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Old DOS programs end a text with Ctrl-Z.
    data = data.rstrip(b"\x1a")
    if fenced := _CODE_FENCE.match(data):
        data = b"\n" * fenced[0].count(b"\n") + data[fenced.end() :].rstrip().removesuffix(b"```")
    if not data or data.isspace():
        raise origin.error("the file is empty")
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise origin.error("this is not text, for it holds a zero byte", line)
    if len(data) > limits.MAX_LINES and data.count(b"\n") > limits.MAX_LINES:
        raise origin.error(f"has too many arcs or lines: the limit is {limits.MAX_LINES:,}")
    return data


def _recode(origin: Origin, data: bytes, encoding: str | None) -> bytes:
    declared = encoding or _evident_encoding(data)
    try:
        text = data.decode(declared or "utf-8")
        return text.lstrip("\ufeff").encode()
    except LookupError:
        raise origin.error(f"the encoding {declared!r} is unknown; try utf-8, utf-16 or cp1252") from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if declared is None and (western := _as_western(data)) is not None:
            origin.note("not UTF-8, so read as Windows-1252; if names look wrong, give --encoding", line)
            return western
        cause = f"the text is not {declared or 'UTF-8'}; name its code page with --encoding, such as cp1250"
        raise origin.error(cause, line) from None


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if 8 * abs(even - odd) > len(data[:2000]):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _XML_ENCODING.match(data)
    return declared[1].decode() if declared else None


def _as_western(data: bytes) -> bytes | None:
    """Not if part of it is UTF-8: one name would then be read in two ways."""
    if _UTF8_LETTER.search(data):
        return None
    try:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252").encode()
    except UnicodeDecodeError:
        return None


def text_lines(origin: Origin, data: bytes) -> list[str]:
    """The lines of text from `to_utf8`."""
    lines = data.decode().split("\n")
    if max(map(len, lines)) > limits.MAX_LINE_LENGTH:
        number = next(n for n, line in enumerate(lines, 1) if len(line) > limits.MAX_LINE_LENGTH)
        raise origin.error(f"is too long: the limit is {limits.MAX_LINE_LENGTH:,} characters", number)
    return lines
