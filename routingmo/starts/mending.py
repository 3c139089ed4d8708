"""From the user's routes to a plan that serves every task as often as it must, whatever limits it breaks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from routingmo._kernels.anneal.recreate import Recreator
from routingmo._kernels.route.linked_solution import LinkedSolution
from routingmo.compile.compiled import CompiledProblem
from routingmo.errors import InfeasibleError
from routingmo.evaluation.scoring import Scorer
from routingmo.model.arrays import Ints
from routingmo.model.numbers import fits, show, show_load
from routingmo.model.plan import Route, Stop, days_served


def mended(compiled: CompiledProblem, routes: Sequence[Route]) -> Ints:
    """A task keeps its first place on each day. One that is new, or on days that it does not allow, is inserted."""
    days = days_served(routes := _without_repeats(routes))
    absent: list[int] = []
    for number in range(1, len(compiled.problem.tasks) + 1):
        choices = compiled.choices_of(number)
        if days[number] not in map(list, choices):
            absent += max(choices, key=lambda choice: len(choice.keys() & days[number])).values()
            days[number] = []
    row = compiled.row_of(
        [replace(r, stops=tuple(s for s in r.stops if s.is_unloading or days[s.task])) for r in routes]
    )
    return Recreator(LinkedSolution(compiled.instance), compiled.neighbours).completed(row, absent) if absent else row


def _without_repeats(routes: Sequence[Route]) -> list[Route]:
    seen: set[tuple[int, int]] = set()

    def is_first(day: int, stop: Stop) -> bool:
        is_repeat = (day, stop.task) in seen and not stop.is_unloading
        seen.add((day, stop.task))
        return not is_repeat

    return [replace(route, stops=tuple(s for s in route.stops if is_first(route.day, s))) for route in routes]


def require_assignment(compiled: CompiledProblem, scorer: Scorer, row: Ints) -> None:
    """Raises InfeasibleError for what no reordering can mend."""
    problem, (plan,) = compiled.problem, scorer.score([compiled.routes_of(row)])
    for fault in scorer.fleet_faults(plan):
        raise InfeasibleError(f"tasks cannot keep their vehicles: {fault}")
    for number, route in enumerate(plan.routes, 1):
        if not (problem.unload_sites or fits(route.load or 0, problem.capacity)):
            load, capacity = show_load(route.load or 0, problem.capacity), show(problem.capacity)
            raise InfeasibleError(
                f"tasks cannot keep their vehicles: route {number} carries {load}, and the capacity is {capacity}"
            )
