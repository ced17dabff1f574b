"""Guards Numba's store of machine code. A damaged entry counts as missing, so it is compiled again."""

import pickle
from contextlib import suppress
from typing import Any
from zlib import crc32

from numba.core.serialize import dumps


class CheckedFiles:
    """Stands in for the index and data files of one function.

    Each entry gets a checksum, because damaged machine code can still unpickle, and would then be run.
    """

    def __init__(self, files: Any) -> None:
        self._files = files

    def load(self, key: object) -> object:
        try:
            checksum, payload = self._files.load(key) or (None, b"")
            if checksum != crc32(payload):
                return None
            stored_key, code = pickle.loads(payload)
            return code if stored_key == key else None
        except Exception:  # Unpickling damaged bytes can raise anything.
            self.flush()
            return None

    def save(self, key: object, code: object) -> None:
        payload = dumps((key, code))
        # On a full or read-only disk the code still runs, and the next process compiles it again.
        with suppress(Exception):
            self._files.save(key, (crc32(payload), payload))

    def flush(self) -> None:
        with suppress(OSError):
            self._files.flush()
