"""A progress bar on a terminal, and a line for each tenth in a log."""

import os
import time

_WIDTH = 24


class Progress:
    def __init__(self, total: int, *, quiet: bool) -> None:
        self._total, self._done, self._start = total, 0, time.monotonic()
        # Its own descriptor, since standard error is captured while Blender renders.
        self._descriptor = None if quiet or total < 2 else os.dup(2)

    def advance(self) -> None:
        self._done += 1
        if self._descriptor is None:
            return
        done, total = self._done, self._total
        left = round((time.monotonic() - self._start) * (total - done) / done)
        line = f"[{'#' * (_WIDTH * done // total):<{_WIDTH}}] {done}/{total}, {left // 60}:{left % 60:02d} left "
        if os.isatty(self._descriptor):
            os.write(self._descriptor, f"\r{line}".encode())
        elif 10 * done // total > 10 * (done - 1) // total:
            os.write(self._descriptor, f"{line}\n".encode())

    def close(self) -> None:
        if self._descriptor is not None:
            if self._done and os.isatty(self._descriptor):
                os.write(self._descriptor, b"\n")
            os.close(self._descriptor)
