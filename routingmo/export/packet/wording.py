"""The words of a line: its turn, then what to serve and what only to drive."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from routingmo.export.calls import Call
from routingmo.export.directions import ENTER, START, Guide
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.junctions import BEND, CONTINUE, DEAD_END, TURN_ROUND
from routingmo.export.packet.lines import Leg, Line, Piece, is_known_by_nodes
from routingmo.export.packet.units import Units
from routingmo.export.passages import Passage
from routingmo.maps.geometry import offset
from routingmo.model.network import Node
from routingmo.model.notices import counted
from routingmo.model.problem import Problem

NOUNS = {"service": "service road", "footway": "footpath", "cycleway": "cycle path", "pedestrian_area": "square"}
NOUNS |= {"pedestrian": "pedestrian street", **{name: name for name in ("path", "steps", "track", "motorway")}}
WORTH_A_WORD = 60  # metres of a road without a name, beside one that has a name
SLIGHT = 20  # metres that a driver does not notice
NEAR = 150  # metres from a place to a street that it is known by
MOST_NAMES = 3  # of the streets that are driven in a row
MOST_DESTINATIONS = 2
FARTHEST_SIGHT = 12  # pieces, within which a named street says where a road leads

Named = tuple[str, str]  # the corner into a street, if there is one, and its name


class Run(NamedTuple):
    """Words in one style: plain, turn, serve, halt or term."""

    text: str
    style: str = ""


class Row(NamedTuple):
    """Under the first words of a line: a stop to tick, or the way on from the stops above."""

    time: str
    runs: list[Run]
    is_stop: bool = True


class Direction(NamedTuple):
    """A line in words."""

    line: Line
    time: str
    runs: list[Run]
    rows: list[Row]


class Wording:
    """Of one route."""

    def __init__(self, journeys: Journeys, guide: Guide, journey: Journey, lines: Sequence[Line]) -> None:
        self._journeys, self._guide, self._journey, self._units = journeys, guide, journey, Units(journeys)
        self._pieces = [piece for line in lines for piece in line.pieces]
        self._index = {id(piece.passage): index for index, piece in enumerate(self._pieces)}
        self._go = verb_of(journeys)
        self._street: str | None = None  # the last that the line at hand has named

    def direction(self, line: Line) -> Direction:
        self._street = None
        timed = line.pieces[-1 if line.is_errand else 0]
        time = self._units.time_in(self._journey, timed.starts_at)
        if line.is_errand:
            return Direction(line, time, self._errand(line), [])
        first, *rows = self._rows(line)
        return Direction(line, time, first.runs, rows)

    def _rows(self, line: Line) -> Iterator[Row]:
        """The stops of a street come before the turn out of it."""
        runs, stops = list[Run](), list[Row]()
        for before, leg in zip([None, *line.legs], line.legs, strict=False):
            space = " " if leg.turn in (DEAD_END, CONTINUE) else "\n"
            if stops and space == "\n":
                yield from (Row("", runs, is_stop=False), *stops)
                runs, stops = [], []
            sentence = self._halt(leg.pieces[0]) if leg.is_halt else self._leg(leg, before)
            runs += [*[Run(space)] * bool(runs), *_capitalised(sentence), Run(".")]
            stops += [self._stop_row(call) for piece in leg.pieces if not leg.is_halt for call in piece.calls]
        yield from (Row("", runs, is_stop=False), *stops)

    def _errand(self, line: Line) -> list[Run]:
        far = self._units.distance(line.legs[0].metres)
        halts = [self._halt(piece) for piece in line.pieces[1:]]
        if line.pieces[-1].action == "wait":
            halts.append([Run(f"at {self._node(line.pieces[-1].passage.step.end)}")])
        return _capitalised([*_joined([[Run(f"{self._go} {far}")]] * bool(far) + halts, ", "), Run(".")])

    def _halt(self, piece: Piece) -> list[Run]:
        passage, units = piece.passage, self._units
        until = units.time_in(self._journey, passage.ends_at)
        if passage.action == "wait":
            return [Run(f"wait until {until}", "halt")]
        if passage.action == "break":
            return [Run(f"break of {units.span(passage.takes)}", "halt"), Run(f", until {until}")]
        if passage.action == "unload":
            takes = f" (takes {units.span(passage.takes)})" * bool(passage.takes)
            return [Run("tip or refill", "halt"), Run(f" at {self.place(passage.step.start)}{takes}")]
        what = ", ".join(call.bin.label for call in piece.calls) or self._node(passage.step.start)
        return [Run(f"serve {what}", "serve"), *self._terms([passage])]

    def _leg(self, leg: Leg, before: Leg | None) -> list[Run]:
        ring = list(_ring_of(leg))
        turn = self._roundabout(leg, ring) if ring else self._turn(leg, is_first=before is None)
        groups = self._groups(leg.pieces[len(ring) :])
        if before and leg.turn == DEAD_END and self._comes_back(groups[0], before):
            first = [Run("serve the way back", "serve"), *self._terms([each.passage for each in groups[0]])]
            first = first if groups[0][0].action == "serve" else [Run(f"{self._go} back")]
            onward = [self._phrase(group, index > 0) for index, group in enumerate(groups[1:])]
            return _joined([turn, _joined([first, _joined(onward, ", ")], ", then straight on: ")], " and ")
        phrases = [self._phrase(group, index > 0) for index, group in enumerate(groups)]
        return _joined([turn, _joined(phrases, ", ")], ": ")

    def _groups(self, pieces: Sequence[Piece]) -> list[list[Piece]]:
        """The stretches of serving and of driving. A few metres of driving amid serving need no words."""
        groups = [list(group) for _, group in groupby(pieces, lambda piece: piece.action)]
        if len(groups) > 1 and self._units.has_metres:
            kept = (piece for group in groups if not _is_slight(group) for piece in group)
            return [list(group) for _, group in groupby(kept, lambda piece: piece.action)]
        return groups

    def _comes_back(self, pieces: Sequence[Piece], before: Leg) -> bool:
        """Whether they undo the last stretch of the leg before, and no more."""
        if before.is_halt or any(piece.calls for piece in pieces) or not (stretches := self._groups(before.pieces)):
            return False
        there, back = (sum(piece.metres for piece in each) for each in (stretches[-1], pieces))
        is_as_far = self._units.has_metres and abs(there - back) < SLIGHT
        return is_as_far or pieces[-1].passage.step.end == stretches[-1][0].passage.step.start

    def _turn(self, leg: Leg, is_first: bool) -> list[Run]:
        turn, passage = leg.turn, leg.pieces[0].passage
        if turn == START or leg.is_straight_line or not self._journeys.has_points:
            return []
        if turn == CONTINUE and not is_first:
            return []
        if turn.exit:
            return [Run("leave the roundabout", "turn")]
        if turn == DEAD_END:
            return [Run("at the end "), Run("turn round", "turn")]
        where = ""
        if turn in (TURN_ROUND, CONTINUE) and (crossing := self._crossing(passage)):
            where = f" at {crossing}"
        words = turn.words.lower() if is_first else f"then {turn.words.lower()}"
        return [Run(words, "turn"), Run(where)]

    def _roundabout(self, leg: Leg, ring: Sequence[Piece]) -> list[Run]:
        entry = ring[0].passage.step.start
        laps = sum(piece.passage.step.start == entry and not piece.shares[0] for piece in ring[1:])
        steps = []
        if any(piece.action == "serve" for piece in ring):
            steps.append([Run("serve it", "serve"), *self._terms([piece.passage for piece in ring])])
        if stops := sum(len(piece.calls) for piece in ring):
            steps.append([Run(f"serve {counted(stops, 'stop')}", "serve")])
        if laps:
            steps.append([Run("go all the way round" + f" {laps} times" * (laps > 1))])
        for piece in leg.pieces[len(ring) :][:1]:
            steps.append([Run(f"{_ordinal(piece.turn.exit)} exit", "turn")])
        return _joined([[Run("roundabout", "turn")], *steps], ", ")

    def _phrase(self, pieces: Sequence[Piece], follows_another: bool) -> list[Run]:
        first, serves = pieces[0].passage, pieces[0].action == "serve"
        names = self._names(pieces)
        what = "" if [name for _, name in names] == [self._street] else _listed(names)
        crossing = self._crossing(first) if follows_another and names[0][1] == self._street else ""
        self._street = names[-1][1]
        start, far = Run(f"from {crossing} " * bool(crossing)), self._units.distance(sum(p.metres for p in pieces))
        words = f"{what} ({far})" if what and far else what or far
        if serves:
            terms = self._terms([piece.passage for piece in pieces if not piece.calls])
            runs = [start, Run(f"serve {words or 'it'}", "serve"), *terms]
        else:
            back = "back " if pieces[0].turn.angle == TURN_ROUND.angle and not what else ""
            runs = [start, Run(f"{self._go} {back + words or 'on'}".strip())]
        if stops := sum(len(piece.calls) for piece in pieces):
            runs += [Run(" and "), Run(f"serve {counted(stops, 'stop')}", "serve")]
        return runs

    def _names(self, pieces: Sequence[Piece]) -> list[Named]:
        """Of the streets in a row. Where they are only driven, those that tell the way."""
        passages = [piece.passage for piece in pieces]
        if not any(_name_of(each) for each in passages) and is_known_by_nodes(self._journeys, passages[0]):
            nodes = [passages[0].step.start, *(each.step.end for each in passages)]
            return [("", " \u2192 ".join(self._node(node, bare=True) for node in nodes))]
        if not self._journeys.has_points:
            return [("", f"{_name_of(passages[0])} to {self._node(passages[-1].step.end)}")]
        streets = [list(run) for _, run in groupby(pieces, lambda piece: _name_of(piece.passage))]
        if len(streets) == 1 and not _name_of(passages[0]):
            return [("", self._unnamed(pieces))]
        is_served, names = pieces[0].action == "serve", list[Named]()
        for before, run in zip([None, *streets], streets, strict=False):
            first = run[0].passage
            is_noticed = first.street.destination or Leg(run).metres >= (SLIGHT if is_served else WORTH_A_WORD)
            name = _name_of(first) or _noun(first)
            if (_name_of(first) or is_noticed) and not (names and names[-1][1] == name):
                names.append((self._corner(before[-1].passage, first) if before and names else "", name))
        return names if is_served or len(names) <= MOST_NAMES else [*names[: MOST_NAMES - 1], ("", names[-1][1])]

    def _corner(self, before: Passage, passage: Passage) -> str:
        """Where one street becomes another round a corner, though there is no other way."""
        angle = self._guide.junctions.angle(before, passage)
        return "" if abs(angle) <= BEND else "left into " if angle > 0 else "right into "

    def _unnamed(self, pieces: Sequence[Piece]) -> str:
        """A road without a name or a number goes by its signs, or by what it leads to."""
        first, noun = pieces[0].passage, _noun(pieces[0].passage, leads_somewhere=True)
        if first.street.destination or first.street.roundabout:
            return noun
        if any(piece.turn != CONTINUE for piece in pieces[1:]):
            noun = f"the paths {self._guide.junctions.bearing(first, pieces[-1].passage)}"
        after = self._index[id(pieces[-1].passage)] + 1
        ahead = [piece for piece in self._pieces[after : after + FARTHEST_SIGHT] if not piece.passage.is_halt]
        if ahead and ahead[0].turn == DEAD_END:
            return "the dead end" if noun == "the road" else noun
        if ahead and (name := _name_of(ahead[0].passage) or self._crossing(ahead[0].passage)):
            return f"{noun} to {name}"
        if ahead and ahead[0].passage.street.roundabout:
            return f"{noun} to the roundabout"
        for piece in ahead:
            if piece.turn.angle == TURN_ROUND.angle:
                break
            if name := _name_of(piece.passage):
                return f"{noun} towards {name}"
        return _noun(first)

    def _crossing(self, passage: Passage) -> str:
        """The name of another street at the start of a passage."""
        return next((name for name in self._streets_at(passage.step.start) if name != passage.street.name), "")

    def _streets_at(self, node: Node) -> list[str]:
        arms = self._guide.junctions.arms(self._journeys.points[node]) if self._journeys.has_points else ()
        return list(dict.fromkeys(arm.street.name for arm in arms if arm.street.name))

    def place(self, node: Node) -> str:
        """A depot or a site, by its own name or by its streets."""
        atlas, points = self._journeys.atlas, self._journeys.points
        if node in self._guide.stop_names:
            return self._node(node)
        if streets := self._streets_at(node):
            return " / ".join(streets[:2])
        if not (atlas and atlas.geographic and node in points and isinstance(node, int) and atlas.streets):
            return self._node(node)
        named = (each.passage for each in self._pieces if each.passage.street.name)
        gaps = ((abs(offset(points[node], points[each.step.start], True)), each.street.name) for each in named)
        gap, name = min(gaps, default=(NEAR, ""))
        return f"a spot near {name}" if gap < NEAR else "{1:.5f},{0:.5f}".format(*points[node])

    def depot(self, node: Node, words: str = "the depot") -> str:
        place = self.place(node)
        return words if place.casefold() == "depot" else f"{words}, {place}"

    def _node(self, node: Node, bare: bool = False) -> str:
        return self._guide.stop_names.get(node) or (str(node) if bare or isinstance(node, str) else f"node {node}")

    def _terms(self, passages: Sequence[Passage]) -> list[Run]:
        problem = self._journeys.problem
        if not (isinstance(problem, Problem) and problem.has_clock):
            return []
        tasks = (problem.tasks[each.step.task - 1] for each in passages if each.step.task)
        terms = dict.fromkeys(term for task in tasks for term in self._units.terms(task))
        return [run for term in terms for run in (Run(" "), Run(term, "term"))]

    def _stop_row(self, call: Call) -> Row:
        time = self._units.time_in(self._journey, call.starts_at)
        side = self._side(call) if self._journeys.has_points else ""
        terms = self._terms([call.passage])
        return Row(time, [Run(call.bin.label + f", {side}" * bool(side) + "," * bool(terms)), *terms])

    def _side(self, call: Call) -> str:
        """A single stop has a link of no length, so the way to it tells left from right."""
        junctions, index = self._guide.junctions, self._index[id(call.passage)]
        passages = (self._pieces[each].passage for each in range(index, -1, -1))
        passage = next((each for each in passages if junctions.has_length(each)), None)
        return junctions.side(passage, call.bin.point) if passage and call.bin.point else ""


def verb_of(journeys: Journeys) -> str:
    """For moving without serving."""
    return "walk" if journeys.atlas and journeys.atlas.on_foot else "drive"


def _ring_of(leg: Leg) -> Iterator[Piece]:
    for piece in leg.pieces if leg.turn == ENTER else ():
        if piece.turn.exit:
            return
        yield piece


def _name_of(passage: Passage) -> str:
    street = passage.street
    return street.name or street.ref.replace(";", "/")


def _noun(passage: Passage, leads_somewhere: bool = False) -> str:
    street = passage.street
    noun = "slip road" if street.road_class.endswith("_link") else NOUNS.get(street.road_class, "road")
    signs = "/".join(each.strip() for each in street.destination.split(";")[:MOST_DESTINATIONS])
    noun = "unnamed road" if noun == "road" and not (signs or leads_somewhere) else noun
    return "the roundabout" if street.roundabout else f"the {noun}" + f" for {signs}" * bool(signs)


def _is_slight(pieces: Sequence[Piece]) -> bool:
    is_idle = pieces[0].action == "drive" and not any(piece.calls for piece in pieces)
    return is_idle and sum(piece.metres for piece in pieces) < SLIGHT


def _listed(names: Sequence[Named]) -> str:
    *others, last = (corner + name for corner, name in names)
    return (", " if any(corner for corner, _ in names) else " and ").join(filter(None, (", ".join(others), last)))


def _ordinal(number: int) -> str:
    return f"{number}{'th' if 10 < number % 100 < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def _joined(parts: Sequence[list[Run]], separator: str) -> list[Run]:
    return [run for part in parts if part for run in (Run(separator), *part) if run.text][1:]


def _capitalised(runs: Sequence[Run]) -> list[Run]:
    first, *rest = (run for run in runs if run.text)
    return [first._replace(text=first.text[0].upper() + first.text[1:]), *rest]
