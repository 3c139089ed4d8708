"""A route as numbered lines, one for each decision. What follows without a choice stands in the same line."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from routingmo.export.calls import Call
from routingmo.export.directions import ENTER, Guide
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.junctions import CONTINUE, DEAD_END, Turn
from routingmo.export.passages import Passage

AT_ONCE = 50  # metres; a turn that comes so soon after another must be read with it
ZIGZAG = 30  # metres between the turns of a walker who only crosses a street or a square
MOST_PHRASES = 5  # in a line, each for a turn or a change between serving and driving
MOST_LEGS = 3  # in a line, but for turning round at a dead end
MOST_STOPS = 12  # under a line
MOST_LINKS = 6  # in a line that names their nodes
SHORTEST_WAIT = 60  # seconds


class Piece(NamedTuple):
    """A passage, or a share of one that has more stops than a line holds."""

    passage: Passage
    turn: Turn
    action: str  # between its stops, if it has any
    starts_at: float  # since the route began
    calls: Sequence[Call] = ()
    shares: tuple[float, float] = (0, 1)  # of the passage, in driving order

    @property
    def metres(self) -> float:
        return self.passage.street.metres * (self.shares[1] - self.shares[0])


@dataclass
class Leg:
    """A turn and the way on to the next, or a halt. A roundabout and its exit are one turn."""

    pieces: list[Piece]

    @property
    def turn(self) -> Turn:
        return self.pieces[0].turn

    @property
    def is_halt(self) -> bool:
        return self.pieces[0].passage.is_halt

    @property
    def is_straight_line(self) -> bool:
        """Whether it goes from place to place where no roads are known."""
        return self.pieces[0].passage.step.link is None and not self.is_halt

    @property
    def metres(self) -> float:
        return sum(piece.metres for piece in self.pieces)


@dataclass
class Line:
    number: int
    legs: list[Leg] = field(default_factory=list)

    @property
    def pieces(self) -> list[Piece]:
        return [piece for leg in self.legs for piece in leg.pieces]

    @property
    def calls(self) -> list[Call]:
        """The stops along its streets."""
        return [call for piece in self.pieces if not piece.passage.is_halt for call in piece.calls]

    @property
    def serves(self) -> bool:
        return any(piece.passage.action == "serve" for piece in self.pieces)

    @property
    def is_errand(self) -> bool:
        """Whether it leads straight to a place, and says what to do there."""
        return self.legs[0].is_straight_line and self.legs[-1].is_halt

    @property
    def is_bare(self) -> bool:
        """Whether it only says to go on, because the line before it is full."""
        return self.legs[0].turn == CONTINUE


def lines_of(journeys: Journeys, guide: Guide, journey: Journey) -> list[Line]:
    lines: list[Line] = []
    for leg in _legs(journeys, _pieces(journeys, guide, journey)):
        if not (lines and (_joins(journeys, lines[-1], leg) or _resumes(guide, lines[-2:], leg))):
            lines.append(Line(len(lines) + 1))
        lines[-1].legs.append(leg)
    return lines


def is_known_by_nodes(journeys: Journeys, passage: Passage) -> bool:
    """Whether neither a name nor a real map tells its street."""
    is_on_map = journeys.has_points and journeys.atlas and (journeys.atlas.geographic or passage.street.name)
    return passage.step.link is None or not is_on_map


def _pieces(journeys: Journeys, guide: Guide, journey: Journey) -> Iterator[Piece]:
    clock, action = 0.0, "drive"
    for turn, passage in zip(guide.turns(journey.passages), journey.passages, strict=True):
        is_slight = passage.action == "wait" and journeys.is_timed and passage.takes < SHORTEST_WAIT
        if not (is_slight or passage.is_gate):
            calls = journeys.calls([passage])
            if passage.is_halt or not calls:
                action = passage.action
            elif passage.street.metres or action != "serve":  # else it is a stop in a street that is served itself
                action = "drive"
            yield from _cut(Piece(passage, turn, action, clock, calls))
        clock = passage.ends_at


def _cut(piece: Piece) -> Iterator[Piece]:
    while len(piece.calls) > MOST_STOPS and not piece.passage.is_halt:
        onward = piece.calls[MOST_STOPS]
        share = 1 - onward.bin.along if piece.passage.is_backward else onward.bin.along
        yield piece._replace(calls=piece.calls[:MOST_STOPS], shares=(piece.shares[0], share))
        piece = Piece(piece.passage, CONTINUE, piece.action, onward.starts_at, piece.calls[MOST_STOPS:], (share, 1))
    yield piece


def _legs(journeys: Journeys, pieces: Iterator[Piece]) -> list[Leg]:
    legs: list[Leg] = []
    for piece in pieces:
        if legs and _goes_on(journeys, legs[-1], piece):
            legs[-1].pieces.append(piece)
        else:
            legs.append(Leg([piece]))
    return legs


def _goes_on(journeys: Journeys, leg: Leg, piece: Piece) -> bool:
    last = leg.pieces[-1]
    if leg.is_halt or piece.passage.step.link is None:
        return False
    if not journeys.has_points:  # nothing says which way is straight on
        is_alike = (last.action, last.passage.street.name) == (piece.action, piece.passage.street.name)
        return is_alike and (len(leg.pieces) < MOST_LINKS or bool(last.passage.street.name))
    leaves_ring = piece.turn.exit and leg.turn == ENTER
    return bool(piece.turn == CONTINUE or leaves_ring or _zigzags(journeys, leg, piece)) and _fits(
        [Leg([*leg.pieces, piece])]
    )


def _zigzags(journeys: Journeys, leg: Leg, piece: Piece) -> bool:
    """Whether a walker only picks a way over pavements and crossings, which a map shows better than words."""
    if not (journeys.atlas and journeys.atlas.on_foot):
        return False
    last_turn = max(index for index, each in enumerate(leg.pieces) if index == 0 or each.turn != CONTINUE)
    since = leg.pieces[last_turn:]
    is_idle = all(each.passage.action == "drive" and each.passage.street.road_class for each in (*leg.pieces, piece))
    return is_idle and sum(each.metres for each in since) <= ZIGZAG


def _joins(journeys: Journeys, line: Line, leg: Leg) -> bool:
    last = line.legs[-1]
    if leg.is_halt:
        is_on_its_way = line.legs[0].is_straight_line and all(each.action == "wait" for each in line.pieces[1:])
        return is_on_its_way and line.pieces[0].action == "drive" and leg.pieces[0].action != "break"
    if leg.is_straight_line or not journeys.has_points or not _fits([*line.legs, leg]):
        return False
    if not leg.turn.is_decision:
        return len(line.legs) < MOST_LEGS or leg.turn == DEAD_END
    is_in_metres = bool(journeys.atlas and (journeys.atlas.geographic or journeys.is_timed))
    comes_at_once = is_in_metres and not last.is_halt and last.metres <= AT_ONCE
    return comes_at_once and len(line.legs) < MOST_LEGS and sum(each.turn.is_decision for each in line.legs) < 2


def _resumes(guide: Guide, lines: Sequence[Line], leg: Leg) -> bool:
    """Whether the last line went into a dead end and back, and this leg goes on as if it had not."""
    if len(lines) < 2 or [each.turn for each in lines[-1].legs[1:]] != [DEAD_END] or not _fits([*lines[-1].legs, leg]):
        return False
    before, onward = lines[-2].pieces[-1].passage, leg.pieces[0].passage
    if before.step.end != onward.step.start or before.is_halt or onward.is_halt or onward.street.roundabout:
        return False
    return guide.junctions.turn(before, onward) == CONTINUE


def _fits(legs: Sequence[Leg]) -> bool:
    on_streets = ([piece.action for piece in leg.pieces if not piece.passage.street.roundabout] for leg in legs)
    phrases = sum(len(list(groupby(actions))) for actions in on_streets)
    return phrases <= MOST_PHRASES and sum(len(each.calls) for leg in legs for each in leg.pieces) <= MOST_STOPS
