"""Work that takes longer than a frame, kept out of the window's way."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, Generic, TypeVar

from edps.errors import InputError

T = TypeVar("T")

_parent: "Connection[Any, Any] | None" = None  # set only in a job's own process


class Job(Generic[T]):
    """Runs `work` on a thread or, with `apart`, in a process. The screen looks at `done`.

    Use `apart` for work that computes in Python for long, which would starve the window.
    """

    def __init__(self, work: Callable[[], T], *, apart: bool = False) -> None:
        self.done = False
        self.progress: float | None = None  # 0 to 1, once the work has reported any
        self._outcome: T | Exception = InputError("The work was stopped before it ended.")
        self._process: BaseProcess | None = None
        if apart:
            context = multiprocessing.get_context("spawn")  # a fork would share SDL's state
            receiver, sender = context.Pipe(duplex=False)
            self._process = context.Process(target=_work_apart, args=(work, sender))
            self._process.start()
            sender.close()
            self._thread = threading.Thread(target=self._listen, args=(receiver,), daemon=True)
        else:
            self._thread = threading.Thread(target=self._work_here, args=(work,), daemon=True)
        self._thread.start()

    def result(self) -> T:
        """What the work returned. If it failed, its error is raised here."""
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome

    def wait(self, most_s: float | None = None) -> None:
        self._thread.join(most_s)

    def cancel(self) -> None:
        """Without this, a process finishes its file even after the window has closed."""
        if self._process:
            self._process.terminate()

    def _work_here(self, work: Callable[[], T]) -> None:
        self._outcome, self.done = _attempt(work), True

    def _listen(self, receiver: "Connection[Any, Any]") -> None:
        try:
            with receiver:
                while (message := receiver.recv())[0] == "progress":
                    self.progress = message[1]
                self._outcome = message[1]
        except (EOFError, OSError):
            pass  # the outcome already says that it was stopped
        self.done = True


def report_progress(share: float) -> None:
    """For work that runs `apart`. Elsewhere it does nothing."""
    if _parent:
        _parent.send(("progress", share))


def _attempt(work: Callable[[], T]) -> T | InputError:
    """A failed job becomes a message: it must not take the window down with it."""
    try:
        return work()
    except InputError as error:
        return InputError(str(error))
    except Exception as error:
        return InputError(f"That did not work ({type(error).__name__}: {error}).")


def _work_apart(work: Callable[[], object], sender: "Connection[Any, Any]") -> None:
    global _parent
    _parent = sender
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the window's to handle
    if hasattr(os, "nice"):
        os.nice(5)  # the next drive comes first
    try:
        sender.send(("outcome", _attempt(work)))
    except OSError:
        return  # the window has gone
