"""Set partitions from one encoding to another."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from . import _native
from ._arguments import optional_word
from ._batches import drain


def convert(
    value: Iterable[Any], from_encoding: str, to_encoding: str, *, radix: int | None = None
) -> list[Any]:
    """Re-encodes a set partition: `blocks`, `rgs`, `factoradic`, `base` or `eulerian`.

    Between `factoradic` and `eulerian`, strings match one to one. Any other conversion gives the
    partition's canonical string. Digits stay below `radix`, by default the number of elements.

    >>> convert([[1, 4], [2, 3], [5]], "blocks", "rgs")
    [0, 1, 1, 0, 2]
    >>> convert([0, 0, 0, 3, 3], "factoradic", "eulerian")
    [2, 1, 5, 4, 3]
    """
    return _native.convert(value, from_encoding, to_encoding, optional_word("the radix", radix))


def convert_all(
    value: Iterable[Any], from_encoding: str, to_encoding: str, *, radix: int | None = None
) -> Iterator[list[Any]]:
    """As `convert`, but gives every string of the partition, lazily.

    >>> list(convert_all([0, 1, 0], "rgs", "base", radix=2))
    [[0, 1, 0], [1, 0, 1]]
    """
    bound = optional_word("the radix", radix)
    return drain(*_native.convert_all(value, from_encoding, to_encoding, bound))
