"""The best places for the breaks of a route that gives none."""

from __future__ import annotations

import math
from dataclasses import replace

from routingmo.evaluation.scoring import Scorer
from routingmo.model.plan import Rest, Route

MOST_TRIALS = 600  # of places for one break, but each is tried at least with the three best for those before it
Rests = tuple[Rest, ...]


def with_breaks(scorer: Scorer, route: Route) -> Route:
    """The least late, and then the shortest. It is a beam search, which is exact for short routes."""
    work = scorer.work(route, scorer.services([route])[0])
    driver, n_places = work.driver, len(route.stops) + 1
    if (
        not driver.vehicle.breaks
        or (chain := driver.chains.through([driver.index], [route.stops])[0]).drive == math.inf
    ):
        return route

    def outcome(rests: Rests, may_rest_on: bool) -> tuple[float, float]:
        agenda = driver.timetables.agenda(driver.vehicle, work.visits, rests, may_rest_on)
        timetable = driver.timetables.timetable(agenda, chain.drives)
        return timetable.lateness, timetable.duration

    beam: list[Rests] = [()]
    tried = beam.copy()
    for due in driver.vehicle.breaks:
        longer = [
            (*rests, Rest(after, due.length))
            for rests in beam
            for after in range(rests[-1].after if rests else 0, n_places)
        ]
        beam = sorted(longer, key=lambda rests: outcome(rests, True))[: max(MOST_TRIALS // n_places, 3)]
        tried += beam
    return replace(route, breaks=min(tried, key=lambda rests: outcome(rests, False)))
