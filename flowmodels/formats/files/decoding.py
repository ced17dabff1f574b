"""From bytes in any usual encoding to lines of UTF-8."""

import codecs
import re

from flowmodels.formats.files import limits
from flowmodels.formats.files.source import Origin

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
        raise origin.error("the file is not text, because it holds a zero byte", line)
    if len(data) > limits.MAX_LINES and data.count(b"\n") > limits.MAX_LINES:
        raise origin.error(f"the file has too many arcs or lines: the limit is {limits.MAX_LINES:,}")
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
            remark = "the text is not UTF-8, so it is read as Windows-1252"
            origin.note(f"{remark}; if names look wrong, give --encoding", line)
            return western
        cause = f"the text is not {declared or 'UTF-8'}; name its encoding with --encoding, such as cp1250"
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
        raise origin.error(
            f"the line is too long: the limit is {limits.MAX_LINE_LENGTH:,} characters", number
        )
    return lines
