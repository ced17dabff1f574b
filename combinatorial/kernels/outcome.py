"""What the kernels for maximum flow and for minimum cost return."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from combinatorial.kernels.arrays import Array


@dataclass(frozen=True)
class ArrayOutcome:
    """An `Outcome` in arrays. The ray is a path or a cycle of unlimited arcs, one unit on each."""

    status: Literal["optimal", "infeasible", "unbounded"]
    value: int | None = None
    flows: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    prices: Array = field(default_factory=lambda: np.zeros(0, np.int8))
    ray: tuple[int, ...] = ()
