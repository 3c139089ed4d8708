"""Direction sheets, as a table and as pages to print."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Sequence
from importlib.resources import files

from routingmo.export.directions import Guide, Instruction
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.markup import escaped, inert
from routingmo.export.passages import PAUSES
from routingmo.model.durations import spoken
from routingmo.model.numbers import show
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
    writer.writerow([*COLUMNS, *["crew"] * has_crews, *["vehicle_type"] * has_types, *["time"] * journeys.has_clock])
    for journey in plan:
        for number, each in enumerate(guide.instructions(journey), 1):
            what = (journey.number, journey.route.day, number, each.turn, each.street, each.action)
            figures = (round(each.metres) if journeys.atlas else "", *_times(journeys, each))
            ends = (each.passages[0].step.start, each.passages[-1].step.end)
            who = (journey.route.depot, *[journey.route.name] * has_crews, *[journey.route.vehicle] * has_types)
            when = [_start(journeys, each)] * journeys.has_clock
            writer.writerow(map(inert, (*what, *figures, *ends, " ".join(map(str, each.tasks)), *who, *when)))
    return "\ufeff" + text.getvalue()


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
        lines += [f"<li>{escaped(guide.name(each))} (task {each.step.task})</li>" for each in unserved]
        lines.append("</ul></section>")
    return "\n".join([*lines, "</body></html>\n"])


def _sheet(journeys: Journeys, journey: Journey, instructions: list[Instruction]) -> Iterator[str]:
    has_metres = journeys.is_timed
    yield f"<section><h1>{escaped(journey.title)} <small>{escaped(journeys.problem.name)}</small></h1>"
    served = sum(each.metres for each in instructions if each.action == "serve")
    distance = f"{_length(sum(each.metres for each in instructions))}, of which {_length(served)} are served. "
    total = _time(journeys, journey.takes)
    takes = total + f", from {journeys.hours_of(journey)}" * journeys.has_clock
    yield f"<p>{distance * has_metres}Takes {takes}. Serve the streets in <b>bold</b>, and only drive the others.</p>"
    titles = ("", "At", "Turn", "Street", "Do", "Distance" * has_metres, "Takes")
    yield f"<table><thead><tr>{''.join(f'<th>{title}</th>' for title in titles)}</tr></thead><tbody>"
    for number, each in enumerate(instructions, 1):
        distance = _length(each.metres) * (has_metres and each.action not in PAUSES)
        what = each.turn, each.street, each.action
        cells = (number, _start(journeys, each), *what, distance, _time(journeys, each.takes))
        yield f'<tr class="{each.action}">{"".join(f"<td>{escaped(cell)}</td>" for cell in cells)}</tr>'
    end = journeys.time_of_day(journey.ends_at) if journeys.has_clock else total
    is_elsewhere = len(depots := journeys.depots_of([journey])) > 1
    where = f", at another depot (node {escaped(depots[-1])})" * is_elsewhere
    yield f'<tr><td></td><td>{end}</td><td colspan="5">End of the route{where}</td></tr></tbody></table>'
    yield f"<footer>{escaped(journeys.atlas.attribution if journeys.atlas else '')}</footer></section>"


def _start(journeys: Journeys, instruction: Instruction) -> str:
    """On the clock, or without one since the route began."""
    at = instruction.passages[0].at
    return _time(journeys, instruction.starts_at) if at is None else journeys.time_of_day(at)


def _time(journeys: Journeys, value: float) -> str:
    return spoken(value) if journeys.is_timed else show(round(value, 6))


def _times(journeys: Journeys, instruction: Instruction) -> tuple[str, str]:
    return _time(journeys, instruction.starts_at), _time(journeys, instruction.takes)


def _length(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:.1f} km"
