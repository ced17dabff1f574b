"""Writing files whole or not at all."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress

from flowmodels.core.errors import InputError
from flowmodels.formats.files.source import FilePath, name_of, reason_for


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """A reader of `path` sees the old file or the new one, never part of either. Text is UTF-8."""
    name = name_of(path)
    try:
        data = content.encode() if isinstance(content, str) else content
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe must be written to, not replaced.
            with open(path, "wb") as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except (OSError, ValueError) as error:
        missing = isinstance(error, FileNotFoundError)
        reason = "its folder does not exist" if missing else reason_for(error)
        raise InputError(f"{name}: cannot be written: {reason}") from None


def _replace(path: str, data: bytes) -> None:
    existed = os.path.exists(path)
    if existed and not os.access(path, os.W_OK):
        raise PermissionError("it is read-only")
    draft = os.path.join(os.path.dirname(path), f".flowmodels-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if existed:
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.remove(draft)


def refuse_overwriting(output: FilePath | None, inputs: Iterable[FilePath | None]) -> None:
    """Also when the two are one file under different names."""
    for path in inputs:
        if output is not None and path is not None and path != "-" and _same_file(output, path):
            raise InputError(
                f"{os.fsdecode(output)}: is an input and would be overwritten; choose another name"
            )


def _same_file(first: FilePath, second: FilePath) -> bool:
    try:
        return os.path.isfile(first) and os.path.samefile(first, second)
    except (OSError, ValueError):
        return False
