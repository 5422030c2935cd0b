"""The C library, as extragrad.h declares it."""

import ctypes
import functools
import os
import sys
from ctypes import c_char_p, c_double, c_int, c_size_t, c_ssize_t, c_void_p
from pathlib import Path
from typing import Any

ANSWERED, BAD_INPUT, NO_FILE, ABORTED, INTERNAL_ERROR = range(5)


class Call(ctypes.Structure):
    """An extragrad_call."""

    _fields_ = (
        ("output", c_size_t),
        ("output_size", c_size_t),
        ("input", c_size_t),
        ("input_size", c_size_t),
        ("scalars", ctypes.POINTER(c_double)),
        ("user", c_void_p),
    )


Function = ctypes.CFUNCTYPE(c_int, c_void_p)

_NAMED = (c_size_t, c_char_p)
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "new": (c_size_t, c_char_p),
    "free": (None, c_size_t),
    "set_text": (None, *_NAMED, c_char_p),
    "set_number": (None, *_NAMED, c_double),
    "set_function": (None, *_NAMED, Function, c_void_p),
    "set_vector": (None, *_NAMED, c_void_p, c_size_t),
    "set_dense": (None, *_NAMED, c_void_p, c_size_t, c_size_t, c_int),
    "set_sparse": (None, *_NAMED, c_void_p, c_size_t, c_size_t, c_void_p, c_void_p, c_size_t),
    "solve": (c_int, c_size_t),
    "cancel": (None, c_size_t),
    "text": (c_char_p, *_NAMED),
    "numbers": (c_ssize_t, *_NAMED, c_void_p, c_size_t),
}

_loaded_by: int | None = None


def library() -> ctypes.CDLL:
    """Load the library on first use, so that a process that has only imported the package may still fork."""
    global _loaded_by
    if _loaded_by is None:
        _loaded_by = os.getpid()
    elif _loaded_by != os.getpid():
        raise RuntimeError(
            "extragrad cannot run in a process that was forked after its first use, because the library's threads "
            'do not survive a fork; start processes with multiprocessing.get_context("spawn"), or use threads'
        )
    return _load()


@functools.cache
def _load() -> ctypes.CDLL:
    suffix = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
    path = Path(__file__).with_name("libextragrad" + suffix)
    if not path.exists():
        raise ImportError(f"{path} is missing; build it with 'pip install .' or 'pip install -e .' in the clone")
    loaded = ctypes.CDLL(str(path))  # A CDLL releases the GIL during each call.
    for name, (returned, *arguments) in _SIGNATURES.items():
        function = getattr(loaded, "extragrad_" + name)
        function.restype, function.argtypes = returned, arguments
    return loaded
