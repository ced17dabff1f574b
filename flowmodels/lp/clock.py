"""What long work needs from its caller."""

from typing import Protocol


class Clock(Protocol):
    @property
    def seconds_left(self) -> float: ...

    def tick(self, doing: str = "") -> None:
        """Reports progress, and raises when time is up."""
