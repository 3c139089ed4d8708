"""Street data as a reader hands it over."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from routingmo.errors import InputError
from routingmo.maps.geometry import look_like_degrees
from routingmo.model.atlas import Origin
from routingmo.model.network import Node, Point
from routingmo.model.restrictions import Size


class SizeLimits(NamedTuple):
    """The largest vehicle that may drive through a way, and the largest that may if it has business there."""

    forward: Size
    backward: Size
    local_forward: Size
    local_backward: Size

    def least(self, other: SizeLimits | None) -> SizeLimits:
        return SizeLimits(*map(Size.least, self, other or self))

    def turned(self) -> SizeLimits:
        return SizeLimits(self.backward, self.forward, self.local_backward, self.local_forward)


@dataclass(slots=True)
class Way:
    """A line through nodes. It meets another only where they share a node."""

    nodes: Sequence[Node]
    name: str = ""
    kind: str = ""  # OpenStreetMap's class of highway
    forward: bool = True
    backward: bool = True
    roundabout: bool = False
    ref: str = ""  # its road number
    destination: str = ""  # what its signs say it leads to
    through_traffic: bool = True  # else it is open only to a crew that serves it
    speed_limit: float | None = None  # km/h
    required: bool | None = None  # None leaves it to the class
    length: float | None = None
    cost: float | None = None
    demand: float | None = None
    frequency: int | None = None  # services a week
    bends: Sequence[Point] = ()  # between the nodes of a way that has only two
    feature: int | str | None = None  # its id in a layer
    other_kinds: Sequence[str] = ()  # of a way that was merged from several; any of them can have it served
    backward_speed_limit: float | None = None  # where it is not `speed_limit`; infinite for no limit
    backward_cost: float | None = None  # where it is not `cost`
    size_limits: SizeLimits | None = None
    tags: Mapping[str, Any] | None = None  # all that the input says of it, where there are rules to match that

    @property
    def kinds(self) -> tuple[str, ...]:
        return (self.kind, *self.other_kinds)


class Restriction(NamedTuple):
    """The last step before a junction, the way through, and the first step after."""

    path: tuple[Node, ...]
    is_only: bool  # after its first step this path is the only one allowed; else it is banned


@dataclass
class Layout:
    ways: list[Way] = field(default_factory=list)
    points: dict[Node, Point] = field(default_factory=dict)  # of all nodes, or of none
    geographic: bool = True  # longitude and latitude, or else metres
    in_metres: bool = True  # False where the unit of the lengths is not known
    joins_ways: bool = False  # ways end for many reasons, so like ones that follow each other are one street
    barriers: set[Node] = field(default_factory=set)
    node_limits: dict[Node, Size] = field(default_factory=dict)  # the largest vehicle that may pass
    turning_places: set[Node] = field(default_factory=set)  # such as turning circles
    cut_ends: set[Node] = field(default_factory=set)  # where a road may go on beyond the map
    restrictions: list[Restriction] = field(default_factory=list)
    ignored: Counter[str] = field(default_factory=Counter)  # by a noun in the singular
    attribution: str = ""
    origin: Origin | None = None

    def closed_to(self, sizes: Collection[Size]) -> set[Node]:
        """The nodes whose limits stop a vehicle of one of these sizes."""
        return {node for node, limit in self.node_limits.items() if len(limit.admitted(sizes)) < len(sizes)}


def require_known_system(layout: Layout) -> None:
    """Check the coordinate system that a file names. One that is not known to be in degrees is taken as metres."""
    if not layout.geographic and look_like_degrees(layout.points.values()):
        raise InputError(
            "the coordinates look like degrees of another system; save the file in WGS 84 (EPSG:4326), or give --crs"
        )
