"""A broken rule, and where it is broken."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from flowmodels.core.numbers import Number

RuleName: TypeAlias = Literal[
    "shape", "capacity", "lower", "conservation", "node-capacity", "value", "price", "bound", "ray"
]


@dataclass(frozen=True)
class Fault:
    """`arc` and `node` are positions; `amount` is by how much the rule is broken."""

    rule: RuleName
    text: str
    arc: int | None = None
    node: int | None = None
    amount: Number | None = None

    def __str__(self) -> str:
        return self.text
