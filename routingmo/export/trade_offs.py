"""What one plan gains and loses against another, in a planner's words. The command and the report both say it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from routingmo.export.style import Measure, measure_of
from routingmo.model.front import Front
from routingmo.model.notices import counted
from routingmo.model.plan import Plan
from routingmo.model.problem import Problem
from routingmo.patrol.model import Patrol

MOST_FLEETS = 7  # rows in the table of fleet sizes
# For a value that is lower, and for one that is higher.
_PHRASES = {
    "cost": ("costs {} less", "costs {} more"),
    "makespan": ("finishes {} sooner", "finishes {} later"),
    "balance": ("narrows the spread between crews by {}", "widens the spread between crews by {}"),
    "compactness": ("keeps tasks {} nearer to their route's centre", "puts tasks {} farther from their route's centre"),
    "latency": ("serves {} sooner on average", "serves {} later on average"),
    "missed": ("leaves out {} less in value", "leaves out {} more in value"),
    "profit": ("earns {} less", "earns {} more"),
    "dispersion": ("keeps the vehicles {} less far apart", "keeps the vehicles {} farther apart"),
}
_COST_AS_TIME = ("takes {} less in all", "takes {} more in all")
_MAKESPAN_ON_A_CLOCK = ("shortens the longest route by {}", "lengthens the longest route by {}")


class FleetRow(NamedTuple):
    """The best plan for a number of `vehicles`: its `number`, and each value with its change from the row before."""

    vehicles: int
    number: int
    cells: list[tuple[str, str]]


class TradeOffs:
    def __init__(self, problem: Problem | Patrol, front: Front) -> None:
        self._problem, self._front, self.chosen = problem, front, front.number_of("compromise")
        names = dict.fromkeys([*front.objectives, "cost", "vehicles"])
        known = [name for name in names if all(name in plan.values for plan in front)]
        self._measures = [measure_of(name, problem, front.objectives) for name in known]
        self.fleet_measures = [each for each in self._measures if each.name != "vehicles"]

    def verdict(self, number: int) -> str:
        """What a plan buys, against the compromise. That itself is set against the best plan in the first objective."""
        front = self._front
        if number != self.chosen:
            return f"Against the compromise, it {self.difference(front.pick(number), front.pick(self.chosen))}."
        marks = front.marks()
        rival = next((each for each in (*marks, *front.shortlist()) if each != number), None)
        if rival is None:
            return "No other plan differs noticeably from it."
        name = f"plan {rival}" + (f", the {marks[rival][0]}" if rival in marks else "")
        return f"Against {name}, it {self.difference(front.pick(number), front.pick(rival))}."

    def against_start(self, number: int, subject: str = "it") -> str:
        """Empty if the front has no start."""
        if not (start := self._front.start):
            return ""
        faults = f", which break {counted(len(start.faults), 'rule')}" * bool(start.faults)
        return f"Against today's routes{faults}, {subject} {self.difference(self._front.pick(number), start.plan)}."

    def idle_vehicles(self) -> str:
        """Why the compromise leaves vehicles at home, if the front has no plan that uses them all."""
        fleet = self._problem.fleet if isinstance(self._problem, Problem) else None
        most, objectives = max(self._front.best_by_fleet(), default=0), self._front.objectives
        if fleet is None or not 0 < most < fleet or "makespan" not in objectives or "vehicles" in objectives:
            return ""
        return f"No plan was found that finishes sooner with more than {most} of the {fleet} vehicles."

    def difference(self, plan: Plan, other: Plan) -> str:
        """Such as "finishes 2h10m (40%) sooner, but costs 3 (1.2%) more"."""
        if other.routes and not plan.routes:
            return "serves nothing"
        gains, losses = list[str](), list[str]()
        for measure in (each for each in self._measures if each.name in other.values):
            value, before = plan.values[measure.name], other.values[measure.name]
            if value != before:
                (gains if measure.sign * (value - before) < 0 else losses).append(self._phrase(measure, value, before))
        return ", but ".join(_listed(each) for each in (gains, losses) if each) or "is just as good"

    def fleets(self) -> list[FleetRow]:
        """What one more vehicle gives, around the fleet of the compromise. Empty if all plans use the same number."""
        if "missed" in self._front.objectives and "vehicles" not in self._front.objectives:
            return []  # a plan with fewer vehicles has then chosen to do less, and says nothing of what they can do
        best = list(self._front.best_by_fleet().items())
        middle = next((index for index, (_, number) in enumerate(best) if number == self.chosen), 0)
        first = max(min(middle - MOST_FLEETS // 2, len(best) - MOST_FLEETS), 0)
        shown = best[first : first + MOST_FLEETS] if len(best) > 1 else []
        plans = [self._front.pick(number) for _, number in shown]
        rows = zip(shown, plans, [None, *plans], strict=False)
        return [FleetRow(*row, self._cells(plan, before)) for row, plan, before in rows]

    def fleets_title(self) -> str:
        has_gaps = any(one.vehicles + 1 < other.vehicles for one, other in pairwise(self.fleets()))
        return "What more vehicles give" if has_gaps else "What one more vehicle gives"

    def _cells(self, plan: Plan, before: Plan | None) -> list[tuple[str, str]]:
        return [
            (each.text(plan.values[each.name]), _change(plan, before, each.name) if before else "")
            for each in self.fleet_measures
        ]

    def _phrase(self, measure: Measure, value: float, before: float) -> str:
        name, change = measure.name, abs(value - before)
        if name == "vehicles":
            return f"needs {counted(round(change), 'more vehicle' if value > before else 'fewer vehicle')}"
        phrases = _PHRASES.get(name, (f"has {{}} less {name}", f"has {{}} more {name}"))
        if name == "cost" and measure.unit == "time":
            phrases = _COST_AS_TIME
        elif name == "makespan" and isinstance(self._problem, Problem) and self._problem.has_clock:
            phrases = _MAKESPAN_ON_A_CLOCK
        has_share = change < abs(before) and name != "balance"
        share = f" ({_percent(change / abs(before))})" if has_share else ""
        return phrases[value > before].replace("{}", measure.text(change) + share, 1)


def _percent(share: float) -> str:
    """With as many decimals as a small share needs."""
    if share < 0.0001:
        return "under 0.01%"
    decimals = 2 if share < 0.001 else 1 if share < 0.1 or share > 0.99 else 0
    return f"{share:.{decimals}%}"


def _change(plan: Plan, before: Plan, name: str) -> str:
    value, old = plan.values[name], before.values[name]
    return f"{value / old - 1:+.1%}" if old else ""


def _listed(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), phrases[-1]]))
