"""A route as instructions for its driver."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from routingmo.export.journeys import Journey, Journeys
from routingmo.export.passages import PAUSES, Passage
from routingmo.maps.carriageways import REVERSAL_DEGREES
from routingmo.maps.geometry import heading, turn_angle
from routingmo.model.network import Node, Point
from routingmo.model.problem import Problem

# Each up to this many degrees.
TURNS = ((25, "Continue"), (55, "Bear {}"), (130, "Turn {}"), (180, "Turn sharp {}"))
COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
CONTINUE, TURN_ROUND = TURNS[0][1], "Turn round"


@dataclass
class Instruction:
    """A turn, and what follows it until the next."""

    turn: str
    action: str
    street: str
    starts_at: float
    passages: list[Passage] = field(default_factory=list)

    @property
    def metres(self) -> float:
        return sum(passage.street.metres for passage in self.passages)

    @property
    def takes(self) -> float:
        return self.passages[-1].ends_at - self.starts_at

    @property
    def tasks(self) -> list[int]:
        return [passage.step.task for passage in self.passages if passage.step.task]


class Guide:
    def __init__(self, journeys: Journeys) -> None:
        self._journeys, problem = journeys, journeys.problem
        self._geographic = bool(journeys.atlas and journeys.atlas.geographic)
        self._stop_names = dict(journeys.atlas.stop_names if journeys.atlas else ())
        self._exits: dict[Node, set[int]] = defaultdict(set)  # the links that leave a node, but for roundabouts
        self._links_at: dict[Node, set[int]] = defaultdict(set)
        self._links = problem.links if isinstance(problem, Problem) else ()
        first_link: dict[frozenset[Point], int] = {}  # of each street, which may have one for each direction
        for index, link in enumerate(self._links):
            shape = journeys.atlas.streets[index].shape if journeys.atlas else ()
            street = first_link.setdefault(frozenset(shape), index) if shape else index
            for start, end in link.directions:
                self._links_at[start].add(street)
                self._links_at[end].add(street)
                if not (journeys.atlas and journeys.atlas.streets[index].roundabout):
                    self._exits[start].add(street)

    def instructions(self, journey: Journey) -> list[Instruction]:
        result: list[Instruction] = []
        clock = 0.0
        turns = list(self._turns(journey.passages))
        for into_gap, *onward in self._median_u_turns(journey.passages):
            turns[into_gap] = TURN_ROUND
            for index in onward:
                turns[index] = CONTINUE
        for turn, passage in zip(turns, journey.passages, strict=True):
            action, street = passage.action, self.name(passage)
            goes_on = result and turn == CONTINUE and (result[-1].action, result[-1].street) == (action, street)
            if not (goes_on or (passage.is_gate and result and result[-1].passages[-1].step.link is not None)):
                result.append(Instruction(turn, action, street, clock))
            result[-1].passages.append(passage)
            clock = passage.ends_at
        return result

    def _median_u_turns(self, passages: Sequence[Passage]) -> Iterator[list[int]]:
        """For each U-turn across a median, the indices of the passages through the gap and into the other carriageway.

        A map prices such a U-turn as a manoeuvre from one one-way road to another.
        """
        on_links = [index for index, passage in enumerate(passages) if passage.step.link is not None]
        for end, last in enumerate(on_links, 1):
            for manoeuvre in passages[last].completes if self._journeys.atlas else ():
                first, *rest = on_links[end - len(manoeuvre.links) : end]
                if self._is_one_way(passages[first]) and self._is_one_way(passages[last]):
                    yield rest

    def name(self, passage: Passage) -> str:
        step, street = passage.step, passage.street
        if passage.action in PAUSES and self._geographic:
            return self._stop_names.get(step.start, "")
        if step.link is None and step.start == step.end:
            unnamed = "unloading site" if step.unloads and self._geographic else f"node {step.start}"
            return self._stop_names.get(step.start, unnamed)
        if street.name or street.roundabout:
            return street.name or "roundabout"
        if self._geographic and step.link is not None:
            return "unnamed road"
        start, end = (self._stop_names.get(node, node) for node in (step.start, step.end))
        return f"from {start} to {end}"

    def name_with_stops(self, passage: Passage) -> str:
        calls = self._journeys.calls([passage]) if passage.step.link is not None else ()
        return self.name(passage) + f": {', '.join(call.bin.label for call in calls)}" * bool(calls)

    def _turns(self, passages: Sequence[Passage]) -> Iterator[str]:
        before, exits = None, 0
        for passage in passages:
            if passage.step.link is None and passage.step.start == passage.step.end:
                before = None if passage.step.unloads else before
                yield "Stop"
                continue
            if passage.is_gate:
                yield CONTINUE
                continue
            was_circling = before is not None and before.street.roundabout
            exits = exits + len(self._exits[passage.step.start]) if was_circling else 0
            if before and passage.street.roundabout:
                yield CONTINUE if was_circling else "Enter the roundabout"
            else:
                yield f"Take exit {exits}" if was_circling else self._turn(before, passage)
            before = passage

    def _turn(self, before: Passage | None, passage: Passage) -> str:
        if not self._journeys.has_points:
            return CONTINUE if before else "Start"
        shape = self._journeys.shape(passage)
        way_on = heading(shape, self._geographic)
        if before is None:
            return f"Head {COMPASS[round(turn_angle(-1, way_on) / 45) % 8]}"
        shape_back = self._journeys.shape(before)[::-1]
        if not (way_on and (way_back := heading(shape_back, self._geographic))):  # at a stop, on a link of no length
            return CONTINUE
        if shape_back == shape or _is_same_way(shape_back, shape, self._geographic):
            return TURN_ROUND
        if len(self._links_at[passage.step.start]) == 2:  # a bend leaves no choice
            return CONTINUE
        angle = turn_angle(way_back, way_on)
        if abs(angle) >= REVERSAL_DEGREES and self._is_one_way(before) and self._is_one_way(passage):
            return TURN_ROUND  # at the tip of a dual carriageway
        return next(words for most, words in TURNS if abs(angle) <= most).format("left" if angle > 0 else "right")

    def _is_one_way(self, passage: Passage) -> bool:
        return passage.step.link is not None and not self._links[passage.step.link].two_way


def _is_same_way(one: Sequence[Point], other: Sequence[Point], geographic: bool) -> bool:
    """Whether two lines leave their junction along one street, which may be cut at other stops in each direction."""
    return abs(turn_angle(heading(one[:2], geographic), heading(other[:2], geographic))) > 179.99
