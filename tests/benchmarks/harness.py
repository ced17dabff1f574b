"""Times two ways to do the same work in one run, and prints the figures as a Markdown table."""

import gc
import time
from dataclasses import dataclass
from math import inf, isclose
from statistics import geometric_mean

ROUNDS = 5
# A contestant that has used this many seconds sits out the remaining rounds.
PATIENCE = 4.0
HEADER = "| Work | Beside | Ours | Theirs | Ratio | Target | Note |\n|---|---|--:|--:|--:|---|---|"

# The command's `--cpu-time` option replaces this.
clock = time.perf_counter


@dataclass(frozen=True)
class Row:
    """`target` is the most that the ratio may be or, where there is no peer, our own figure."""

    work: str
    beside: str = ""
    ours: float | None = None
    theirs: float | None = None
    target: float | None = None
    note: str = ""
    unit: str = "s"

    @property
    def ratio(self):
        return None if self.theirs is None else self.ours / self.theirs

    @property
    def missed(self):
        return self.target is not None and (self.ours if self.theirs is None else self.ratio) > self.target

    def __str__(self):
        ours, theirs = ("" if x is None else f"{x:.3g} {self.unit}" for x in (self.ours, self.theirs))
        ratio = "" if self.ratio is None else f"{self.ratio:.{2 if self.ratio >= 0.1 else 3}f}"
        target = "" if self.target is None else f"≤ {self.target:g}, {'**missed**' if self.missed else 'met'}"
        return f"| {' | '.join([self.work, self.beside, ours, theirs, ratio, target, self.note])} |"


def best_times(*contestants, tolerance=0.0):
    """The least time of each, taking turns. They return their answers, which must agree.

    The first runs at least twice, so that loading compiled code is not what gets measured.
    """
    best, used, answers = [inf] * len(contestants), [0.0] * len(contestants), []
    for turn in range(ROUNDS):
        for place, contestant in enumerate(contestants):
            if used[place] < PATIENCE or (place, turn) == (0, 1):
                gc.collect()
                start = clock()
                answers.append(contestant())
                seconds = clock() - start
                best[place], used[place] = min(best[place], seconds), used[place] + seconds
    for answer in answers:
        if answer != answers[0] and not (tolerance and isclose(answer, answers[0], rel_tol=tolerance)):
            raise AssertionError(f"the answers differ: {answers[0]} and {answer}")
    return best


def race(work, beside, ours, peer, *, target=None, note="", tolerance=0.0):
    return Row(work, beside, *best_times(ours, peer, tolerance=tolerance), target, note)


def with_mean(rows, work, target):
    """The rows, and then the geometric mean of their ratios."""
    seen = []
    for row in rows:
        seen.append(row)
        yield row
    ours, theirs = (
        geometric_mean(side) for side in zip(*((row.ours, row.theirs) for row in seen), strict=True)
    )
    worst = max(seen, key=lambda row: row.ratio)
    peers = " or ".join(dict.fromkeys(row.beside for row in seen))
    note = f"of {len(seen)}; the worst is {worst.ratio:.2f} ({worst.work})"
    yield Row(f"**{work}, geometric mean**", peers, ours, theirs, target, note)
