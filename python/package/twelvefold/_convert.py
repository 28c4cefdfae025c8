"""Set partitions from one encoding to another."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from . import _native
from ._arguments import optional_word
from ._batches import drain

# The encoding of the string that lies behind each form.
_STRINGS = {
    "blocks": "rgs",
    "rgs": "rgs",
    "factoradic": "factoradic",
    "base": "base",
    "eulerian": "factoradic",
}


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
    string, partition = _read(value, from_encoding, radix)
    target = _code(to_encoding, len(string), radix)
    if {from_encoding, to_encoding} != {"factoradic", "eulerian"}:
        string = target.encode(partition)
    return _present(string, to_encoding, target)


def convert_all(
    value: Iterable[Any], from_encoding: str, to_encoding: str, *, radix: int | None = None
) -> Iterator[list[Any]]:
    """As `convert`, but gives every string of the partition, lazily.

    >>> list(convert_all([0, 1, 0], "rgs", "base", radix=2))
    [[0, 1, 0], [1, 0, 1]]
    """
    string, partition = _read(value, from_encoding, radix)
    target = _code(to_encoding, len(string), radix)
    strings = drain(target.strings_of(partition), len(string))
    return (_present(each, to_encoding, target) for each in strings)


def _code(form: str, n: int, radix: int | None) -> _native.Code:
    if form not in _STRINGS:
        raise ValueError(f"unknown encoding {form!r}: choose from {', '.join(_STRINGS)}")
    return _native.Code(_STRINGS[form], n, optional_word("the radix", radix))


def _read(value: Iterable[Any], form: str, radix: int | None) -> tuple[list[int], list[list[int]]]:
    """The string behind `value`, and its partition."""
    if form == "blocks":
        blocks = [list(block) for block in value]
        string = _code(form, sum(map(len, blocks)), radix).encode(blocks)
    else:
        string = _native.from_eulerian(value) if form == "eulerian" else list(value)
    return string, _code(form, len(string), radix).decode(string)


def _present(string: list[int], form: str, code: _native.Code) -> list[Any]:
    if form == "blocks":
        return code.decode(string)
    return _native.to_eulerian(string) if form == "eulerian" else string
