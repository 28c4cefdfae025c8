"""Names in place of numbers: a user's items, a spec's symbols, and rows of cluster labels."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Names:
    """Translates objects between the numbers 1 to n and their names."""

    def __init__(self, names: Sequence[Hashable], has_blocks: bool) -> None:
        self._names = (None, *names)
        self._has_blocks = has_blocks
        self._numbers: dict[Hashable, int] = {}
        for number, name in enumerate(names, 1):
            if self._numbers.setdefault(name, number) != number:
                raise ValueError(f"the item {reprlib.repr(name)} stands twice; make them differ")

    def named(self, numbered: list[Any]) -> list[Any]:
        if self._has_blocks:
            return [[self._names[number] for number in block] for block in numbered]
        return [self._names[number] for number in numbered]

    def numbered(self, named: Iterable[Any]) -> list[Any]:
        try:
            if self._has_blocks:
                return [[self._numbers[name] for name in block] for block in named]
            return [self._numbers[name] for name in named]
        except KeyError as error:
            raise ValueError(f"{reprlib.repr(error.args[0])} is not among the items") from None


def label_rows(labels: ArrayLike, width: int) -> NDArray[Any]:
    """`labels` as an array of one or two dimensions, with a label for each element."""
    rows = np.asarray(labels)
    if rows.ndim not in (1, 2) or rows.shape[-1] != width:
        raise ValueError(f"the labels have shape {rows.shape}; give ({width},) or (rows, {width})")
    return rows


def label_codes(rows: NDArray[Any]) -> NDArray[np.int64]:
    """Integers that compare as the labels do."""
    if np.can_cast(rows.dtype, np.int64):
        return rows.astype(np.int64)
    if np.any(rows != rows):
        raise ValueError("a label is missing (NaN); give every element a cluster")
    return np.unique(rows, return_inverse=True)[1].reshape(rows.shape).astype(np.int64)
