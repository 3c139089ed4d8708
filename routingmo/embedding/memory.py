"""The caller's memory, which arrives as addresses, and the objects behind its handles."""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from itertools import count as counting
from typing import Any, NamedTuple, TypeVar

Item = TypeVar("Item")

# A handle is a number that is never used again, so one that was freed or made up is refused rather than followed.
_objects: dict[int, object] = {}
_handles = counting(0x1000, 16)


class BadArgumentError(Exception):
    pass


class ShortBufferError(Exception):
    pass


class Buffer(NamedTuple):
    address: int
    room: int
    count_at: int

    def fill(self, kind: Any, items: Sequence[Any]) -> None:
        if self.room < 0 or (self.room and not self.address):
            raise BadArgumentError(f"the buffer is NULL, or its room of {self.room} is negative")
        store(self.count_at, len(items))
        if self.address and len(items) > self.room:
            raise ShortBufferError(f"the buffer has room for {self.room}, and {len(items)} are needed")
        if self.address:
            (kind * len(items)).from_address(self.address)[:] = items

    def fill_with_text(self, text: str) -> None:
        self.fill(ctypes.c_char, encoded(text) + b"\0")


class Outlet:
    """Where a new handle goes. It is NULL until the call has succeeded."""

    def __init__(self, address: int) -> None:
        self._slot = ctypes.c_void_p.from_address(required(address, "the place for the new handle"))
        self._slot.value = None

    def give(self, thing: object) -> None:
        _objects[handle := next(_handles)] = thing
        self._slot.value = handle


def behind(handle: int, kind: type[Item], name: str) -> Item:
    if not isinstance(thing := _objects.get(required(handle, f"the {name}")), kind):
        raise BadArgumentError(f"the {name} has been freed, or is another kind of handle")
    return thing


def release(handle: int) -> None:
    _objects.pop(handle, None)


def required(address: int, name: str) -> int:
    if not address:
        raise BadArgumentError(f"{name} is NULL")
    return address


def store(address: int, number: int) -> None:
    if address:
        ctypes.c_int64.from_address(address).value = number


def array(address: int, count: int, kind: Any, name: str = "", default: object = None) -> list[Any]:
    """An array with a `name` must be given."""
    if not 0 <= count < 2**31:
        raise BadArgumentError(f"a count cannot be {count}")
    if count and name:
        required(address, name)
    return list((kind * count).from_address(address)) if address else [default] * count


def item(items: Sequence[Item], index: int, name: str) -> Item:
    if not 0 <= index < len(items):
        raise BadArgumentError(f"there is no {name} {index}: there are {len(items)}, counted from 0")
    return items[index]


def decoded(text: bytes | None, name: str) -> str:
    if text is None:
        raise BadArgumentError(f"{name} is NULL")
    return text.decode("utf-8", "surrogateescape")


def encoded(text: str) -> bytes:
    return text.replace("\0", "?").encode("utf-8", "replace")
