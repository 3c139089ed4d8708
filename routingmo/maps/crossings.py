"""Every way from one lane into another at a junction, in arrays."""

from __future__ import annotations

from collections.abc import Collection, Iterator

import numpy as np

from routingmo.maps.geometry import turn_angle
from routingmo.maps.lanes import Lane, Lanes, TurnKey
from routingmo.model.arrays import Bools, Groups, Ints, ints, objects
from routingmo.model.network import Node, node_id


class Crossings:
    """Each array has an entry for each pair of a lane and an onward lane, in the order of `Lanes`."""

    def __init__(self, lanes: Lanes) -> None:
        self._lanes, segments = lanes.listed, [lane.segment for lane in lanes.listed]
        self._index_of = {node: index for index, node in enumerate({**lanes.arriving, **lanes.leaving})}
        starts, ends = (ints([self._index_of[lane.nodes[end]] for lane in self._lanes]) for end in (0, -1))
        arriving = np.argsort(ends, kind="stable")
        owners, after = Groups(starts, len(self._index_of)).join(ends[arriving])
        self._before, self._after = before, after = arriving[owners], after
        self._links, self._junction = ints([lane.link for lane in self._lanes]), ends[before]
        ways = np.array([id(segment.way) for segment in segments], dtype=np.int64)
        self.is_one_way = ways[before] == ways[after]
        self.reverses = (self._links[before] == self._links[after]) & (before != after)
        may_reverse = self.is_one_way & (starts[before] == ends[after]) & ~self.reverses
        self.reverses[may_reverse] = [onward.reverses(lane) for lane, onward in self.pairs(may_reverse)]
        is_roundabout = np.array([segment.way.roundabout for segment in segments], dtype=bool)
        self.roundabouts: Ints = is_roundabout[before].astype(np.int32) + is_roundabout[after]  # of its two lanes
        # The choices from the one lane and into the other: not turning back, nor a second link for the same street.
        is_original = np.array([not segment.is_duplicate for segment in segments], dtype=bool)
        self.ways_on = np.bincount(before, is_original[after] & ~self.reverses)[before]
        self.ways_in = np.bincount(after, is_original[before] & ~self.reverses)[after]
        self.can_only_reverse = np.bincount(before, ~self.reverses)[before] == 0
        ways_back, ways_on = objects([lane.way_back for lane in self._lanes]), objects([x.way_on for x in self._lanes])
        self.angles = np.zeros(len(before))  # in degrees, to the left; left at 0 where a lane reverses
        turning = np.flatnonzero(~self.reverses)
        self.angles[turning] = np.fromiter(map(turn_angle, ways_back[before[turning]], ways_on[after[turning]]), float)

    def are_at(self, nodes: Collection[Node]) -> Bools:
        return np.isin(self._junction, [self._index_of[node] for node in nodes if node in self._index_of])

    def pairs(self, chosen: Bools) -> Iterator[tuple[Lane, Lane]]:
        befores, afters = (map(self._lanes.__getitem__, each[chosen].tolist()) for each in (self._before, self._after))
        return zip(befores, afters, strict=True)

    def keys(self, chosen: Bools) -> Iterator[TurnKey]:
        links = objects(range(self._links.max(initial=0) + 1))[self._links]  # so that the keys share their numbers
        nodes = objects(map(node_id, self._index_of))[self._junction[chosen]]
        return zip(links[self._before[chosen]], nodes, links[self._after[chosen]], strict=True)
