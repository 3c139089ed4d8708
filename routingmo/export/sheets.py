"""Direction sheets, as a table and as pages to print."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Sequence
from importlib.resources import files

from routingmo.export.directions import Guide, Instruction
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.junctions import CONTINUE
from routingmo.export.markup import escaped, inert
from routingmo.export.passages import PAUSES
from routingmo.model.notices import counted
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
    """Direction sheets as CSV. It starts with a byte-order mark, without which Excel garbles names."""
    writer, guide = csv.writer(text := io.StringIO()), Guide(journeys)
    has_crews = any(journey.route.name for journey in plan)
    has_types = isinstance(journeys.problem, Problem) and bool(journeys.problem.vehicle_types)
    header = [*COLUMNS, *["crew"] * has_crews, *["vehicle_type"] * has_types, *["time"] * journeys.has_clock]
    writer.writerow(header := header + ["stop_id", "stop_name"] * bool(journeys.atlas and journeys.atlas.bins))
    for journey in plan:
        for number, each in enumerate(guide.instructions(journey), 1):
            route = journey.route
            shared = {"route": journey.number, "day": route.day, "step": number, "street": each.street}
            shared |= {"depot": route.depot, "crew": route.name, "vehicle_type": route.vehicle}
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


def page_of(journeys: Journeys, plan: Sequence[Journey]) -> str:
    style, guide = (files(__package__) / "page" / "sheet.css").read_text("utf-8"), Guide(journeys)
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    head += f"<title>{escaped(journeys.problem.name)}</title>"
    lines = [f'<!doctype html><html lang="en"><head>{head}<style>{style}</style></head><body>']
    for journey in plan:
        lines += _sheet(journeys, journey, guide.instructions(journey))
    if not plan:
        lines.append("<p>The plan has no route.</p>")
    if unserved := journeys.unserved(plan):
        lines.append(f"<section><h1>Not served <small>{escaped(journeys.problem.name)}</small></h1><ul>")
        lines += [f"<li>{escaped(guide.name_with_stops(each))} (task {each.step.task})</li>" for each in unserved]
        lines.append("</ul></section>")
    return "\n".join([*lines, "</body></html>\n"])


def _sheet(journeys: Journeys, journey: Journey, instructions: list[Instruction]) -> Iterator[str]:
    has_metres = journeys.is_timed
    yield f"<section><h1>{escaped(journey.title)} <small>{escaped(journeys.problem.name)}</small></h1>"
    served = sum(each.metres for each in instructions if each.action == "serve")
    distance = f"{_length(sum(each.metres for each in instructions))}, of which {_length(served)} are served. "
    total = journeys.span(journey.takes)
    takes = total + f", from {journeys.hours_of(journey)}" * journeys.has_clock
    advice = "Serve the streets in <b>bold</b>, and only drive the others."
    if calls := journeys.calls(journey.passages):
        distance = f"{_length(sum(each.metres for each in instructions))} with {counted(len(calls), 'stop')}. "
        advice = "Serve what is in <b>bold</b>, and only drive the rest."
    yield f"<p>{distance * has_metres}Takes {takes}. {advice}</p>"
    titles = ("", "At", "Turn", "Street", "Do", "Distance" * has_metres, "Takes")
    yield f"<table><thead><tr>{''.join(f'<th>{title}</th>' for title in titles)}</tr></thead><tbody>"
    for number, each in enumerate(instructions, 1):
        for cells in _lines(journeys, each):
            yield f'<tr class="{each.action}">{"".join(f"<td>{escaped(cell)}</td>" for cell in (number, *cells))}</tr>'
    end = journeys.time_of_day(journey.ends_at) if journeys.has_clock else total
    is_elsewhere = len(depots := journeys.depots_of([journey])) > 1
    where = f", at another depot (node {escaped(depots[-1])})" * is_elsewhere
    yield f'<tr><td></td><td>{end}</td><td colspan="5">End of the route{where}</td></tr></tbody></table>'
    yield f"<footer>{escaped(journeys.atlas.attribution if journeys.atlas else '')}</footer></section>"


def _lines(journeys: Journeys, instruction: Instruction) -> Iterator[tuple[str, ...]]:
    """Along a street, a line for each stop, with the distance on to the next. They replace one that says no more."""
    calls = [call for call in journeys.calls(instruction.passages) if call.passage.step.link is not None]
    if not calls or instruction.turn != CONTINUE or len({call.passage for call in calls}) < len(instruction.passages):
        distance = _length(instruction.metres) * (journeys.is_timed and instruction.action not in PAUSES)
        what = instruction.turn.words, instruction.street, instruction.action
        yield _start(journeys, instruction), *what, distance, journeys.span(instruction.takes)
    for call, onward in zip(calls, [*calls[1:], None], strict=False):
        share = abs(onward.bin.along - call.bin.along) if onward and onward.passage is call.passage else 0
        distance = _length(share * call.passage.street.metres) * (journeys.is_timed and share > 0)
        takes = journeys.span(call.bin.service_time) * bool(call.bin.service_time)
        yield journeys.time_of(call), "Stop", instruction.street, f"serve {call.bin.label}", distance, takes


def _start(journeys: Journeys, instruction: Instruction) -> str:
    """On the clock, or without one since the route began."""
    at = instruction.passages[0].at
    return journeys.span(instruction.starts_at) if at is None else journeys.time_of_day(at)


def _length(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:.1f} km"
