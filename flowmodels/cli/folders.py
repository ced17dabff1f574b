"""Arguments that may be files or folders."""

import os
from collections.abc import Iterable

from flowmodels.core.errors import InputError


def files_in(arguments: Iterable[str], *, leaving_out: Iterable[str | None] = ()) -> list[str]:
    """Each file once. A folder stands for those in it, less hidden ones and those in `leaving_out`."""
    unwanted = {os.path.realpath(path) for path in leaving_out if path}
    files: list[str] = []
    for argument in arguments:
        if not os.path.isdir(argument):
            files.append(argument)
            continue
        # Office marks an open document with a file whose name starts with ~$.
        names = [name for name in sorted(os.listdir(argument)) if not name.startswith((".", "~$"))]
        paths = (os.path.join(argument, name) for name in names)
        inside = [path for path in paths if os.path.isfile(path) and os.path.realpath(path) not in unwanted]
        if not inside:
            raise InputError(f"{argument}: the folder holds no files")
        files += inside
    return list(dict.fromkeys(files))
