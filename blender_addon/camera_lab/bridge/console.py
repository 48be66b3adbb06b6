"""Catches what Blender's C code prints, which bypasses sys.stdout."""

import ctypes
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def captured() -> Iterator[Callable[[], str]]:
    """Yields a function that gives the text so far."""

    def text() -> str:
        _flush()
        log.seek(0)
        return re.sub(r"\x1b\[[\d;]*m", "", log.read().decode(errors="replace"))

    _flush()
    with tempfile.TemporaryFile() as log:
        saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
        try:
            for descriptor in saved:
                os.dup2(log.fileno(), descriptor)
            yield text
        finally:
            _flush()
            for descriptor, copy in saved.items():
                os.dup2(copy, descriptor)
                os.close(copy)


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        if stream:
            stream.flush()
    if os.name == "posix":
        ctypes.CDLL(None).fflush(None)
