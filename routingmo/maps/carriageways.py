"""U-turns between the halves of a dual carriageway, which a map draws as two one-way roads."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from routingmo.maps.geometry import HEADING_METRES, offset, point_along, turn_angle
from routingmo.maps.lanes import Lane, Lanes, TurnKey
from routingmo.model.network import BANNED, Point

REVERSAL_DEGREES = 150  # a turn this sharp from one half to the other is a U-turn
TIP_DEGREES = 110  # the same at a blunt tip, where the halves merge
MERGING_DEGREES = 65  # the most by which either half bends there into the undivided road
WIDEST_MEDIAN = 30  # metres; one-way streets farther apart have a block between them
WIDEST_MEDIAN_OF_ONE_NAME = 50  # the same where both have one name
LONGEST_SPLITTER = 100  # metres of the island in a road's mouth at a roundabout
SPLITTER_DEGREES = 60  # a turn this sharp round such an island is a U-turn
FLARE_METRES = 40  # from a tip to where the halves run side by side
MOST_PIECES = 4  # links in a gap of the median

Run = tuple[Lane, ...]


class Carriageways:
    def __init__(self, lanes: Lanes, costs: Mapping[TurnKey, float], geographic: bool) -> None:
        self._lanes, self._costs, self._geographic = lanes, costs, geographic

    def u_turns(self) -> list[Run]:
        """The runs of lanes from one half to the other. None holds another, so each U-turn is paid once."""
        runs = [run for lane in self._lanes if _is_carriageway(lane) for run in self._completed((lane,), 0)]
        keys = set(map(_key, runs))
        return [run for run in runs if keys.isdisjoint(_key(run[start:]) for start in range(1, len(run) - 1))]

    def _completed(self, begun: Run, gap: float) -> Iterator[Run]:
        for onward in self._onward(begun[-1]):
            if onward.segment.way.roundabout or any(onward.link == lane.link for lane in begun):
                continue
            run, wider = (*begun, onward), gap + onward.segment.metres
            if _is_carriageway(onward) and self._reverses(run, gap) and not self._is_hairpin(run):
                yield run
            elif wider <= WIDEST_MEDIAN_OF_ONE_NAME and len(begun) <= MOST_PIECES:
                yield from self._completed(run, wider)

    def _onward(self, lane: Lane) -> list[Lane]:
        leaving = self._lanes.leaving[lane.nodes[-1]]
        return [each for each in leaving if self._costs.get(lane.turn_to(each)) != BANNED and not each.reverses(lane)]

    def _reverses(self, run: Run, gap: float) -> bool:
        first, last = run[0], run[-1]
        name = first.segment.way.name
        widest = WIDEST_MEDIAN_OF_ONE_NAME if name and name == last.segment.way.name else WIDEST_MEDIAN
        if gap > widest:
            return False
        angle = abs(turn_angle(first.way_back, last.way_on))
        if angle >= REVERSAL_DEGREES:
            return True
        if len(run) == 2 and angle >= SPLITTER_DEGREES and self._is_splitter(first, last):
            return True
        if len(run) == 2 and angle >= TIP_DEGREES and self._is_tip(first, last):
            return True
        return self._run_side_by_side(first, last, widest)

    def _is_splitter(self, first: Lane, last: Lane) -> bool:
        """Whether the one lane has just left a roundabout, and the other leads straight back to it."""
        if max(first.segment.metres, last.segment.metres) > LONGEST_SPLITTER:
            return False
        ring = [last.nodes[-1]]
        for node in ring:
            onward = (lane.nodes[-1] for lane in self._lanes.leaving[node] if lane.segment.way.roundabout)
            ring += [each for each in onward if each not in ring]
        return len(ring) > 1 and first.nodes[0] in ring

    def _is_tip(self, first: Lane, last: Lane) -> bool:
        """Whether both lanes merge into one two-way road, as the arms of a Y."""
        stems = {lane.nodes: lane for lane in self._lanes.leaving[first.nodes[-1]] if lane.link != last.link}
        names = {first.segment.way.name, last.segment.way.name} - {""}
        if len(stems) != 1 or len(names) > 1:
            return False
        (stem,) = stems.values()
        angles = (turn_angle(arm, stem.way_on) for arm in (first.way_back, last.way_on))
        return not _is_carriageway(stem) and all(abs(angle) <= MERGING_DEGREES for angle in angles)

    def _run_side_by_side(self, first: Lane, last: Lane, widest: float) -> bool:
        """Whether two lanes are parallel beyond their last metres, in which they may bend towards each other."""
        if min(first.segment.metres, last.segment.metres) < FLARE_METRES:
            return False
        (here, way_back), (there, way_on) = self._beyond_flare(first.shape[::-1]), self._beyond_flare(last.shape)
        is_near = abs(offset(here, there, self._geographic)) <= widest
        return is_near and abs(turn_angle(way_back, way_on)) >= REVERSAL_DEGREES

    def _beyond_flare(self, shape: Sequence[Point]) -> tuple[Point, complex]:
        """The point FLARE_METRES along a line, and its heading there."""
        near, far = (point_along(shape, at, self._geographic) for at in (FLARE_METRES - HEADING_METRES, FLARE_METRES))
        return far, offset(near, far, self._geographic)

    def _is_hairpin(self, run: Run) -> bool:
        """Whether this is just where the road leads: any other way on is a side road."""
        exits = (each for lane, taken in pairwise(run) for each in self._onward(lane) if each.nodes != taken.nodes)
        return all(_is_side_road(each, run) for each in exits)


def _is_carriageway(lane: Lane) -> bool:
    way = lane.segment.way
    return way.forward != way.backward and not way.roundabout


def _is_side_road(lane: Lane, run: Run) -> bool:
    road, other = run[0].segment.way, lane.segment.way
    is_one_line = all(each.segment.way is road for each in run) and road.nodes[0] != road.nodes[-1]
    return other.kind == "service" != road.kind or (is_one_line and other.name != road.name)


def _key(run: Run) -> tuple[TurnKey, ...]:
    return tuple(lane.turn_to(onward) for lane, onward in pairwise(run))
