"""A lazy slice of a family."""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

from numpy.typing import NDArray

from ._arguments import Pick, brief
from ._batches import batch_sizes, drain
from ._progress import Progress, listening

if TYPE_CHECKING:
    from ._family import Family


class Slice:
    """The objects of a family at a range of ranks, as `family[a:b:c]` gives them.

    It behaves like `range` too, and makes no object until one is asked for.

    >>> import twelvefold
    >>> last = twelvefold.family("permutation", n=30)[-1000:]
    >>> last.count, last[-1][:3], last.array().shape
    (1000, [30, 29, 28], (1000, 30))
    """

    def __init__(self, family: Family, ranks: range) -> None:
        self._family = family
        self._ranks = ranks

    @property
    def family(self) -> Family:
        """The family that this is a slice of."""
        return self._family

    @property
    def ranks(self) -> range:
        """The ranks of the objects in that family."""
        return self._ranks

    @property
    def count(self) -> int:
        """The exact number of objects. Unlike `len`, it has no upper limit."""
        return self._ranks.index(self._ranks[-1]) + 1 if self._ranks else 0

    def index(self, member: Iterable[Any]) -> int:
        """The position of an object in this slice. One that is not in it is a `ValueError`."""
        rank = self._family.rank(member)
        if rank not in self._ranks:
            raise ValueError(f"the object has rank {brief(rank)}, which is not in {self!r}")
        return self._ranks.index(rank)

    def array(self, *, progress: Progress = False) -> NDArray[Any]:
        """The objects as the rows that the program writes as npy."""
        self._family._require_rows()
        native = self._family._native
        if self._ranks.step == -1:
            return self[::-1].array(progress=progress)[::-1]
        with listening(progress) as listener:
            if self._ranks.step == 1 and self._ranks:
                return native.array(Pick(self.count, self._ranks.start), listener)
            rows = native.empty_array(self.count)
            for position, rank in enumerate(self._ranks):
                rows[position] = native.array(Pick(1, rank), None)[0]
                if listener:
                    listener("unranking", position + 1, len(rows))
            return rows

    @overload
    def __getitem__(self, key: SupportsIndex) -> list[Any]: ...
    @overload
    def __getitem__(self, key: slice) -> Slice: ...
    def __getitem__(self, key: SupportsIndex | slice) -> list[Any] | Slice:
        if isinstance(key, slice):
            return Slice(self._family, self._ranks[key])
        position = operator.index(key)
        if not -self.count <= position < self.count:
            count = brief(self.count)
            raise IndexError(f"index {brief(position)} is out of range for a slice of {count}")
        return self._family.unrank(self._ranks[position])

    def __iter__(self) -> Iterator[list[Any]]:
        family, rest = self._family, self._ranks
        if rest and rest.step == 1:
            stream = family._native.stream(Pick(self.count, rest.start))
            yield from family._named(drain(stream, family.width))
            return
        sizes = batch_sizes(family.width)
        while rest:
            size = next(sizes)
            ranks, rest = rest[:size], rest[size:]
            if ranks.step == -1:
                forward = family._native.objects(Pick(len(ranks), ranks[-1]), None)
                yield from family._named(reversed(forward))
            else:
                yield from family.unrank_many(ranks)

    def __reversed__(self) -> Iterator[list[Any]]:
        return iter(self[::-1])

    def __contains__(self, member: Any) -> bool:
        try:
            return self._family.rank(member) in self._ranks
        except (TypeError, ValueError):
            return False

    def __len__(self) -> int:
        if self.count > sys.maxsize:
            raise OverflowError(f"{brief(self.count)} objects are too many for len; use .count")
        return self.count

    def __bool__(self) -> bool:
        return bool(self._ranks)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Slice):
            return NotImplemented
        return self._family == other._family and self._ranks == other._ranks

    def __hash__(self) -> int:
        return hash((self._family, self._ranks))

    def __repr__(self) -> str:
        ranks = self._ranks or range(0)
        # As an index, a stop below 0 would count from the end.
        bounds = [brief(ranks.start), brief(ranks.stop) if ranks.stop >= 0 else ""]
        step = [brief(ranks.step)] if ranks.step != 1 else []
        return f"{self._family!r}[{':'.join(bounds + step)}]"
