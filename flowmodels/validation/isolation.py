"""A function in a process of its own, where it can hang, crash or fill its memory without harm."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from time import monotonic, sleep
from typing import IO, Any

import psutil

from combinatorial.trace import clock_paused

MEMORY_LIMIT = 2 * 1024**3

_POLL_SECONDS = 0.05
_START = "import sys; sys.path[:] = sys.argv[1:]; from flowmodels.validation.isolation import serve; serve()"


class Lost(Exception):
    """The process gave no reply. `kind` is "timeout", "crash" or "memory"."""

    def __init__(self, kind: str, text: str) -> None:
        super().__init__(text)
        self.kind = kind


class Isolated:
    """A fresh interpreter, so it needs no `fork` and does not run the caller's script again."""

    def __init__(self) -> None:
        # A fixed hash seed makes sets of names iterate alike in every run.
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *(str(entry or os.getcwd()) for entry in sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONHASHSEED": "0"},
            start_new_session=True,
        )
        self._replies: queue.SimpleQueue[tuple[Any] | float | None] = queue.SimpleQueue()
        threading.Thread(target=_relay, args=(self._process.stdout, self._replies), daemon=True).start()

    def call(
        self, function: Callable[..., Any], *arguments: Any, limit: float, memory: float | None = None
    ) -> Any:
        """`function` must be importable, and must not raise. After `Lost`, the process is gone."""
        assert self._process.stdin is not None
        with suppress(OSError, ValueError):
            pickle.dump((function, arguments), self._process.stdin)
            self._process.stdin.flush()
        started = monotonic()
        try:
            while True:
                with suppress(queue.Empty):
                    if (reply := self._replies.get(timeout=_POLL_SECONDS)) is None:
                        break
                    if isinstance(reply, tuple):
                        return reply[0]
                    started += reply
                if self._process.poll() is not None:
                    break
                watch(self._process, started, limit, memory)
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(1)
            raise Lost("crash", f"the process {ending(self._process.returncode)}")
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        assert self._process.stdin is not None
        if not self._process.stdin.closed:
            kill_tree(self._process)
            with suppress(OSError):
                self._process.stdin.close()


def watch(process: "subprocess.Popen[bytes]", started: float, limit: float, memory: float | None) -> None:
    if monotonic() - started > limit:
        raise Lost("timeout", "no answer within the time limit")
    if memory is None:
        return
    used = 0
    for member in _process_tree(process):
        with suppress(psutil.Error):
            used += member.memory_info().rss
    if used > memory:
        raise Lost("memory", f"it took more than {memory / 1024**2:,.0f} MB of memory")


def kill_tree(process: "subprocess.Popen[bytes]") -> None:
    """The process, which leads a session of its own, and whatever it started."""
    for member in _process_tree(process)[1:]:
        with suppress(psutil.Error):
            member.kill()
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


def ending(status: int | None) -> str:
    if status is None:
        return "stopped answering"
    with suppress(ValueError):
        return f"was ended by {signal.Signals(-status).name}"
    return f"ended with exit status {status}"


def _process_tree(process: "subprocess.Popen[bytes]") -> list[Any]:
    with suppress(psutil.Error):
        if process.poll() is None:
            root = psutil.Process(process.pid)
            return [root, *root.children(recursive=True)]
    return []


def _relay(stream: IO[bytes], messages: "queue.SimpleQueue[Any]") -> None:
    """Passes on each message, and then None."""
    with suppress(Exception), stream:
        while True:
            messages.put(pickle.load(stream))
    messages.put(None)


def serve() -> None:
    """The other process. What its functions print goes nowhere, and what they read is empty."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    del sys.argv[1:]
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        _relay(requests, calls)
        # The caller has gone, so an endless loop here must not outlive it.
        os._exit(0)

    def send(message: object) -> None:
        with sending:
            pickle.dump(message, replies)
            replies.flush()

    def report_pauses() -> None:
        """The seconds that go on compiling our kernels, which the caller's time limit does not count."""
        reported = 0.0
        while True:
            sleep(_POLL_SECONDS)
            if (paused := monotonic() - clock_paused.running_time()) > reported + _POLL_SECONDS:
                send(paused - reported)
                reported = paused

    sending = threading.Lock()
    for task in (listen, report_pauses):
        threading.Thread(target=task, daemon=True).start()
    while (call := calls.get()) is not None:
        function, arguments = call
        send((function(*arguments),))
