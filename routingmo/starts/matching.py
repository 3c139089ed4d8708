"""From the rows of given routes to the tasks of a problem that may have changed since."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from routingmo.evaluation.scoring import Scorer
from routingmo.formats.plans.drafts import Draft, Visit
from routingmo.model.plan import Stop
from routingmo.starts.places import TaskIndex
from routingmo.starts.rounds import Options, Round
from routingmo.starts.sharing import Claim, share_out


class Matcher:
    """Knows a task by its place before its number, since numbers shift when tasks are added, removed or sorted."""

    def __init__(self, scorer: Scorer) -> None:
        self._scorer, self._problem, self._index = scorer, scorer.problem, TaskIndex(scorer)
        self._sites = [Stop.unloading(site) for site in self._problem.unload_sites]

    def rounds(self, drafts: Sequence[Draft]) -> tuple[list[Round], list[str]]:
        """The rounds that serve something, and all that did not fit the problem."""
        self._misfits: list[str] = []
        self._claims: list[Claim] = []
        self._taken: set[tuple[int, int]] = set()  # days and tasks
        rounds = []
        for number, draft in enumerate(drafts, 1):
            self._title, self._day = f"route {number}{f' ({draft.name})' * bool(draft.name)}", draft.day
            if draft.visits and draft.day not in self._problem.calendar.working:
                self._misfit(f"is on day {draft.day}, which is no working day")
            elif draft.visits:
                rounds.append(self._round(draft))
        share_out(self._scorer, self._claims, self._taken, self._index.stops)
        return [each for each in rounds if each.tasks or each.added], self._misfits

    def _round(self, draft: Draft) -> Round:
        found = Round(draft.name, draft.day, self._types(draft), is_ordered=not draft.is_unordered)
        for visit in draft.visits:
            if visit.site is not None:
                found.groups += [[sites] for sites in [self._sites_at(visit.site)] if sites]
            elif (stops := self._stops_of(visit)) is not None:
                found.groups += [[options] for options in stops]
                self._taken.update((self._day, options[0].task) for options in stops)
            elif tasks := self._index.on_street(street := visit.street or ""):
                found.groups.append([])
                found.is_ordered = draft.has_order
                self._claims.append(Claim(found, street, tasks, found.groups[-1]))
            else:
                self._misfit(f"serves {street}, where there is no task")
        for task in (options[0].task for visit in draft.added for options in self._stops_of(visit) or ()):
            found.added.append(self._index.stops[task - 1])
            self._taken.add((self._day, task))
        # Rows for unloadings make sense only between streets that are in order.
        found.is_ordered |= any(visit.site is not None for visit in draft.visits[:-1])
        places = [0, *(rest.after for rest in draft.breaks), len(draft.visits)]
        found.breaks = draft.breaks if len(found.options) == len(draft.visits) and places == sorted(places) else ()
        return found

    def _misfit(self, words: str) -> None:
        self._misfits.append(f"{self._title} {words}")

    def _types(self, draft: Draft) -> list[int]:
        """Those of its name at its depot, as far as it gives them and they exist."""
        types = self._problem.types
        named = [index for index, each in enumerate(types) if each.name == draft.vehicle]
        if draft.vehicle and not named and self._problem.vehicle_types:
            self._misfit(f"has the unknown vehicle type {draft.vehicle!r}")
        possible = named or list(range(len(types)))
        if draft.depot is None:
            return possible
        there = [index for index in possible if str(types[index].depot) == self._index.node(draft.depot)]
        if not there:
            its = f" of type {draft.vehicle!r}" * bool(named and draft.vehicle)
            self._misfit(f"starts at {draft.depot}, which is no depot{its}")
        return there or possible

    def _sites_at(self, name: str) -> Options:
        found = [site for site in self._sites if str(site.start) == self._index.node(name)]
        if not found and (self._sites or not self._problem.unload_time):
            self._misfit(f"unloads at {name}, which is no unloading site")
        return found or self._sites

    def _stops_of(self, visit: Visit) -> list[Options] | None:
        """The stops of a row, or None where it tells no more than its street."""
        on_street = set(self._index.on_street(visit.street)) if visit.street else set()
        numbers_suit = bool(visit.tasks) and (not on_street or on_street.issuperset(visit.tasks))
        if visit.ends is None:
            return self._numbered(visit.tasks) if numbers_suit else None
        start, end = map(self._index.node, visit.ends)
        if stops := self._between(start, end, visit, on_street):
            return [[stop] for stop in stops]
        if stops := self._between(end, start, visit._replace(tasks=visit.tasks[::-1]), on_street):
            self._misfits += [
                f"{self._title} serves {self._problem.describe(s.task)} against its direction" for s in stops
            ]
            return [[stop] for stop in reversed(stops)]
        if on_street and visit.tasks and not self._index.has_nodes(start, end):  # the nodes have other names now
            return self._numbered(visit.tasks) if numbers_suit else None
        place = start if start == end else f"{start}-{end}"
        self._misfit(f"serves {f'{visit.street}, ' * bool(visit.street)}{place}, where there is no task")
        return []

    def _between(self, start: str, end: str, visit: Visit, on_street: set[int]) -> list[Stop]:
        """Of tasks with the same ends, one on the named street goes first, and then one that nobody serves yet."""

        def is_free(task: int) -> bool:
            return (self._day, task) not in self._taken

        tests: list[Callable[[int], bool]] = [is_free, lambda task: True]
        if on_street:
            tests = [lambda task: task in on_street and is_free(task), on_street.__contains__]
        for is_allowed in tests:
            if stops := self._index.chain(start, end, visit.tasks or [0], is_allowed):
                return stops
        stops = self._index.along(visit.street, start, end) if visit.street else []
        return stops or (self._index.between(start, end)[:1] if len(visit.tasks) < 2 else [])

    def _numbered(self, numbers: Sequence[int]) -> list[Options]:
        stops = self._index.stops
        for number in (number for number in numbers if not 1 <= number <= len(stops)):
            self._misfit(f"serves task {number}, and there are {len(stops)}")
        return [stops[number - 1] for number in numbers if 1 <= number <= len(stops)]
