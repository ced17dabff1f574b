"""The one family of exceptions."""


class FlowError(Exception):
    """The base of every error that flowmodels raises on purpose."""


class InputError(FlowError, ValueError):
    """A file, a network or an argument is wrong. The message names the place and the cause."""


class EntryError(InputError):
    """One arc or node is wrong. A reader swaps `place` for the line that `position` came from."""

    def __init__(self, place: str, cause: str, kind: str, position: int) -> None:
        super().__init__(place, cause, kind, position)
        self.place, self.cause, self.kind, self.position = place, cause, kind, position

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"


class MethodError(InputError):
    """The method is unknown, or cannot handle this problem."""


class TimeLimitError(FlowError, TimeoutError):
    """The time limit was reached before an answer was proved."""


class ProofError(FlowError):
    """The checker rejected a method's evidence, so no answer is given."""
