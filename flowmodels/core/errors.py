"""The one family of exceptions."""


class FlowError(Exception):
    """The base of every error that flowmodels raises on purpose.

    An infeasible or unbounded problem is not an error. It gives a `Result` with that status.

    Examples
    --------
    >>> import flowmodels as fm
    >>> issubclass(fm.InputError, fm.FlowError)
    True
    """


class InputError(FlowError, ValueError):
    """A file, a network or an argument is wrong. The message names the place and the cause.

    Examples
    --------
    >>> import flowmodels as fm
    >>> try:
    ...     fm.max_flow(fm.Network([("well", "farm", 5)]), "wel", "farm")
    ... except fm.InputError as error:
    ...     print(error)
    the source 'wel' is not in the network; did you mean 'well'?
    """


class EntryError(InputError):
    """One arc or node is wrong. A reader swaps `place` for the line that `position` came from."""

    def __init__(self, place: str, cause: str, kind: str, position: int) -> None:
        super().__init__(place, cause, kind, position)
        self.place, self.cause, self.kind, self.position = place, cause, kind, position

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"


class KeywordError(InputError, TypeError):
    """A function was given a keyword that it does not have."""


class MethodError(InputError):
    """The method is unknown, or cannot handle this problem. The message names the methods that can.

    Examples
    --------
    >>> import flowmodels as fm
    >>> leaky = fm.Network([fm.Arc("s", "t", 10, gain=0.9)])
    >>> try:
    ...     result = fm.max_flow(leaky, method="dinic")
    ... except fm.MethodError:
    ...     result = fm.max_flow(leaky)
    >>> result.value
    9
    """


class TimeLimitError(FlowError, TimeoutError):
    """The time limit was reached before an answer was proved.

    Examples
    --------
    >>> import flowmodels as fm
    >>> try:
    ...     print(fm.max_flow(fm.read("example:pipes"), time_limit=600).value)
    ... except fm.TimeLimitError:
    ...     print("There was no answer after ten minutes.")
    24
    """


class ProofError(FlowError):
    """The checker rejected a method's proof, so no answer is given. This is a bug: please report it.

    Examples
    --------
    It is not an `InputError`, so code that handles bad input does not hide it.

    >>> import flowmodels as fm
    >>> issubclass(fm.ProofError, fm.InputError)
    False
    """
