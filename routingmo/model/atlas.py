"""What the links of a problem are on the ground. The search never looks at it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from routingmo.errors import InputError
from routingmo.model.network import Node, Point, node_id
from routingmo.model.numbers import LARGEST, amount, flag, settle


@dataclass(frozen=True, slots=True)
class Street:
    name: str = ""
    metres: float = 0
    shape: Sequence[Point] = ()  # from the link's tail to its head, both included
    roundabout: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(f"a street's name must be text, not {self.name!r}")
        try:
            shape = tuple((float(x), float(y)) for x, y in self.shape)
        except (TypeError, ValueError, OverflowError):
            raise InputError("a street's shape must be a list of [x, y]") from None
        if len(shape) == 1 or not all(abs(x) + abs(y) <= LARGEST for x, y in shape):
            raise InputError("a street's shape must have two points or more, of finite numbers")
        settle(
            self, shape=shape, metres=amount(self.metres, "a length"), roundabout=flag(self.roundabout, "roundabout")
        )


@dataclass(frozen=True, kw_only=True)
class Atlas:
    streets: Sequence[Street] = ()  # one for each link
    left_out: Sequence[Street] = ()  # were to be served, and cannot be legally
    stop_names: Sequence[tuple[Node, str]] = ()  # of nodes that are known by another id
    geographic: bool = True  # points are longitude and latitude, not metres on a plane
    timed: bool = True  # costs are seconds
    attribution: str = ""
    options: Mapping[str, Any] = field(default_factory=dict, compare=False)  # that read the same problem again

    def __post_init__(self) -> None:
        if not isinstance(self.attribution, str) or not isinstance(self.left_out, list | tuple):
            raise InputError("an atlas has a text as its attribution, and a list of the streets left out")
        settle(self, streets=tuple(self.streets), left_out=tuple(self.left_out), stop_names=_named(self.stop_names))
        settle(self, geographic=flag(self.geographic, "geographic"), timed=flag(self.timed, "timed"))


def _named(pairs: Any) -> tuple[tuple[Node, str], ...]:
    if not isinstance(pairs, list | tuple) or not all(
        isinstance(pair, list | tuple) and len(pair) == 2 and isinstance(pair[1], str) for pair in pairs
    ):
        raise InputError("the names of stops must be a list of [node, name]")
    return tuple((node_id(node), name) for node, name in pairs)
