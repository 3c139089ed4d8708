"""Which vehicles may drive a link."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import le
from typing import NamedTuple

from routingmo.errors import InputError
from routingmo.model.numbers import amount, settle


class Size(NamedTuple):
    """In metres, and the weight in tonnes."""

    height: float
    width: float
    length: float
    weight: float

    def admitted(self, sizes: Iterable[Size]) -> list[Size]:
        """Those of the `sizes` that are within this one, taken as a limit."""
        return [size for size in sizes if all(map(le, size, self))]

    def least(self, other: Size) -> Size:
        """The smaller of this and the `other` in each measure."""
        return self if other == self else Size(*map(min, self, other))


UNLIMITED = Size(math.inf, math.inf, math.inf, math.inf)


@dataclass(frozen=True, slots=True, kw_only=True)
class Restriction:
    """A link is closed to all but the types named in `vehicles`, if that is given, and to those beyond its limits.

    `height`, `width` and `length` are in metres, and `weight` is in tonnes.
    """

    vehicles: Sequence[str] | None = None
    height: float = math.inf
    width: float = math.inf
    length: float = math.inf
    weight: float = math.inf

    def __post_init__(self) -> None:
        settle(self, vehicles=type_names(self.vehicles))
        for name in Size._fields:
            settle(self, **{name: amount(getattr(self, name), f"a limit on {name}", may_be_infinite=True)})

    def admits(self, name: str, size: Size) -> bool:
        """Whether the vehicle type of this `name` and `size` may pass."""
        is_named = self.vehicles is None or name in self.vehicles
        return is_named and all(its <= getattr(self, measure) for measure, its in zip(Size._fields, size, strict=True))


def type_names(given: object) -> tuple[str, ...] | None:
    """One name or a list of them. None stands for all types."""
    names = (given,) if isinstance(given, str) else given
    if names is None:
        return None
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(f"vehicles are given by the names of their types, not as {given!r}")
    return tuple(dict.fromkeys(names))
