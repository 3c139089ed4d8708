"""A route as instructions for its driver: one wherever it turns, or its street or its action changes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from routingmo.export.journeys import Journey, Journeys
from routingmo.export.junctions import CONTINUE, TURN_ROUND, Junctions, Turn
from routingmo.export.passages import PAUSES, Passage

START, STOP, ENTER = Turn("Start"), Turn("Stop"), Turn("Enter the roundabout")


@dataclass
class Instruction:
    """A turn, and what follows it until the next."""

    turn: Turn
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
        self._journeys = journeys
        self._geographic = bool(journeys.atlas and journeys.atlas.geographic)
        self._on_foot = bool(journeys.atlas and journeys.atlas.on_foot)
        self.stop_names = dict(journeys.atlas.stop_names if journeys.atlas else ())

    @cached_property
    def junctions(self) -> Junctions:
        return Junctions(self._journeys)

    def instructions(self, journey: Journey) -> list[Instruction]:
        result: list[Instruction] = []
        clock = 0.0
        for turn, passage in zip(self.turns(journey.passages), journey.passages, strict=True):
            action, street = passage.action, self.name(passage)
            goes_on = result and turn == CONTINUE and (result[-1].action, result[-1].street) == (action, street)
            if not (goes_on or (passage.is_gate and result and result[-1].passages[-1].step.link is not None)):
                result.append(Instruction(turn, action, street, clock))
            result[-1].passages.append(passage)
            clock = passage.ends_at
        return result

    def name(self, passage: Passage) -> str:
        step, street = passage.step, passage.street
        if passage.action in PAUSES and self._geographic:
            return self.stop_names.get(step.start, "")
        if step.link is None and step.start == step.end:
            unnamed = "unloading site" if step.unloads and self._geographic else f"node {step.start}"
            return self.stop_names.get(step.start, unnamed)
        if street.name or street.ref or street.roundabout:
            return street.name or street.ref or "roundabout"
        if self._geographic and step.link is not None:
            return "unnamed road"
        start, end = (self.stop_names.get(node, node) for node in (step.start, step.end))
        return f"from {start} to {end}"

    def name_with_stops(self, passage: Passage) -> str:
        calls = self._journeys.calls([passage]) if passage.step.link is not None else ()
        return self.name(passage) + f": {', '.join(call.bin.label for call in calls)}" * bool(calls)

    def turns(self, passages: Sequence[Passage]) -> list[Turn]:
        """The turn into each passage."""
        turns = list(self._plain_turns(passages))
        for into_gap, *onward in self._median_u_turns(passages):
            turns[into_gap] = TURN_ROUND
            for index in onward:
                turns[index] = CONTINUE
        return turns

    def _plain_turns(self, passages: Sequence[Passage]) -> Iterator[Turn]:
        before: Passage | None = None
        ring: list[Passage] = []
        for passage in passages:
            if passage.is_halt:
                before, ring = (None, []) if passage.step.unloads else (before, ring)
                yield STOP
            elif not self._journeys.has_points:
                yield CONTINUE if before else START
                before = passage
            elif not self.junctions.has_length(passage):
                yield CONTINUE
            else:
                is_circling = passage.street.roundabout and not self._on_foot  # a walker may go round either way
                yield self._turn(before, passage, ring, is_circling)
                before, ring = passage, [*ring, passage] if is_circling else []

    def _turn(self, before: Passage | None, passage: Passage, ring: Sequence[Passage], is_circling: bool) -> Turn:
        if before is None:
            return self.junctions.setting_out(passage)
        if is_circling:
            return CONTINUE if ring else ENTER
        if ring:
            number = self.junctions.exit_number(ring, passage)
            return Turn(f"Take exit {number}", exit=number)
        return self.junctions.turn(before, passage)

    def _median_u_turns(self, passages: Sequence[Passage]) -> Iterator[list[int]]:
        """For each U-turn across a median, the indices of the passages through the gap and into the other carriageway.

        A map prices such a U-turn as a manoeuvre from one one-way road to another.
        """
        on_links = [index for index, passage in enumerate(passages) if passage.step.link is not None]
        for end, last in enumerate(on_links, 1):
            for manoeuvre in passages[last].completes if self._journeys.atlas else ():
                first, *rest = on_links[end - len(manoeuvre.links) : end]
                if self.junctions.is_one_way(passages[first]) and self.junctions.is_one_way(passages[last]):
                    yield rest
