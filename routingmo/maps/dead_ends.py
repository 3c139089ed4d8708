"""Turning round where a street ends, or only seems to because the map ends."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from routingmo.maps.crossings import Crossings
from routingmo.maps.lanes import Lane, Lanes, TurnKey
from routingmo.maps.layout import Layout
from routingmo.model.network import BANNED, Node

THROUGH_ROADS = ("motorway", "trunk")  # which do not just end, whatever the map says of its bounds

Reversal = tuple[Lane, Lane]
Reached = dict[tuple[int, Node], Lane]  # by link and first node


def reversals_at_ends(crossings: Crossings, layout: Layout) -> Iterator[Reversal]:
    """The reversals where a lane has no way on but back, and no turning circle."""
    is_end = (crossings.can_only_reverse | crossings.are_at(layout.barriers)) & ~crossings.are_at(layout.turning_places)
    return crossings.pairs(crossings.reverses & is_end)


def is_cut_off(lane: Lane, layout: Layout) -> bool:
    """Whether the road goes on where the lane ends."""
    node = lane.nodes[-1]
    return node not in layout.barriers and (node in layout.cut_ends or lane.segment.way.kind in THROUGH_ROADS)


def indispensable(
    reversals: Collection[Reversal], lanes: Lanes, costs: Mapping[TurnKey, float], facilities: Collection[Node]
) -> list[Reversal]:
    """The banned reversals on the way to or from a street that cannot be served without one."""

    def after(lane: Lane) -> Iterator[Lane]:
        return (each for each in lanes.leaving[lane.nodes[-1]] if costs.get(lane.turn_to(each)) != BANNED)

    def before(lane: Lane) -> Iterator[Lane]:
        return (each for each in lanes.arriving[lane.nodes[0]] if costs.get(each.turn_to(lane)) != BANNED)

    outward = _reached((lane for facility in facilities for lane in lanes.leaving[facility]), after)
    homeward = _reached((lane for facility in facilities for lane in lanes.arriving[facility]), before)
    servable = {link for link, _ in outward.keys() & homeward.keys()}
    stranded = [lane for lane in lanes if lane.segment.served and lane.link not in servable]
    ahead = _reached((lane for lane in stranded if _key(lane) not in homeward), after)
    behind = _reached((lane for lane in stranded if _key(lane) not in outward), before)
    return [(lane, back) for lane, back in reversals if _key(lane) in ahead or _key(back) in behind]


def _reached(starts: Iterable[Lane], neighbours: Callable[[Lane], Iterable[Lane]]) -> Reached:
    reached: Reached = {}
    pending = list(starts)
    while pending:
        if _key(lane := pending.pop()) not in reached:
            reached[_key(lane)] = lane
            pending += neighbours(lane)
    return reached


def _key(lane: Lane) -> tuple[int, Node]:
    return lane.link, lane.nodes[0]
