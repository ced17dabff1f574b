"""Standard streams that may be closed, or redirected to a file or a pipe."""

import errno
import io
import os
import sys
from typing import Any, TextIO

from flowmodels.core.display import SPELL_OUT

# Windows reports a closed pipe as an invalid argument.
_CLOSED = (errno.EPIPE, errno.EBADF, errno.EINVAL)


class _Redirected(io.FileIO):
    """Drops what is written once the reader has left, as `head` does. The command keeps its exit status."""

    has_failed = False

    def write(self, data: Any) -> int:
        try:
            return len(data) if self.has_failed else super().write(data)
        except OSError as error:
            self.has_failed = True
            if error.errno in _CLOSED or self.fileno() == 2:
                return len(data)
            raise OSError(f"standard output cannot be written: {error.strerror}") from None


def guard_streams() -> None:
    # A closed descriptor is filled, in order, so that no file that is opened later takes its number.
    sys.stdin = sys.stdin or open(os.devnull)  # noqa: SIM115
    sys.stdout, sys.stderr = _guarded(sys.stdout), _guarded(sys.stderr)


def reader_has_left() -> bool:
    raw = getattr(getattr(sys.stdout, "buffer", None), "raw", None)
    return isinstance(raw, _Redirected) and raw.has_failed


def set_encodings() -> None:
    """Redirected output is UTF-8, like our files: Windows would use a code page, which lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if is_chosen else "utf-8", errors=SPELL_OUT)


def _guarded(stream: TextIO | None) -> TextIO:
    if stream is None:
        return open(os.devnull, "w")
    is_original = stream in (sys.__stdout__, sys.__stderr__)
    if stream.isatty() or not is_original:
        return stream
    buffer = io.BufferedWriter(_Redirected(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(buffer, stream.encoding, stream.errors, line_buffering=True)
