"""What watches a run: its steps, its operation counts, its time limit and its progress."""

from collections import Counter
from collections.abc import Callable
from math import inf
from threading import Lock
from time import monotonic

from combinatorial.steps import Step


class _Pause:
    """No time limit runs inside this context. Pauses may nest, and overlap across threads."""

    def __init__(self) -> None:
        self._lock, self._depth = Lock(), 0
        self._since = self.seconds = 0.0

    def running_time(self) -> float:
        return (self._since if self._depth else monotonic()) - self.seconds

    def __enter__(self) -> None:
        with self._lock:
            if not self._depth:
                self._since = monotonic()
            self._depth += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            if self._depth == 1:
                self.seconds += monotonic() - self._since
            self._depth -= 1


clock_paused = _Pause()


class Trace:
    """Collects the steps and the operation counts of a run. Pass one to an algorithm, and read it afterwards.

    Parameters
    ----------
    steps
        Record the steps. Otherwise none is built, which is quicker.
    time_limit
        After this many seconds the algorithm raises `TimeoutError`. Compiling a kernel does not count.
    progress
        A function that is called from time to time, with a few words on what the algorithm is doing.

    Attributes
    ----------
    steps
        A list with each `Step`.
    counts
        How many operations of each kind were made. Moving flow over one arc counts once: in "advances" on a
        path or a cycle, and otherwise in "pushes".

    Examples
    --------
    >>> from combinatorial import Graph, Trace, dinic
    >>> trace = Trace(steps=True)
    >>> outcome = dinic(Graph(2, [0], [1], [5], source=0, sink=1, names="st"), trace=trace)
    >>> trace.counts["augmentations"], trace.steps[-1].text
    (1, 'Maximum flow from s to t: 5')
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
        self._deadline = inf if time_limit is None else clock_paused.running_time() + time_limit
        self._progress = progress

    @property
    def seconds_left(self) -> float:
        return self._deadline - clock_paused.running_time()

    def record(self, step: Step) -> None:
        self.steps.append(step)

    def tick(self, doing: str = "") -> None:
        """Called between units of work. Reports progress, and raises `TimeoutError` when time is up."""
        if doing and self._progress is not None:
            self._progress(doing)
        # The first test is the quicker, and the second allows for a pause that is under way.
        if monotonic() - clock_paused.seconds > self._deadline and self.seconds_left < 0:
            raise TimeoutError("the time limit was reached")

    def silent(self) -> "Trace":
        """A trace for an inner computation: the same clock and counts, and no steps."""
        inner = Trace(progress=self._progress)
        inner.counts, inner._deadline = self.counts, self._deadline
        return inner
