"""The manager's pages: the plan in figures, its crews, and what it leaves out and why."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from routingmo.export.directions import Guide
from routingmo.export.journeys import Journeys
from routingmo.export.markup import escaped
from routingmo.export.packet import overviews, pages
from routingmo.export.packet.ground import HEIGHT, Ground
from routingmo.export.packet.lettering import rows_of
from routingmo.export.packet.route_pages import Crew, figures_of
from routingmo.export.packet.units import Units
from routingmo.model.atlas import Street
from routingmo.model.notices import counted
from routingmo.model.problem import Problem

# In pixels, as sheet.css has them.
PAGE_HEIGHT, HALF_PAGE, HEADING, TABLE_ROW, ROW = 2 * HEIGHT + 24, HEIGHT + 8, 34, 17, 14
PAGE_WIDTH, NAME_WIDTH = 58, 14  # in multiples of the font's size
NAMES_IN_A_ROW = 40
MOST_CAUSES = 6  # on the first page

NO_WAY = "No legal way there and back"
TOO_LARGE = "Size or weight limits close them to every vehicle"
OPTIONAL = "Optional, and not worth the time or without room in this plan"


class Omission(NamedTuple):
    why: str
    amount: str
    names: Sequence[str]


class Block(NamedTuple):
    """What must not be split between pages. Rows of one table or list share their `frame`."""

    markup: str
    height: float
    frame: tuple[str, str] = ("", "")


class Summary:
    def __init__(self, journeys: Journeys, guide: Guide, ground: Ground, crews: Sequence[Crew]) -> None:
        self._journeys, self._guide, self._ground, self._crews = journeys, guide, ground, crews
        self._plan, self._units = [crew.journey for crew in crews], Units(journeys)
        self._unserved = journeys.unserved(self._plan)
        self._days = sorted({journey.route.day for journey in self._plan}) or [1]

    def pages(self, page_counts: Sequence[int], ids: Iterator[int]) -> list[str]:
        """`page_counts` are those of the routes."""
        omissions = list(self._omissions())
        first, *others = (self._map(day, ids) for day in self._days)
        blocks = [Block(pages.half_page(first, self._cover(omissions)), HALF_PAGE), *self._table(page_counts)]
        for day, drawing in zip(self._days[1:], others, strict=True):
            routes = [journey for journey in self._plan if journey.route.day == day]
            figures = [("Routes", str(len(routes))), *figures_of(self._journeys, routes).items()]
            blocks.append(Block(pages.half_page(drawing, f"<h1>Day {day}</h1>{pages.facts(figures)}"), HALF_PAGE))
        blocks += [block for each in omissions for block in _listed(each)]
        days = f"Day {self._days[0]}" if len(self._days) == 1 else f"Days {self._days[0]} to {self._days[-1]}"
        return pages.numbered(self._journeys, "For the manager", days, "summary", list(_paginated(blocks)))

    def _map(self, day: int, ids: Iterator[int]) -> str:
        routes = [journey for journey in self._plan if journey.route.day == day]
        title = f"Day {day}" if len(self._days) > 1 else "All routes"
        return overviews.day_map(self._journeys, self._ground, routes, title, self._unserved, ids)

    def _cover(self, omissions: Sequence[Omission]) -> str:
        plan, units, problem = self._plan, self._units, self._journeys.problem
        title = f"<h1>{escaped(problem.name or 'The plan')}</h1>"
        if plan:
            figures = [("Routes", str(len(plan))), *figures_of(self._journeys, plan).items()]
            figures += [("Routes take", units.span(sum(e.takes for e in plan)))]
            figures += [("Longest route", units.span(max(each.takes for each in plan)))]
            figures += [("Last back", units.time(max(each.ends_at for each in plan)) * self._journeys.has_clock)]
            if isinstance(problem, Problem) and problem.is_priced:
                figures.append(("Cost", f"{sum(each.route.cost or 0 for each in plan):,.2f}"))
        causes = [f"<p><b>{escaped(each.amount)}.</b> {escaped(each.why)}.</p>" for each in omissions[:MOST_CAUSES]]
        where = "They are listed below. Those with a place are red on the map." if omissions else "Nothing is left out."
        body = pages.facts(figures) if plan else "<p>The plan has no route.</p>"
        return f"{title}{body}<h2>Not served</h2>{''.join(causes)}<p>{where}</p>"

    def _table(self, page_counts: Sequence[int]) -> Iterator[Block]:
        rows = [self._cells(crew) | {"Pages": str(count)} for crew, count in zip(self._crews, page_counts, strict=True)]
        columns = [name for name in dict.fromkeys(n for row in rows for n in row) if any(r.get(name) for r in rows)]
        head = "".join(f"<th>{name}</th>" for name in ("Route", "Crew", *columns))
        frame = (f"<table><thead><tr>{head}</tr></thead><tbody>", "</tbody></table>")
        for (name, journey), row in zip(self._crews, rows, strict=True):
            crew = f'<td>{journey.number}</td><td><a href="#route-{journey.number}-1">{escaped(name)}</a></td>'
            cells = "".join(f'<td data-name="{each}">{escaped(row.get(each, ""))}</td>' for each in columns)
            height = TABLE_ROW * max(rows_of([(text, "")], NAME_WIDTH) for text in (name, journey.route.vehicle))
            yield Block(f"<tr>{crew}{cells}</tr>", height, frame)

    def _cells(self, crew: Crew) -> dict[str, str]:
        journey, units = crew.journey, self._units
        return {
            "Day": str(journey.route.day) * (len(self._days) > 1),
            "Vehicle": journey.route.vehicle,
            "Hours": units.hours(journey) * self._journeys.has_clock,
            "Takes": units.span(journey.takes),
            **figures_of(self._journeys, [journey]),
        }

    def _omissions(self) -> Iterator[Omission]:
        if atlas := self._journeys.atlas:
            closed = set(atlas.closed_by_size)
            for why, by_size in ((NO_WAY, False), (TOO_LARGE, True)):
                if streets := [each for index, each in enumerate(atlas.left_out) if (index in closed) == by_size]:
                    yield self._of_streets(why, streets)
        if unserved := self._unserved:
            names = [f"{self._guide.name_with_stops(each)} (task {each.step.task})" for each in unserved]
            yield Omission(OPTIONAL, counted(len(unserved), "task"), names)
        if stops := atlas.bins_left_out if atlas else ():
            causes_differ = len({each.left_out for each in stops}) > 1
            names = [each.label + f": {each.left_out}" * causes_differ for each in stops]
            why = "each has its cause beside it" if causes_differ else stops[0].left_out
            yield Omission(why[0].upper() + why[1:], counted(len(stops), "stop"), names)

    def _of_streets(self, why: str, streets: Sequence[Street]) -> Omission:
        metres, far = defaultdict[str, float](float), self._units.distance
        for street in streets:
            metres[street.name or street.ref or "roads without a name"] += street.metres
        names = [name + f" ({far(total)})" * bool(far(total)) for name, total in sorted(metres.items())]
        amount = ", ".join(filter(None, (counted(len(streets), "street section"), far(sum(metres.values())))))
        return Omission(why, amount, names)


def _listed(omission: Omission) -> Iterator[Block]:
    frame = (f"<h2>Not served: {escaped(omission.amount)} <small>{escaped(omission.why)}</small></h2>", "")
    for start in range(0, len(omission.names), NAMES_IN_A_ROW):
        text = "; ".join(omission.names[start : start + NAMES_IN_A_ROW])
        yield Block(f'<p class="names">{escaped(text)}</p>', ROW * rows_of([(text, "")], PAGE_WIDTH), frame)


def _paginated(blocks: Sequence[Block]) -> Iterator[str]:
    """A frame is closed at the foot of a page, and opened again on the next."""
    body, frame, used = "", ("", ""), 0.0
    for block in blocks:
        opening = HEADING * any(block.frame)
        if body and used + block.height + opening * (block.frame != frame) > PAGE_HEIGHT:
            yield body + frame[1]
            body, frame, used = "", ("", ""), 0
        if block.frame != frame:
            body, frame, used = body + frame[1] + block.frame[0], block.frame, used + opening
        body, used = body + block.markup, used + block.height
    yield body + frame[1]
