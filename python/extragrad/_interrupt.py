"""Ctrl-C while the main thread is inside the library.

A solve runs on its caller's thread, so that callbacks do, but Python handles a signal only when that thread is back in
Python. It does at once write the signal's number to a "wakeup" socket. A thread of ours listens there and cancels the
solve, whose return lets Python raise KeyboardInterrupt.
"""

import contextlib
import functools
import os
import selectors
import signal
import socket
import threading
from collections.abc import Callable, Iterator


def handles_signals() -> bool:
    return threading.current_thread() is threading.main_thread()


def cancelling(cancel: Callable[[], None]) -> contextlib.AbstractContextManager[None]:
    """Have Ctrl-C call cancel, from another thread."""
    return _listener().cancelling(cancel) if handles_signals() else contextlib.nullcontext()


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
