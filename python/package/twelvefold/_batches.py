"""How many objects cross from the native module at a time."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from . import _native

NUMBERS_PER_BATCH = 1 << 16


def rows_per_batch(width: int) -> int:
    return max(1, NUMBERS_PER_BATCH // max(1, width))


def batch_sizes(width: int) -> Iterator[int]:
    """Sizes that start small, so that a loop which stops early has wasted little."""
    size, most = 1, rows_per_batch(width)
    while True:
        yield size
        size = min(4 * size, most)


def drain(stream: _native.Stream, width: int) -> Iterator[list[Any]]:
    """The objects of `stream`, which hold up to `width` numbers each."""
    sizes = batch_sizes(width)
    while batch := stream.take(next(sizes)):
        yield from batch
