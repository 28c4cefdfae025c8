"""The `progress` argument of long calls."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Callable, Union

Listener = Callable[[str, int, int], object]
Progress = Union[bool, Listener]

DELAY_SECONDS = 1.0


class _Line:
    """A line on standard error that is rewritten in place. It works in notebooks too."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._stage: tuple[str, float, int] | None = None
        self._length = 0

    def __call__(self, stage: str, done: int, total: int) -> None:
        now = time.monotonic()
        if self._stage is None or self._stage[0] != stage or done < self._stage[2]:
            self._stage = (stage, now, done)
        _, since, done_then = self._stage
        if now - self._began < DELAY_SECONDS:
            return
        text = f"{stage} {done / total:.0%}" if total else f"{stage} {done:,}"
        if done > done_then and now > since:
            rate = (done - done_then) / (now - since)
            text += f", {rate:,.1f}/s" + (f", {(total - done) / rate:,.0f} s left" if total else "")
        self._show(text)

    def clear(self) -> None:
        if self._length:
            self._show("")

    def _show(self, text: str) -> None:
        sys.stderr.write(f"\r{text.ljust(self._length)}\r")
        sys.stderr.flush()
        self._length = len(text)


@contextmanager
def listening(progress: Progress) -> Iterator[Listener | None]:
    """The function that `progress` asks to have called, for the length of one call."""
    if callable(progress) or not progress:
        yield progress if callable(progress) else None
        return
    line = _Line()
    try:
        yield line
    finally:
        line.clear()
