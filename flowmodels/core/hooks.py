"""What the lower layers need from those above. The package's `__init__` supplies each function."""

from collections.abc import Callable
from typing import Any

as_text: Callable[[object], str]
as_html: Callable[[object], str]
read_start: Callable[[Any, Any], Any]
require_problem: Callable[[str], None]
worst_scenario: Callable[[Any, Any], Any]
uncertain_numbers: Callable[[Any], Any]
