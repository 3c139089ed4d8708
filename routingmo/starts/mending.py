"""From the user's routes to a plan that serves every task as often as it must, whatever limits it breaks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress

from routingmo._kernels.anneal.recreate import Recreator
from routingmo._kernels.route.linked_solution import LinkedSolution
from routingmo.compile.compiled import CompiledProblem
from routingmo.errors import InfeasibleError
from routingmo.evaluation.faults import access_faults
from routingmo.evaluation.scoring import Scorer
from routingmo.model.arrays import Ints
from routingmo.model.numbers import fits, show, show_load
from routingmo.model.plan import Route, Stop, days_served, tasks_of
from routingmo.model.problem import Problem


def mended(compiled: CompiledProblem, routes: Sequence[Route], keep_vehicles: bool = False) -> Ints:
    """A task keeps its first place on each day. One that is new, or on days that it does not allow, is inserted.

    So is one that its vehicle may not serve, unless tasks `keep_vehicles`. An optional one is left to the search.
    """
    problem = compiled.problem
    routes = _without_repeats(routes if keep_vehicles else [_without_barred(problem, route) for route in routes])
    days, absent = days_served(routes), list[int]()
    for number, task in enumerate(problem.tasks, 1):
        choices = compiled.choices_of(number)
        if days[number] not in map(list, choices):
            if task.value is None:
                absent += max(choices, key=lambda choice: len(choice.keys() & days[number])).values()
            days[number] = []
    row = compiled.row_of(
        [_with_only(route, lambda stop: stop.is_unloading or bool(days[stop.task])) for route in routes]
    )
    return Recreator(LinkedSolution(compiled.instance), compiled.neighbours).completed(row, absent) if absent else row


def _with_only(route: Route, is_kept: Callable[[Stop], bool]) -> Route:
    """Its breaks stay between the stops that are left."""
    kept = list(map(is_kept, route.stops))
    breaks = tuple(replace(rest, after=sum(kept[: rest.after])) for rest in route.breaks)
    return replace(route, stops=tuple(compress(route.stops, kept)), breaks=breaks)


def _without_barred(problem: Problem, route: Route) -> Route:
    vehicle = problem.types[problem.type_of(route) or 0]
    return _with_only(route, lambda stop: stop.is_unloading or problem.admits(vehicle, stop.task))


def _without_repeats(routes: Sequence[Route]) -> list[Route]:
    seen: set[tuple[int, int]] = set()

    def is_first(day: int, stop: Stop) -> bool:
        is_repeat = (day, stop.task) in seen and not stop.is_unloading
        seen.add((day, stop.task))
        return not is_repeat

    return [_with_only(route, partial(is_first, route.day)) for route in routes]


def require_assignment(compiled: CompiledProblem, scorer: Scorer, row: Ints) -> None:
    """Raises InfeasibleError for what no reordering can mend."""
    problem, (plan,) = compiled.problem, scorer.score([compiled.routes_of(row)])
    for fault in scorer.fleet_faults(plan):
        raise InfeasibleError(f"tasks cannot keep their vehicles: {fault}")
    for number, route in enumerate(plan.routes, 1):
        driver = scorer.driver_of(route)
        faults, capacity = list(access_faults(problem, driver.vehicle, tasks_of(route))), driver.vehicle.capacity or 0
        if not (problem.unload_sites or fits(route.load or 0, capacity)):
            faults.append(f"carries {show_load(route.load or 0, capacity)}, and the capacity is {show(capacity)}")
        if faults:
            raise InfeasibleError(f"tasks cannot keep their vehicles: route {number} {faults[0]}")
