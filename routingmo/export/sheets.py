"""Direction sheets, as a table and as pages to print."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Sequence
from importlib.resources import files

from routingmo.export.directions import Guide, Instruction
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.markup import escaped, inert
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
    writer.writerow([*COLUMNS, *["crew"] * has_crews])
    for journey in plan:
        for number, each in enumerate(guide.instructions(journey), 1):
            what = (journey.number, journey.route.day, number, each.turn, each.street, each.action)
            figures = (round(each.metres) if journeys.atlas else "", *_times(journeys, each))
            ends = (each.passages[0].step.start, each.passages[-1].step.end)
            who = (journey.route.depot, *[journey.route.name] * has_crews)
            writer.writerow(map(inert, (*what, *figures, *ends, " ".join(map(str, each.tasks)), *who)))
    return "\ufeff" + text.getvalue()


def page_of(journeys: Journeys, plan: Sequence[Journey]) -> str:
    style, guide = (files(__package__) / "page" / "sheet.css").read_text("utf-8"), Guide(journeys)
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    head += f"<title>{escaped(journeys.problem.name)}</title>"
    lines = [f'<!doctype html><html lang="en"><head>{head}<style>{style}</style></head><body>']
    for journey in plan:
        lines += _sheet(journeys, journey, guide.instructions(journey))
    return "\n".join([*lines, "</body></html>\n"])


def _sheet(journeys: Journeys, journey: Journey, instructions: list[Instruction]) -> Iterator[str]:
    has_metres = _is_timed(journeys)
    yield f"<section><h1>{escaped(journey.title)} <small>{escaped(journeys.problem.name)}</small></h1>"
    served = sum(each.metres for each in instructions if each.action == "serve")
    distance = f"{_length(sum(each.metres for each in instructions))}, of which {_length(served)} are served. "
    total = _time(journeys, journey.passages[-1].ends_at if journey.passages else 0)
    yield f"<p>{distance * has_metres}Takes {total}. Serve the streets in <b>bold</b>, and only drive the others.</p>"
    titles = ("", "At", "Turn", "Street", "Do", "Distance" * has_metres, "Takes")
    yield f"<table><thead><tr>{''.join(f'<th>{title}</th>' for title in titles)}</tr></thead><tbody>"
    for number, each in enumerate(instructions, 1):
        starts_at, takes = _times(journeys, each)
        cells = (number, starts_at, each.turn, each.street, each.action, _length(each.metres) * has_metres, takes)
        yield f'<tr class="{each.action}">{"".join(f"<td>{escaped(cell)}</td>" for cell in cells)}</tr>'
    yield f'<tr><td></td><td>{total}</td><td colspan="5">End of the route</td></tr></tbody></table>'
    yield f"<footer>{escaped(journeys.atlas.attribution if journeys.atlas else '')}</footer></section>"


def _is_timed(journeys: Journeys) -> bool:
    return isinstance(journeys.problem, Problem) and journeys.problem.is_timed


def _time(journeys: Journeys, value: float) -> str:
    return spoken(value) if _is_timed(journeys) else show(round(value, 6))


def _times(journeys: Journeys, instruction: Instruction) -> tuple[str, str]:
    return _time(journeys, instruction.starts_at), _time(journeys, instruction.takes)


def _length(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:.1f} km"
