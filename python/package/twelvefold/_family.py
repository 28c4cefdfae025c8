"""A family of objects, which behaves like `range`."""

from __future__ import annotations

import functools
import json
import operator
import reprlib
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, SupportsIndex, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Spec, optional_word, pick_samples, resources, spec_text, word
from ._batches import rows_per_batch
from ._labels import Names, label_codes, label_rows
from ._progress import Progress, listening
from ._slice import Slice


class Family:
    """A finite set of objects in a fixed order. `twelvefold.family` is another name for it.

    An object is a list, and a partition is a list of lists. Ranks start at 0 and elements at 1.

    >>> partitions = Family("set-partition", n=5, k=3)
    >>> partitions.count
    25
    >>> partitions[16]
    [[1, 3, 4], [2], [5]]
    >>> partitions.index([{5}, {2}, {1, 3, 4}])
    16

    The parameters are the program's flags. One that the family does not take is a `ValueError`.
    No table is built until a call needs it; then it is kept. Threads may share a family.

    Args:
        name: One of `twelvefold.families()`.
        n: The number of elements or symbols, or the integer to split.
        k: The number of blocks, parts or chosen elements, or the length of a sequence.
        max_k: The most blocks, parts or distinct digits.
        min_size: The fewest elements in a block.
        max_size: The most elements in a block.
        sizes: The sizes of the blocks.
        balanced: Whether the sizes of the `k` blocks differ by at most one.
        weak: Whether the `k` parts of a composition may be 0.
        counts: How often each element stands in a permutation.
        symbols: The number of distinct symbols in a sequence.
        radix: The bound that the digits of a factoradic stay below.
        spec: The tree of a nested family: a mapping, or the path of a JSON file.
        order: The order, by name. Each family has a default.
        engine: How partitions are ranked and unranked. It never changes a result.
        items: Distinct hashable values in place of 1 to n; `n` may then be left out.
            `range(n)` counts elements from 0. Arrays hold numbers all the same.
        threads: The threads that a call may use; by default, every CPU available.
        max_memory: The bytes that a call may use; by default, most of those available.
    """

    def __init__(
        self,
        name: str,
        *,
        n: int | None = None,
        k: int | None = None,
        max_k: int | None = None,
        min_size: int | None = None,
        max_size: int | None = None,
        sizes: Iterable[int] | None = None,
        balanced: bool = False,
        weak: bool = False,
        counts: Iterable[int] | None = None,
        symbols: int | None = None,
        radix: int | None = None,
        spec: Spec | None = None,
        order: str | None = None,
        engine: str | None = None,
        items: Iterable[Hashable] | None = None,
        threads: int | None = None,
        max_memory: int | None = None,
    ) -> None:
        self._items = None if items is None else tuple(items)
        if n is None and self._items is not None and counts is None and spec is None:
            n = len(self._items)
        numbers = dict(n=n, k=k, max_k=max_k, min_size=min_size, max_size=max_size)
        numbers.update(symbols=symbols, radix=radix)
        given: dict[str, Any] = {key: optional_word(key, value) for key, value in numbers.items()}
        if sizes is not None:
            given["sizes"] = tuple(sorted(word("a size", size) for size in sizes))
        if counts is not None:
            given["counts"] = tuple(word("a count", count) for count in counts)
        if spec is not None:
            given["spec"] = spec_text(spec)
        given.update(balanced=bool(balanced) or None, weak=bool(weak) or None)
        self._name = name
        self._given = {key: value for key, value in given.items() if value is not None}
        self._tuning = dict(engine=engine, threads=threads, max_memory=max_memory)
        choices = {key: value for key, value in [("order", order), ("engine", engine)] if value}
        self._native = _native.Family(name, self._given | choices, resources(threads, max_memory))
        self._names = self._find_names()

    def _find_names(self) -> Names | None:
        if self._items is None:
            symbols = self._native.symbols
            return None if symbols is None else Names(symbols, has_blocks=False)
        elements = self._native.elements
        if elements is None:
            raise ValueError(f"items do not apply to {self._name}, which has no elements to name")
        if elements != len(self._items):
            raise ValueError(f"there are {len(self._items)} items; give {elements}, one an element")
        return Names(self._items, self._native.has_blocks)

    @property
    def name(self) -> str:
        """The name, such as `set-partition`."""
        return self._name

    @property
    def order(self) -> str:
        """The name of the order."""
        return self._native.order

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters that were given, such as `{"n": 5, "k": 3}`."""
        spec = {"spec": json.loads(self._given["spec"])} if "spec" in self._given else {}
        return self._given | spec

    @property
    def items(self) -> tuple[Hashable, ...] | None:
        """The values that stand for the elements, if any were given."""
        return self._items

    @property
    def width(self) -> int:
        """The length of a row in an array."""
        return self._native.width

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of an array: the smallest unsigned one that fits."""
        return self._native.dtype

    @functools.cached_property
    def count(self) -> int:
        """The exact number of objects. Unlike `len`, it has no upper limit."""
        return self._native.count()

    def unrank(self, rank: SupportsIndex, *, progress: Progress = False) -> list[Any]:
        """The object at `rank`. One that is negative or too large is an `IndexError`."""
        return self.unrank_many([rank], progress=progress)[0]

    def unrank_many(
        self, ranks: Iterable[SupportsIndex], *, progress: Progress = False
    ) -> list[list[Any]]:
        """The objects at `ranks`, in that order, made across threads."""
        with listening(progress) as listener:
            return list(self._named(self._native.unrank(list(ranks), listener)))

    def rank(self, member: Iterable[Any], *, progress: Progress = False) -> int:
        """The rank of an object. One that is not in the family is a `ValueError`.

        Where order means nothing, as within a block, any order will do. Without `items`, text
        such as `"1 3 4/2/5"` is read as the program reads it.
        """
        return self.rank_many([member], progress=progress)[0]

    def rank_many(
        self, members: Iterable[Iterable[Any]], *, progress: Progress = False
    ) -> list[int]:
        """The ranks of `members`, in that order, found across threads."""
        with listening(progress) as listener:
            return self._native.rank(map(self._numbered, members), listener)

    def index(self, member: Iterable[Any]) -> int:
        """The same as `rank`."""
        return self.rank(member)

    def rank_labels(self, labels: ArrayLike, *, progress: Progress = False) -> Any:
        """The rank of a clustering, or a list of the ranks of a two-dimensional array's rows.

        Labels may be any numbers or strings. An ordered partition's blocks follow ascending label.

        >>> Family("set-partition", n=5, k=3).rank_labels([7, 2, 7, 7, 4])
        16
        """
        if not self._native.has_blocks:
            raise ValueError(f"cluster labels do not apply to {self._name}; use rank")
        given = label_rows(labels, self.width)
        rows = np.atleast_2d(given)
        ranks: list[int] = []
        batch = 16 * rows_per_batch(self.width)
        with listening(progress) as listener:
            for start in range(0, len(rows), batch):
                codes = label_codes(rows[start : start + batch])
                ranks += self._native.rank_labels(codes, listener if len(rows) <= batch else None)
                if listener and len(rows) > batch:
                    listener("ranking", len(ranks), len(rows))
        return ranks if given.ndim == 2 else ranks[0]

    def sample(
        self,
        count: SupportsIndex | None = None,
        *,
        seed: SupportsIndex | None = None,
        distinct: bool = False,
        method: str = "direct",
        shard: tuple[int, int] | None = None,
        skip: SupportsIndex = 0,
        progress: Progress = False,
    ) -> list[Any]:
        """One exactly uniform object, or with `count` a list of them.

        A seed gives the same objects as in the program, on any threads and in every release.

        Args:
            count: The number of samples, in all shards together.
            seed: 0 to 2**64 - 1. By default a fresh one, which the `twelvefold` logger is told.
            distinct: Whether to draw without replacement, also across shards.
            method: `direct`, or `unrank` to unrank a uniform rank.
            shard: `(i, n)` keeps part `i` of `n`, counted from 0.
            skip: The number of samples to leave out at the front of the shard.
            progress: `True` for a line on standard error, or a function of `(stage, done, total)`.
        """
        if count is None and (shard is not None or skip != 0):
            raise ValueError("shard and skip need a count; give that of the whole run")
        pick = pick_samples(1 if count is None else count, seed, method, distinct, shard, skip)
        with listening(progress) as listener:
            samples = list(self._named(self._native.objects(pick, listener)))
        return samples[0] if count is None else samples

    def sample_array(
        self,
        count: SupportsIndex,
        *,
        seed: SupportsIndex | None = None,
        distinct: bool = False,
        method: str = "direct",
        shard: tuple[int, int] | None = None,
        skip: SupportsIndex = 0,
        progress: Progress = False,
    ) -> NDArray[Any]:
        """The objects of `sample` as the rows that the program writes as npy.

        A partition's row has each element's block, from 0. The type is the smallest unsigned one
        that fits, so convert the array before arithmetic.
        """
        self._require_rows()
        pick = pick_samples(count, seed, method, distinct, shard, skip)
        with listening(progress) as listener:
            return self._native.array(pick, listener)

    def array(self, *, progress: Progress = False) -> NDArray[Any]:
        """Every object as a row. For a range, slice first: `family[a:b].array()`."""
        return self[:].array(progress=progress)

    @overload
    def __getitem__(self, key: SupportsIndex) -> list[Any]: ...
    @overload
    def __getitem__(self, key: slice) -> Slice: ...
    def __getitem__(self, key: SupportsIndex | slice) -> list[Any] | Slice:
        if isinstance(key, slice):
            return Slice(self, range(self.count)[key])
        rank = operator.index(key)
        return self.unrank(rank + self.count if rank < 0 and -rank <= self.count else rank)

    def __iter__(self) -> Iterator[list[Any]]:
        return iter(self[:])

    def __reversed__(self) -> Iterator[list[Any]]:
        return iter(self[::-1])

    def __contains__(self, member: Any) -> bool:
        try:
            return self._native.contains(self._numbered(member))
        except (TypeError, ValueError):
            return False

    def __len__(self) -> int:
        return len(self[:])

    def __bool__(self) -> bool:
        return not self._native.is_empty

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Family) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        shown = [repr(self._name), *(f"{key}={value!r}" for key, value in self.parameters.items())]
        shown.append(f"order={self.order!r}")
        if self._items is not None:
            shown.append(f"items={reprlib.repr(self._items)}")
        return f"twelvefold.family({', '.join(shown)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(Family, **self._keywords(), items=self._items), (self._name,)

    def _keywords(self) -> dict[str, Any]:
        """What it takes to make this family again, besides its name and items."""
        return self.parameters | self._tuning | dict(order=self.order)

    def _key(self) -> Hashable:
        return self._name, self.order, tuple(self._given.items()), self._items

    def _require_rows(self) -> None:
        if self._native.symbols is not None:
            raise ValueError("a nested family has no array form; take its objects as lists")

    def _named(self, members: Iterable[list[Any]]) -> Iterable[list[Any]]:
        return members if self._names is None else map(self._names.named, members)

    def _numbered(self, member: Iterable[Any]) -> Iterable[Any]:
        is_text = isinstance(member, str) and self._items is None
        return member if self._names is None or is_text else self._names.numbered(member)
