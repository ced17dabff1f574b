"""What the reports ask of such a problem."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from combinatorial.steps import Table
from flowmodels.core.result import Result


class Presenter(NamedTuple):
    """Each function takes a crisp result.

    `reason` says why the answer holds. `tables` follow that of the flows, with their titles, each cut short
    after so many rows. `data` is added to the JSON. `proof` gives sentences and tables for a report.
    """

    reason: Callable[[Result], str]
    tables: Callable[[Result, int | None], Iterator[tuple[str, Table]]]
    data: Callable[[Result], dict[str, Any]]
    proof: Callable[[Result], Iterator[str | tuple[str, Table]]]
