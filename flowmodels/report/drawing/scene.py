"""What a drawing of a network shows, before anything has a place."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

# The ways to stand out. None relies on colour alone, so that a picture survives a photocopier.
Feature: TypeAlias = Literal["idle", "full", "cut", "lit", "dashed", "shaded", "terminal", "partial"]
Lines: TypeAlias = tuple[str, ...]


@dataclass(frozen=True)
class NodeMark:
    """`label` stands beside the node. A hidden node keeps its place for other scenes of a series."""

    name: Lines
    label: Lines = ()
    features: frozenset[Feature] = frozenset()
    hidden: bool = False


@dataclass(frozen=True)
class ArcMark:
    """`tail` and `head` are positions among the scene's nodes."""

    tail: int
    head: int
    label: Lines = ()
    features: frozenset[Feature] = frozenset()
    hidden: bool = False


@dataclass(frozen=True)
class Scene:
    """`positions` are the user's, with y upward; `columns` fix the layers of an excerpt.

    The key explains the labels by `readings`, and by `meanings` each of those features that occurs.
    """

    nodes: tuple[NodeMark, ...]
    arcs: tuple[ArcMark, ...]
    sources: tuple[int, ...] = ()
    sinks: tuple[int, ...] = ()
    positions: Mapping[int, complex] = field(default_factory=dict)
    columns: Mapping[int, int] = field(default_factory=dict)
    readings: tuple[str, ...] = ()
    meanings: Mapping[Feature, str] = field(default_factory=dict)
    caption: str = ""

    @property
    def names(self) -> tuple[Lines, ...]:
        return tuple(node.name for node in self.nodes)

    @property
    def links(self) -> tuple[tuple[int, int], ...]:
        return tuple((arc.tail, arc.head) for arc in self.arcs)


def features(**present: object) -> frozenset[Feature]:
    return frozenset(name for name, is_present in present.items() if is_present)  # type: ignore[misc]
