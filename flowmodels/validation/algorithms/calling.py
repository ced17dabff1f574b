"""Calls an algorithm once and reports what happened. This runs in the algorithm's own process."""

import _thread
import inspect
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from combinatorial.trace import clock_paused
from flowmodels.core.errors import InputError
from flowmodels.core.problem import Problem
from flowmodels.core.text import excerpt
from flowmodels.validation.algorithms.subjects import Algorithm, Declined, Function
from flowmodels.validation.answers.claims import Answer
from flowmodels.validation.answers.reading.objects import claims_in

_MOST_FRAMES = 6
_LEAST_WAIT_SECONDS = 0.01
_OWN_FOLDER = os.path.dirname(__file__)

_loaded: list[Algorithm] = []


class Trouble(NamedTuple):
    """`detail` is a traceback, or what a program printed. Two troubles with one `cause` are the same bug."""

    kind: str
    text: str
    detail: str = ""
    cause: str = ""


class Reply(NamedTuple):
    outcome: Answer | Trouble
    seconds: float = 0.0


class _Overdue(BaseException):
    pass


def load(subject: Function) -> str | None:
    """What went wrong, if anything."""
    try:
        _loaded[:] = [loaded(subject)]
    except InputError as error:
        return str(error)
    except BaseException as error:
        frames = _frames(error)
        where = f" ({os.path.basename(frames[-1].filename)}, line {frames[-1].lineno})" if frames else ""
        return f"loading it raised {_named(error)}{where}"
    return None


def loaded(subject: Function) -> Algorithm:
    algorithm = subject.load()
    try:
        inspect.signature(algorithm, follow_wrapped=False).bind(None, None, None)
    except TypeError:
        raise InputError("it must take the three arguments (network, source, sink)") from None
    except ValueError:
        pass  # A compiled function need not tell its signature.
    return algorithm


def call_loaded(problem: Problem, limit: float) -> Reply:
    """An endless loop in Python is interrupted, which tells where it was and spares a restart."""
    try:
        with _alarm(limit):
            return call(_loaded[0], problem)
    except _Overdue as error:
        return Reply(Trouble("timeout", "no answer within the time limit", _traceback(error)))
    except KeyboardInterrupt as error:
        return Reply(_raised(error))


def call(algorithm: Algorithm, problem: Problem) -> Reply:
    network, started = problem.network, clock_paused.running_time()
    source, sink = (
        problem.names(nodes) if len(nodes) > 1 else next(iter(problem.names(nodes)), None)
        for nodes in (problem.sources, problem.sinks)
    )
    try:
        returned = algorithm(network, source, sink)
        returned = list(returned) if isinstance(returned, Iterator) else returned
    except Declined as refusal:
        return Reply(Trouble("declined", str(refusal)))
    except (KeyboardInterrupt, _Overdue):
        raise
    except BaseException as error:
        return Reply(_raised(error), clock_paused.running_time() - started)
    seconds = clock_paused.running_time() - started
    try:
        if not (answer := Answer(claims_in(returned, problem))).parts:
            raise InputError("it holds no value or flow")
        return Reply(answer, seconds)
    except Exception as error:
        text = f"it returned {excerpt(repr(returned), 80)}, which is not a value or a flow"
        return Reply(Trouble("unreadable", text if returned is None else f"{text}: {error}"), seconds)


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Its clock stands still while our kernels are compiled."""
    deadline, finished = clock_paused.running_time() + seconds, threading.Event()

    def ring(*_: object) -> None:
        if not finished.is_set():
            raise _Overdue

    def interrupt() -> None:
        while (left := deadline - clock_paused.running_time()) > 0:
            if finished.wait(min(max(left, _LEAST_WAIT_SECONDS), threading.TIMEOUT_MAX)):
                return
        if sys.platform == "win32":
            _thread.interrupt_main()
        else:
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)

    signal.signal(signal.SIGINT, ring)
    timer = threading.Thread(target=interrupt)
    timer.start()
    try:
        yield
    finally:
        finished.set()
        timer.join()


def _raised(error: BaseException) -> Trouble:
    return Trouble("exception", f"it raised {_named(error)}", _traceback(error), type(error).__name__)


def _named(error: BaseException) -> str:
    return excerpt(traceback.format_exception_only(error)[-1].strip(), 300)


def _frames(error: BaseException) -> list[traceback.FrameSummary]:
    """The algorithm's own, and the last of them."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [f for f in frames if not f.filename.startswith((_OWN_FOLDER, "<frozen"))]
    return own if len(own) <= _MOST_FRAMES else [*own[:2], *own[2 - _MOST_FRAMES :]]


def _traceback(error: BaseException) -> str:
    lines = (
        f"{os.path.basename(frame.filename)}, line {frame.lineno}, in {frame.name}: {frame.line}".rstrip(": ")
        for frame in _frames(error)
        if frame.lineno
    )
    return "\n".join(dict.fromkeys(lines))
