"""The pages of one route: an overview, and then its parts, two to a page."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from routingmo.export.directions import ENTER, Guide
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.junctions import BEND, SHARP, TURN_ROUND
from routingmo.export.markup import escaped
from routingmo.export.packet import overviews, pages, part_map, symbols
from routingmo.export.packet.ground import Ground
from routingmo.export.packet.lines import Line, lines_of
from routingmo.export.packet.parts import Part, parts_of
from routingmo.export.packet.units import Units
from routingmo.export.packet.wording import Direction, Wording, verb_of
from routingmo.model.notices import counted
from routingmo.model.numbers import show_load
from routingmo.model.problem import Problem

MOST_TIMES = 7  # to keep, in the overview


class Crew(NamedTuple):
    name: str
    journey: Journey


class RoutePages:
    def __init__(self, journeys: Journeys, guide: Guide, ground: Ground, crew: Crew, ids: Iterator[int]) -> None:
        self._journeys, self._ground, self._ids, self._units = journeys, ground, ids, Units(journeys)
        self._name, self._journey = crew
        self._lines = lines_of(journeys, guide, crew.journey)
        self._wording = Wording(journeys, guide, crew.journey, self._lines)
        self._parts = parts_of(ground, list(map(self._wording.direction, self._lines)))

    def pages(self) -> list[str]:
        journeys, journey = self._journeys, self._journey
        district = {each.step.link for each in journey.passages if each.action == "serve"}
        overview = overviews.route_map(journeys, self._ground, journey, self._parts, self._ids)
        halves = [pages.half_page(overview, self._cover())]
        for part, onward in zip(self._parts, [*self._parts[1:], None], strict=False):
            drawing = part_map.map_of(journeys, self._ground, part, district, self._ids)
            halves.append(pages.half_page(drawing, self._list(part, onward)))
        bodies = ["".join(halves[index : index + 2]) for index in range(0, len(halves), 2)]
        about = " · ".join(filter(None, (f"Day {journey.route.day}", journey.route.vehicle)))
        return pages.numbered(journeys, self._name, about, f"route-{journey.number}", bodies)

    def _list(self, part: Part, onward: Part | None) -> str:
        rows = [self._row(each) for each in part.directions]
        if onward is None:
            words = f"<b>End</b> at {escaped(self._end())}."
            time = self._units.time_in(self._journey, self._journey.takes)
            rows.append(f'<li class="end"><i></i>{pages.symbol("ends")}<p>{words}</p><time>{time}</time></li>')
        return f"<ol>{''.join(rows)}</ol>"

    def _row(self, direction: Direction) -> str:
        line = direction.line
        rows = "".join(
            f'<p class="{"stop" if row.is_stop else "onward"}">{pages.styled(row.runs)}</p><time>{row.time}</time>'
            for row in direction.rows
        )
        return (
            f'<li class="{symbols.style_of(line)}"><i>{line.number}</i>{self._arrow(line)}'
            f"<p>{pages.styled(direction.runs)}</p><time>{direction.time}</time>{rows}</li>"
        )

    def _arrow(self, line: Line) -> str:
        leg = line.legs[0]
        if leg.is_halt or leg.is_straight_line or leg.turn.words.startswith("Head") or not self._journeys.has_points:
            return ""
        angle, is_right = abs(leg.turn.angle), leg.turn.angle < 0
        if leg.turn == ENTER or leg.turn.exit:
            name = "ring"
        elif angle == TURN_ROUND.angle:
            name, is_right = "round", bool(self._journeys.atlas and self._journeys.atlas.keeps_left)
        else:
            name = "straight" if not angle else "bear" if angle <= BEND else "turn" if angle <= SHARP else "sharp"
        return pages.symbol(name, "right" if is_right else "left")

    def _end(self) -> str:
        node = self._journey.passages[-1].step.end if self._journey.passages else self._journey.route.depot
        if node not in self._journeys.depots_of([self._journey]):
            return self._wording.place(node)
        return self._wording.depot(node, "the depot" if node == self._journey.route.depot else "another depot")

    def _cover(self) -> str:
        journey, units = self._journey, self._units
        leaves, ends = (f"{units.time_in(journey, each)}, " * self._journeys.has_clock for each in (0, journey.takes))
        facts = [("Start", leaves + self._wording.depot(journey.route.depot))]
        facts += [("End", ends + self._end()), ("Takes", units.span(journey.takes))]
        facts += [*figures_of(self._journeys, [journey]).items(), ("Most load", self._load())]
        title = f"<h1>{escaped(self._name)} <small>{escaped(journey.title)}</small></h1>"
        return title + pages.facts(facts) + self._times_to_keep() + self._key()

    def _load(self) -> str:
        problem, route = self._journeys.problem, self._journey.route
        if not isinstance(problem, Problem) or (index := problem.type_of(route)) is None or not route.load:
            return ""
        capacity = problem.types[index].capacity or 0
        return f"{show_load(route.load)} of {show_load(capacity)}" * (capacity < float("inf"))

    def _times_to_keep(self) -> str:
        times = sorted([*self._halts(), *self._deadlines()])
        rows = [(self._units.time(at), words) for at, words in times[:MOST_TIMES]]
        rows += [("\u2026", f"and {len(times) - MOST_TIMES} more, in their lines")] * (len(times) > MOST_TIMES)
        return f"<h2>Times to keep</h2>{pages.facts(rows)}" * bool(rows)

    def _halts(self) -> Iterator[tuple[float, str]]:
        words = {"break": "Break", "unload": "Tip or refill"}
        for line in self._lines:
            for piece in (piece for piece in line.pieces if piece.action in words):
                at = (self._journey.route.leaves_at or 0) + piece.starts_at
                yield at, f"{words[piece.action]}, line {line.number}"

    def _deadlines(self) -> Iterator[tuple[float, str]]:
        problem, last = self._journeys.problem, defaultdict(list)
        if not isinstance(problem, Problem):
            return
        for number, passage in ((line.number, piece.passage) for line in self._lines for piece in line.pieces):
            if passage.step.task and (deadline := problem.tasks[passage.step.task - 1].deadline) is not None:
                last[deadline].append((number, passage.ends_at))
        for deadline, (*_, (number, done)) in last.items():
            yield deadline, f"Deadline, up to line {number}; planned for {self._units.time_in(self._journey, done)}"

    def _key(self) -> str:
        journeys, go = self._journeys, verb_of(self._journeys)
        stroke = '<svg class="map" viewBox="0 0 26 12"><path class="{}" d="{}"/></svg>'.format
        entries = [
            (stroke("served", "M3 6h20"), '<b class="serve">Serve</b>'),
            (stroke("driven", "M2 6h22"), f"Only {go}"),
            *[(stroke("road own", "M3 6h20"), "Yours, on another map")] * bool(self._ground.links),
            *[(stroke("stop", "M13 6h.1"), "Stop")] * any(line.calls for line in self._lines),
            (pages.symbol("begins"), "A map starts"),
            (pages.symbol("ends"), "A map ends"),
        ]
        notes = ["The letters are the maps that follow. Each number on them is a line beside them."]
        if self._ground.links and journeys.has_points:
            notes.append("Where no line says otherwise, follow the street or go straight on.")
        if journeys.is_timed and not journeys.has_clock:
            notes.append("Times are hours and minutes from your start.")
        if self._ground.projection.is_sketch:
            notes.append("The maps are sketches, since the input has no coordinates.")
        listed = "".join(f"<li>{drawing}<span>{words}</span></li>" for drawing, words in entries)
        return f'<h2>How to read it</h2><ul class="key">{listed}</ul><p>{" ".join(notes)}</p>'


def figures_of(journeys: Journeys, routes: Sequence[Journey]) -> dict[str, str]:
    """How much routes serve, and how far they only drive. What does not apply is empty."""
    units, passages = Units(journeys), [each for journey in routes for each in journey.passages]
    calls = journeys.calls(passages)
    with_stops = {id(call.passage) for call in calls}
    served = [each for each in passages if each.action == "serve" and id(each) not in with_stops]
    metres, stops = sum(each.street.metres for each in served), len(calls) + sum(each.is_halt for each in served)
    rest = sum(each.street.metres for each in passages) - metres
    sections = sum(not each.is_halt for each in served)
    go = verb_of(journeys)
    return {
        "Serve": units.distance(metres) or counted(sections, "link") * bool(sections),
        "Stops": str(stops or ""),
        f"Only {go}" if metres else go.capitalize(): units.distance(rest),
    }
