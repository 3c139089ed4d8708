"""A crew's work for a day, matched to tasks but with its order, directions and vehicle perhaps still open."""

from __future__ import annotations

from dataclasses import dataclass, field

from routingmo.model.plan import Rest, Stop
from routingmo.model.problem import Problem

Options = list[Stop]  # of which one is made


@dataclass
class Round:
    name: str
    day: int
    types: list[int]  # of the vehicles that may drive it, by index
    groups: list[list[Options]] = field(default_factory=list)  # each in any order, such as the sections of a street
    is_ordered: bool = True  # whether the order of the groups is given
    breaks: tuple[Rest, ...] = ()  # where they are given, among the options
    added: list[Options] = field(default_factory=list)  # tasks that had no place in the given order

    @property
    def options(self) -> list[Options]:
        return [each for group in self.groups for each in group]

    @property
    def tasks(self) -> list[int]:
        return [each[0].task for each in self.options if each[0].task]


def demand_on(problem: Problem, number: int, day: int) -> float:
    """Under the first of the task's combinations that has this day, if any has."""
    services = [service for choice in problem.choices[number - 1] for service in choice]
    return next((service for service in services if service.day == day), services[0]).demand
