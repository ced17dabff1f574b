"""What watches a run: its steps, its operation counts, its time limit and its progress."""

from collections import Counter
from collections.abc import Callable
from math import inf
from time import monotonic

from combinatorial.steps import Step


class Trace:
    """Pass one to an algorithm, then read `steps` and `counts`.

    Algorithms build a step only under `if trace.recording`, so steps cost nothing unless asked for.
    """

    def __init__(
        self,
        *,
        steps: bool = False,
        time_limit: float | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self.recording = steps
        self.steps: list[Step] = []
        self.counts: Counter[str] = Counter()
        self._deadline = inf if time_limit is None else monotonic() + time_limit
        self._progress = progress

    @property
    def seconds_left(self) -> float:
        return self._deadline - monotonic()

    def record(self, step: Step) -> None:
        self.steps.append(step)

    def tick(self, doing: str = "") -> None:
        """Called between units of work. Reports progress, and raises `TimeoutError` when time is up."""
        if doing and self._progress is not None:
            self._progress(doing)
        if monotonic() > self._deadline:
            raise TimeoutError("the time limit was reached")

    def silent(self) -> "Trace":
        """A trace for an inner computation: the same clock and counts, and no steps."""
        inner = Trace(progress=self._progress)
        inner.counts, inner._deadline = self.counts, self._deadline
        return inner
