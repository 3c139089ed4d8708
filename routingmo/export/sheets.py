"""Directions as a table, with a row wherever the street or the action changes."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Sequence

from routingmo.export.directions import Guide, Instruction
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.markup import inert
from routingmo.export.packet.lines import lines_of
from routingmo.model.problem import Problem

COLUMNS = (
    "route",
    "day",
    "step",
    "turn",
    "street",
    "action",
    "metres",
    "starts_at",
    "takes",
    "from",
    "to",
    "tasks",
    "depot",
)


def csv_of(journeys: Journeys, plan: Sequence[Journey]) -> str:
    """It starts with a byte-order mark, without which Excel garbles names."""
    writer, guide = csv.writer(text := io.StringIO()), Guide(journeys)
    has_crews = any(journey.route.name for journey in plan)
    has_types = isinstance(journeys.problem, Problem) and bool(journeys.problem.vehicle_types)
    header = [*COLUMNS, *["crew"] * has_crews, *["vehicle_type"] * has_types, *["time"] * journeys.has_clock]
    header += [*["stop_id", "stop_name"] * bool(journeys.atlas and journeys.atlas.bins), "line"]
    writer.writerow(header)
    for journey in plan:
        lines = lines_of(journeys, guide, journey)
        line_of = {id(piece.passage): line.number for line in reversed(lines) for piece in line.pieces}
        for number, each in enumerate(guide.instructions(journey), 1):
            route = journey.route
            shared = {"route": journey.number, "day": route.day, "step": number, "street": each.street}
            shared |= {"depot": route.depot, "crew": route.name, "vehicle_type": route.vehicle}
            shared |= {"line": line_of.get(id(each.passages[0]), "")}
            for row in _rows(journeys, each):
                writer.writerow(inert((shared | row).get(column, "")) for column in header)
    return "\ufeff" + text.getvalue()


def _rows(journeys: Journeys, instruction: Instruction) -> Iterator[dict[str, object]]:
    """Its own row, and one for each stop along it. Without a map, a stop is an instruction."""
    first, calls = instruction.passages[0], journeys.calls(instruction.passages)
    yield {
        "turn": instruction.turn.words,
        "action": instruction.action,
        "metres": round(instruction.metres) if journeys.atlas else "",
        "starts_at": journeys.span(instruction.starts_at),
        "takes": journeys.span(instruction.takes),
        "from": first.step.start,
        "to": instruction.passages[-1].step.end,
        "tasks": " ".join(map(str, instruction.tasks)),
        "time": _start(journeys, instruction),
    } | ({"stop_id": calls[0].bin.id, "stop_name": calls[0].bin.name} if calls and first.step.link is None else {})
    for call in calls if first.step.link is not None else ():
        times = {"starts_at": journeys.span(call.starts_at), "takes": journeys.span(call.bin.service_time)}
        yield {
            "action": "stop",
            "stop_id": call.bin.id,
            "stop_name": call.bin.name,
            "time": journeys.time_of(call),
            **times,
        }


def _start(journeys: Journeys, instruction: Instruction) -> str:
    """On the clock, or without one since the route began."""
    at = instruction.passages[0].at
    return journeys.span(instruction.starts_at) if at is None else journeys.time_of_day(at)
