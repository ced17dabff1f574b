"""The values of a JSON document, each of which knows its place."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.formats.files.source import Origin
from flowmodels.formats.json.syntax import line_of


@dataclass(frozen=True)
class Value:
    """A value, and where it is: its line is looked up only if a message needs it."""

    origin: Origin
    text: bytes
    data: Any
    path: tuple[int, ...] = ()

    def line(self, *steps: int) -> int:
        return line_of(self.text, (*self.path, *steps))

    def error(self, cause: str, *steps: int) -> InputError:
        return self.origin.error(cause, self.line(*steps))

    def members(self) -> dict[str, "Value"]:
        return {
            key: replace(self, data=data, path=(*self.path, n))
            for n, (key, data) in enumerate(self.data.items())
        }


def flattened(record: Mapping[str, Any]) -> Mapping[str, Any]:
    """Cytoscape and others keep the attributes one level down."""
    inner = next(
        (key for key in ("data", "attributes", "properties") if isinstance(record.get(key), dict)), None
    )
    return record if inner is None else record[inner] | {key: record[key] for key in record if key != inner}


def as_attributes(value: Any, key: str) -> Mapping[str, Any]:
    return value if isinstance(value, dict) else {key: value}
