"""Long sequences of small records, stored as an array for each field. A city has a million of them."""

from __future__ import annotations

import dataclasses
import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, ClassVar, Self, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

Row = TypeVar("Row")
ROWS_AT_ONCE = 4096


class TupleView(Sequence[Row]):
    """Behaves as a tuple, and makes its items when they are asked for. Slices and sums are real tuples."""

    def item(self, index: int) -> Row:
        """The item at a valid index from 0."""
        raise NotImplementedError

    def _items(self, start: int, stop: int) -> Iterable[Row]:
        return map(self.item, range(start, stop))

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Row, ...]: ...
    def __getitem__(self, index: int | slice) -> Row | tuple[Row, ...]:
        found = range(len(self))[index]
        if isinstance(found, int):
            return self.item(found)
        return tuple(self._items(found.start, found.stop) if found and found.step == 1 else map(self.item, found))

    def __iter__(self) -> Iterator[Row]:
        for start in range(0, len(self), ROWS_AT_ONCE):
            yield from self._items(start, min(start + ROWS_AT_ONCE, len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple | TupleView):
            return NotImplemented
        return self is other or (len(self) == len(other) and all(map(operator.eq, self, other)))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __add__(self, other: tuple[Any, ...] | TupleView[Any]) -> tuple[Any, ...]:
        return (*self, *other) if isinstance(other, tuple | TupleView) else NotImplemented

    def __radd__(self, other: tuple[Any, ...] | list[Any]) -> Any:
        """A list can be extended by a tuple, and `+=` comes here first if it does not decline."""
        return (*other, *self) if isinstance(other, tuple) else NotImplemented

    def __mul__(self, times: int) -> tuple[Row, ...]:
        return tuple(self) * times

    __rmul__ = __mul__

    def __repr__(self) -> str:
        return repr(tuple(self))


class Rows(TupleView[Row]):
    """Instances of the frozen dataclass `kind`. Each of its fields is an attribute that holds a column."""

    kind: ClassVar[Any]
    dtypes: ClassVar[tuple[Any, ...]]  # by field; or a class of TupleView whose `of` makes the column

    def __init__(self, *columns: Any) -> None:
        """The values must be as `kind` would leave them after its checks."""
        self._columns = list(map(_column, columns, self.dtypes))
        vars(self).update(zip(_slots(self.kind), self._columns, strict=True))

    @classmethod
    def of(cls, rows: Iterable[Row]) -> Self:
        if isinstance(rows, cls):
            return rows
        rows = list(rows)
        return cls(*(list(map(operator.attrgetter(name), rows)) for name in _slots(cls.kind)))

    def __len__(self) -> int:
        return len(self._columns[0])

    def item(self, index: int) -> Row:
        row: Row = object.__new__(self.kind)
        for store, column in zip(_slots(self.kind).values(), self._columns, strict=False):
            store(row, column.item(index))
        return row

    def _items(self, start: int, stop: int) -> list[Row]:
        rows = [object.__new__(self.kind) for _ in range(start, stop)]
        for store, column in zip(_slots(self.kind).values(), self._columns, strict=True):
            part = column[start:stop]
            for _ in map(store, rows, part if isinstance(part, tuple) else part.tolist()):
                pass
        return rows


@cache
def _slots(kind: Any) -> dict[str, Any]:
    """What stores each field, past the checks and the freezing."""
    return {field.name: getattr(kind, field.name).__set__ for field in dataclasses.fields(kind)}


def _column(values: Any, dtype: Any) -> NDArray[Any] | TupleView[Any]:
    if hasattr(dtype, "of"):
        view: TupleView[Any] = dtype.of(values)
        return view
    try:
        column = np.asarray(values, dtype=dtype)
    except OverflowError:  # an index that the owner of the rows will refuse
        column = np.asarray(values, dtype=object)
    column.flags.writeable = False
    return column
