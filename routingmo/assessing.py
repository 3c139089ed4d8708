"""Routes that the user brings, matched to a problem that may have changed since, and scored."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence

from routingmo.errors import InputError
from routingmo.formats import routes_file
from routingmo.formats.routes_file import Draft, Visit
from routingmo.formats.text import Document
from routingmo.front import Front
from routingmo.model.network import Node
from routingmo.model.numbers import fits, whole
from routingmo.model.plan import Assessment, Plan, Route, Stop
from routingmo.model.problem import Problem
from routingmo.notices import counted, notify
from routingmo.scoring import Scorer

Given = Front | Plan | Sequence[Sequence[int]] | str | os.PathLike[str] | Document
Options = list[Stop]  # of which one is made
MOST_NAMED = 3


def assess(problem: Problem, routes: Given, *, compactness: bool = False) -> Assessment:
    """Score a plan, lists of task numbers or a file of routes, and list each rule that they break."""
    scorer = Scorer(problem)
    return assessed(scorer, *Matcher(scorer).routes(drafts_in(routes, only_one=True)[0]), compactness=compactness)


def assessed(scorer: Scorer, routes: list[Route], misfits: list[str], compactness: bool) -> Assessment:
    (plan,) = scorer.score([routes], compactness)
    return Assessment(plan, (*misfits, *scorer.faults(plan)))


def report_changes(start: Assessment) -> None:
    if start.faults:
        more = f"; and {len(start.faults) - MOST_NAMED} more" * (len(start.faults) > MOST_NAMED)
        notify(f"the start breaks {counted(len(start.faults), 'rule')}: {'; '.join(start.faults[:MOST_NAMED])}{more}")


def plans_in(given: Given, only_one: bool = False) -> Sequence[Plan]:
    """Of a front, `only_one` takes the compromise."""
    if isinstance(given, str | os.PathLike):
        given = Front.load(given)
    if isinstance(given, Front) and given.plans:
        if only_one and len(given) > 1:
            notify(f"of the front's {len(given)} plans, the compromise (plan {given.number_of('compromise')}) is taken")
        return [given.pick()] if only_one else given.plans
    if isinstance(given, Plan):
        return [given]
    raise InputError("the start must be a plan, or a front that has one")


def drafts_in(given: Given, only_one: bool) -> list[list[Draft]]:
    if isinstance(given, str | os.PathLike | Document):
        document = given if isinstance(given, Document) else Document(given)
        if not routes_file.is_front(document):
            return [routes_file.read(document)]
        given = Front.load(document)
    if isinstance(given, list | tuple):
        if not all(isinstance(route, list | tuple) for route in given):
            raise InputError("give a list of task numbers for each vehicle")
        return [[Draft(visits=[Visit(whole(task, "a task", 1)) for task in route]) for route in given]]
    return [list(map(_draft_of, plan.routes)) for plan in plans_in(given, only_one)]


def _draft_of(route: Route) -> Draft:
    if route.nodes:
        raise InputError("the start is a patrol's, and the problem is none")
    visits = [Visit(s.task, (str(s.start), str(s.end))) if s.task else Visit(site=str(s.start)) for s in route.stops]
    return Draft(route.name, route.day, str(route.depot), visits)


class Matcher:
    """Knows a task by its ends before its number, since numbers shift when tasks are added or removed."""

    def __init__(self, scorer: Scorer) -> None:
        self._scorer, self._problem = scorer, scorer.problem
        self._stops = [list(dict.fromkeys(mode.stop for mode in modes)) for modes in scorer.roads.modes]
        self._by_ends: dict[tuple[str, str], list[Stop]] = defaultdict(list)
        self._by_street: dict[str, list[int]] = defaultdict(list)
        for number, (task, stops) in enumerate(zip(self._problem.tasks, self._stops, strict=True), 1):
            for stop in stops:
                self._by_ends[str(stop.start), str(stop.end)].append(stop)
            if self._problem.atlas and task.link is not None:
                self._by_street[self._problem.atlas.streets[task.link].name.casefold()].append(number)
        self._sites = [Stop.unloading(site) for site in self._problem.unload_sites]

    def routes(self, drafts: Sequence[Draft]) -> tuple[list[Route], list[str]]:
        """Those that serve something, and all that did not fit the problem."""
        self._misfits: list[str] = []
        self._taken: set[tuple[int, int]] = set()  # days and tasks
        routes = []
        for number, draft in enumerate(drafts, 1):
            self._title, self._day = f"route {number}{f' ({draft.name})' * bool(draft.name)}", draft.day
            if draft.day not in self._problem.calendar.working:
                self._misfit(f"is on day {draft.day}, which is no working day")
                continue
            options = [each for visit in draft.visits for each in self._options(visit) if each]
            if any(each[0].task for each in options):
                options = self._with_unloadings(options)
                ways = [(*self._scorer.best_stops(depot, options), depot) for depot in self._depots(draft)]
                _, stops, depot = min(ways, key=lambda way: way[0])
                routes.append(Route(stops, depot=depot, day=draft.day, name=draft.name))
        return routes, self._misfits

    def _misfit(self, words: str) -> None:
        self._misfits.append(f"{self._title} {words}")

    def _depots(self, draft: Draft) -> list[Node]:
        depots = [depot.node for depot in self._problem.bases]
        named = [node for node in depots if str(node) == draft.depot]
        if draft.depot is not None and not named:
            self._misfit(f"starts at {draft.depot}, which is no depot")
        return named or depots

    def _options(self, visit: Visit) -> Iterator[Options]:
        if visit.site is not None:
            if not (found := [site for site in self._sites if str(site.start) == visit.site]) and (
                self._sites or not self._problem.unload_time
            ):
                self._misfit(f"unloads at {visit.site}, which is no unloading site")
            yield found or self._sites
        elif visit.street is not None:
            if not (numbers := self._by_street.get(visit.street.casefold(), [])):
                self._misfit(f"serves {visit.street}, where there is no task")
            yield from (
                self._take(self._stops[number - 1]) for number in numbers if (self._day, number) not in self._taken
            )
        elif visit.ends is not None:
            yield self._take(self._between(visit.ends, visit.task))
        elif visit.task is not None and 1 <= visit.task <= len(self._stops):
            yield self._take(self._stops[visit.task - 1])
        else:
            self._misfit(f"serves task {visit.task}, and there are {len(self._stops)}")

    def _between(self, ends: tuple[str, str], number: int | None) -> Options:
        stops = self._by_ends.get(ends) or self._by_ends.get((ends[1], ends[0]))
        if not stops:
            self._misfit(f"serves {ends[0]}-{ends[1]}, where there is no task")
            return []
        if ends not in self._by_ends:
            self._misfit(f"serves {ends[0]}->{ends[1]} against its direction")
        return [min(stops, key=lambda stop: ((self._day, stop.task) in self._taken, stop.task != number))]

    def _take(self, options: Options) -> Options:
        self._taken.update((self._day, stop.task) for stop in options)
        return options

    def _with_unloadings(self, options: list[Options]) -> list[Options]:
        """A route that lists none unloads whenever the next task would not fit, and every route does at its end."""
        if self._sites and all(each[0].task for each in options):
            given, options, load = options, [], 0.0
            for each in given:
                demand = max(service.demand for service in self._problem.choices[each[0].task - 1][0])
                if options and not fits(load + demand, self._problem.capacity):
                    options, load = [*options, self._sites], 0.0
                options.append(each)
                load += demand
        return [*options, self._sites] if self._sites and options[-1][0].task else options
