"""The pages of a plan, bound as one document or as one for each crew."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from routingmo.export.directions import Guide
from routingmo.export.journeys import Journey, Journeys, crew_names
from routingmo.export.packet.ground import Ground
from routingmo.export.packet.pages import document
from routingmo.export.packet.route_pages import Crew, RoutePages
from routingmo.export.packet.summary import Summary


class Packet:
    def __init__(self, journeys: Journeys, plan: Sequence[Journey]) -> None:
        guide, ground, self._ids = Guide(journeys), Ground(journeys), count(1)
        self._crews = list(map(Crew, crew_names(plan), plan))
        self._title, self._summary = journeys.problem.name, Summary(journeys, guide, ground, self._crews)
        self._pages = [RoutePages(journeys, guide, ground, crew, self._ids).pages() for crew in self._crews]

    def text(self, crew: str | None) -> str:
        """For the crew of this name, or with None for the manager and all crews."""
        return self._for_all() if crew is None else self._for_crew(crew)

    def _for_all(self) -> str:
        summary = self._summary.pages(list(map(len, self._pages)), self._ids)
        return document(self._title, [*summary, *(page for pages in self._pages for page in pages)])

    def _for_crew(self, name: str) -> str:
        """With its routes of all days."""
        own = (pages for crew, pages in zip(self._crews, self._pages, strict=True) if crew.name == name)
        return document(", ".join(filter(None, (name, self._title))), (page for pages in own for page in pages))
