"""Ways, cut and joined into the streets that run from one junction to the next."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from routingmo.errors import InputError
from routingmo.maps import geometry
from routingmo.maps.layout import Layout, Way
from routingmo.maps.options import MapOptions
from routingmo.maps.rulebook import Rulebook
from routingmo.maps.rules import NO_TERMS, Terms
from routingmo.model.network import Node, Point
from routingmo.model.notices import notify
from routingmo.model.restrictions import UNLIMITED, Size

# km/h, as a working vehicle makes on average.
SPEEDS = {
    "motorway": 80,
    "trunk": 60,
    "primary": 45,
    "secondary": 40,
    "tertiary": 35,
    "unclassified": 30,
    "residential": 25,
    "living_street": 10,
    "service": 15,
}
OTHER_SPEED = 25  # km/h on any other class of road
WALKING_SPEED = 5  # km/h
SERVING_SPEED = 10  # km/h
SERVING_SPEED_ON_FOOT = 3  # km/h
SHARE_OF_LIMIT = 0.9  # of a road's speed limit, which a vehicle makes on average
_ADDITIVE = ("metres", "driving", "serving", "demand", "driving_back", "serving_back")


@dataclass(slots=True)
class Segment:
    """A street between two junctions. It may always be driven from its first node to its last."""

    nodes: list[Node]
    shape: list[Point]
    way: Way
    two_way: bool
    served: bool
    metres: float
    driving: float
    serving: float
    demand: float
    driving_back: float  # from its last node to its first
    serving_back: float
    surcharge: float = 0  # for going from its first node to its last, which its turns bear
    is_duplicate: bool = False  # of a two-way segment, for its cheaper direction
    limit: Size = UNLIMITED  # on the size of a vehicle
    limit_back: Size = UNLIMITED
    terms: Terms = NO_TERMS

    @property
    def frequency(self) -> int | None:
        return self.way.frequency if self.terms.frequency is None else self.terms.frequency

    def limited(self, limit: Size) -> Segment:
        return replace(self, limit=self.limit.least(limit), limit_back=self.limit_back.least(limit))

    def turned(self) -> Segment:
        return replace(
            self,
            nodes=self.nodes[::-1],
            shape=self.shape[::-1],
            driving=self.driving_back,
            serving=self.serving_back,
            driving_back=self.driving,
            serving_back=self.serving,
            limit=self.limit_back,
            limit_back=self.limit,
        )


def is_timed(layout: Layout, options: MapOptions) -> bool:
    has_costs = any(way.cost is not None for way in layout.ways)
    return not has_costs and (layout.in_metres or options.speed is not None or options.serving_speed is not None)


def segments_of(
    layout: Layout, options: MapOptions, stops: Collection[Node] = (), rulebook: Rulebook | None = None
) -> list[Segment]:
    """Cut and join the ways, in order. Segments also end at `stops`, at barriers, and where a restriction applies."""
    fixed = {*stops, *layout.barriers, *(node for path, _ in layout.restrictions for node in (path[1], path[-2]))}
    fixed |= layout.closed_to(options.cut_for or ())
    uses = Counter(node for way in layout.ways for node in way.nodes)
    ends, timed = fixed | {node for node, count in uses.items() if count > 1}, is_timed(layout, options)
    segments = [piece for way in layout.ways for piece in _pieces(way, ends, layout, options, timed)]
    if options.rules:
        segments = _under_rules(segments, rulebook or Rulebook(options.rules))
    _keep_to_area(segments, layout, options)
    segments = [segment for segment in segments if segment.served or segment.way.through_traffic]
    _set_limits(segments)
    return _joined(segments, fixed, options.cut_for or ()) if layout.joins_ways else segments


def _under_rules(segments: list[Segment], rulebook: Rulebook) -> list[Segment]:
    """The segments that the rules leave open, with their terms."""
    middles = [geometry.middle(each.shape) for each in segments if each.shape]
    terms = rulebook.terms_of_streets([each.way for each in segments], middles, [each.metres for each in segments])
    rulebook.serves_in_vain = all(each.served for each, its in zip(segments, terms, strict=True) if its.serve)
    for segment, its in zip(segments, terms, strict=True):
        segment.terms, segment.served = its, its.serves(segment.served)
        if its.demand_per_km is not None:
            segment.demand = its.demand_per_km * segment.metres / 1000
    return [segment for segment in segments if not segment.terms.closed]


def _set_limits(segments: list[Segment]) -> None:
    """A vehicle has business in the streets that are served."""
    for segment in segments:
        if limits := segment.way.size_limits:
            limits = limits if segment.way.forward else limits.turned()
            segment.limit, segment.limit_back = limits[2:] if segment.served else limits[:2]


def _pieces(way: Way, ends: set[Node], layout: Layout, options: MapOptions, timed: bool) -> Iterator[Segment]:
    runs = list(_runs(way, ends))
    shapes = [[layout.points[node] for node in run] if layout.points else [] for run in runs]
    if way.bends:
        shapes[0][1:1] = way.bends
    lengths = [geometry.length(shape, layout.geographic) for shape in shapes]
    total, served = math.fsum(lengths), is_wanted(way, options)
    for nodes, shape, length in zip(runs, shapes, lengths, strict=True):
        share = length / total if total else 1 / len(runs)
        metres = length if way.length is None else way.length * share
        if timed:
            costs = back = _times(way.kind, way.speed_limit, metres, options)
            if way.backward_speed_limit is not None:
                back = _times(way.kind, way.backward_speed_limit, metres, options)
        else:
            costs = (metres if way.cost is None else way.cost * share,) * 2
            back = costs if way.backward_cost is None else (way.backward_cost * share,) * 2
        demand = options.demand_per_km * metres / 1000 if way.demand is None else way.demand * share
        two_way = (way.forward and way.backward) or (options.on_foot and not layout.joins_ways)
        piece = Segment(nodes, shape, way, two_way, served, metres, *costs, demand, *back)
        yield piece if way.forward else piece.turned()


def _runs(way: Way, ends: set[Node]) -> Iterator[list[Node]]:
    """Cut a way where segments end. A loop is cut in two, which gives it directions."""
    last = len(way.nodes) - 1
    for start, stop in pairwise([0, *(index for index in range(1, last) if way.nodes[index] in ends), last]):
        is_loop = way.nodes[start] == way.nodes[stop] and stop > start + 1
        for first, final in pairwise([start, (start + stop) // 2, stop] if is_loop else [start, stop]):
            yield list(way.nodes[first : final + 1])


def _times(kind: str, limit: float | None, metres: float, options: MapOptions) -> tuple[float, float]:
    """The seconds that it takes to drive and to serve."""
    usual = WALKING_SPEED if options.on_foot else SPEEDS.get(kind.removesuffix("_link"), OTHER_SPEED)
    speed = min(options.speed or usual, SHARE_OF_LIMIT * (limit or math.inf))
    serving = options.serving_speed or (SERVING_SPEED_ON_FOOT if options.on_foot else SERVING_SPEED)
    return 3.6 * metres / speed, 3.6 * metres / min(serving, speed)


def is_wanted(way: Way, options: MapOptions) -> bool:
    if way.required is False or way.frequency == 0:
        return False
    if options.serves_only_stops:
        return False
    if options.names is not None and not any(has_name(way, name) for name in options.names):
        return False
    if options.classes is not None:
        is_listed = any(kind in options.classes for kind in (*way.kinds, "all"))
        return is_listed or ("default" in options.classes and not options.is_first_edition and _is_usual(way, options))
    return options.names is not None or _is_usual(way, options)


def _is_usual(way: Way, options: MapOptions) -> bool:
    return bool(way.required) or any(not kind or kind in options.usual_classes for kind in way.kinds)


def has_name(way: Way, wanted: str) -> bool:
    pattern = ".*".join(map(re.escape, wanted.casefold().split("*")))
    return any(re.fullmatch(pattern, name.casefold()) for name in (way.name, *way.name.split(" / ")))


def report_unknown_choices(layout: Layout, options: MapOptions) -> None:
    kinds = {kind for way in layout.ways for kind in way.kinds} - {""}
    for kind in set(options.classes or ()) - kinds - {"all", "default"}:
        notify(f"no open road is of the class {kind!r}; there are {', '.join(sorted(kinds)) or 'no classes'}")
    for name in options.names or ():
        if not any(has_name(way, name) for way in layout.ways):
            notify(f"no open road is named {name!r}")


def _keep_to_area(segments: list[Segment], layout: Layout, options: MapOptions) -> None:
    if options.area is None:
        return
    if not layout.points:
        raise InputError("an area needs streets with coordinates")
    inside = geometry.is_inside([geometry.middle(segment.shape) for segment in segments], options.area)
    for segment, is_in in zip(segments, inside.tolist(), strict=True):
        segment.served &= is_in


def _joined(segments: list[Segment], fixed: set[Node], sizes: Collection[Size]) -> list[Segment]:
    left, meeting = dict(enumerate(segments)), defaultdict(list)
    for index, segment in left.items():
        meeting[segment.nodes[0]].append(index)
        meeting[segment.nodes[-1]].append(index)
    for node, indices in meeting.items():
        if len(indices) != 2 or node in fixed:
            continue
        kept, gone = sorted(indices)
        if whole := _as_one(left[kept], left[gone], node, sizes):
            far_end = next(end for end in (left[gone].nodes[0], left[gone].nodes[-1]) if end != node)
            meeting[far_end][meeting[far_end].index(gone)] = kept
            left[kept] = whole
            del left[gone]
    return list(left.values())


def _as_one(one: Segment, other: Segment, node: Node, sizes: Collection[Size]) -> Segment | None:
    """Join two segments. None if they differ, run against each other, or would make a loop."""
    if len({(each.way.name, each.way.roundabout, each.two_way, each.served) for each in (one, other)}) > 1:
        return None
    if one.served and one.terms != other.terms:
        return None
    first, second = (one, other) if one.nodes[-1] == node else (other, one)
    if one.two_way:
        first = first if first.nodes[-1] == node else first.turned()
        second = second if second.nodes[0] == node else second.turned()
    if not first.nodes[-1] == second.nodes[0] == node or first.nodes[0] == second.nodes[-1]:
        return None
    limits = [(first.limit, second.limit), (first.limit_back, second.limit_back)]
    if sizes and any(its.admitted(sizes) != others.admitted(sizes) for its, others in limits[: 1 + one.two_way]):
        return None
    sums = {name: getattr(first, name) + getattr(second, name) for name in _ADDITIVE}
    sums["limit"], sums["limit_back"] = (its.least(others) for its, others in limits)
    return replace(first, nodes=first.nodes + second.nodes[1:], shape=first.shape + second.shape[1:], **sums)
