"""What core's objects need from the layers above. The package's `__init__` supplies each function."""

from collections.abc import Callable

as_text: Callable[[object], str]
as_html: Callable[[object], str]
require_problem: Callable[[str], None]
