"""Ctrl-C while the main thread is inside the library.

A solve runs on its caller's thread, so that callbacks do, but Python handles a signal only when that thread is back in
Python. It does at once write the signal's number to a "wakeup" socket. A thread of ours listens there and cancels the
solve, whose return lets Python raise KeyboardInterrupt. A large solve may be slow to return, so one without callbacks
gets a thread of its own.
"""

import contextlib
import functools
import os
import queue
import selectors
import signal
import socket
import threading
from collections.abc import Callable, Iterator

_WAIT = 0.02  # seconds


def handles_signals() -> bool:
    return threading.current_thread() is threading.main_thread()


def cancelling(cancel: Callable[[], None]) -> contextlib.AbstractContextManager[None]:
    """Have Ctrl-C call cancel, from another thread. Only for the thread that handles signals."""
    return _listener().cancelling(cancel)


def wait_for(solve: Callable[[], int], cancel: Callable[[], None]) -> int:
    """Run solve on another thread. If a signal's handler raises, cancel it and leave it to end alone."""
    codes: queue.SimpleQueue[int] = queue.SimpleQueue()
    try:
        threading.Thread(target=lambda: codes.put(solve()), name="extragrad-solve", daemon=True).start()
        while True:
            with contextlib.suppress(queue.Empty):  # A signal that lands on another thread does not end a wait.
                return codes.get(timeout=_WAIT)
    except BaseException:
        cancel()
        raise


class _Listener:
    def __init__(self) -> None:
        self._reader, self._writer = socket.socketpair()
        self._reader.setblocking(False)
        self._writer.setblocking(False)
        self._lock = threading.Lock()
        self._cancels: list[Callable[[], None]] = []  # Several, if a callback solves too.
        self._displaced = -1  # The wakeup socket of someone else, such as asyncio.
        threading.Thread(target=self._listen, name="extragrad-interrupt", daemon=True).start()

    def _listen(self) -> None:
        selector = selectors.DefaultSelector()
        selector.register(self._reader, selectors.EVENT_READ)
        while True:
            selector.select()
            self._drain()

    def _drain(self) -> None:
        with self._lock, contextlib.suppress(OSError):
            numbers = self._reader.recv(4096)
            if signal.SIGINT in numbers:
                for cancel in self._cancels.copy():
                    cancel()
            if self._displaced >= 0:
                os.write(self._displaced, numbers)

    @contextlib.contextmanager
    def cancelling(self, cancel: Callable[[], None]) -> Iterator[None]:
        ours = self._writer.fileno()
        self._cancels.append(cancel)
        before = signal.set_wakeup_fd(ours, warn_on_full_buffer=False)
        try:
            if before != ours:
                self._displaced = before
            yield
        finally:
            signal.set_wakeup_fd(before)
            self._drain()  # A signal left in the socket would cancel the next solve.
            self._cancels.remove(cancel)


_listener = functools.cache(_Listener)
