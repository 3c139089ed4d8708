"""What a C program has added to a builder so far. A change that fails changes nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from routingmo.embedding.memory import BadArgumentError, item
from routingmo.errors import InputError
from routingmo.formats.settings import Settings
from routingmo.model.network import Link, Network, Turn
from routingmo.model.numbers import amount, plain
from routingmo.model.problem import Problem, Task
from routingmo.model.restrictions import Restriction, Size
from routingmo.patrol.model import Patrol

_TASK_NUMBERS = ("deadline", "release", "priority", "value", "passes")
_LINK_LIMITS = {f"max-{measure}": measure for measure in Size._fields}
Changes = Callable[[Any, Any], dict[str, Any]]  # from a task or a restriction and a value, its new fields


@dataclass
class Builder:
    links: list[Link] = field(default_factory=list)
    turns: list[Turn] = field(default_factory=list)
    tasks: list[Task] = field(default_factory=list)
    lengths: dict[int, float] = field(default_factory=dict)
    restrictions: dict[int, Restriction] = field(default_factory=dict)

    def set_task_numbers(self, name: str, numbers: Sequence[int], values: Sequence[float]) -> None:
        if name not in _TASK_NUMBERS:
            raise InputError(f"a task has no {name!r}; there are {', '.join(_TASK_NUMBERS)}")
        self._change_tasks(numbers, values, lambda _, value: {name: plain(value)})

    def add_hours(self, name: str, numbers: Sequence[int], pairs: Iterable[tuple[float, float]]) -> None:
        self._change_tasks(numbers, pairs, lambda task, pair: {name: [*getattr(task, name), pair]})

    def allow_tasks(self, vehicle: str, numbers: Sequence[int]) -> None:
        self._change_tasks(numbers, [vehicle] * len(numbers), _with_vehicle)

    def _change_tasks(self, numbers: Sequence[int], values: Iterable[Any], changes: Changes) -> None:
        tasks = list(self.tasks)
        for number, value in zip(numbers, values, strict=True):
            if not 1 <= number <= len(tasks):
                raise BadArgumentError(f"there is no task {number}: there are {len(tasks)}, counted from 1")
            try:
                tasks[number - 1] = replace(tasks[number - 1], **changes(tasks[number - 1], value))
            except InputError as error:
                raise InputError(f"task {number}: {error.cause}") from None
        self.tasks = tasks

    def set_link_numbers(self, name: str, links: Sequence[int], values: Sequence[float]) -> None:
        if name == "length":
            for link in links:
                item(self.links, link, "link")
            self.lengths |= {link: amount(value, "a link's length") for link, value in zip(links, values, strict=True)}
        elif name in _LINK_LIMITS:
            self._restrict(links, values, lambda _, value: {_LINK_LIMITS[name]: value})
        else:
            raise InputError(f"a link has no {name!r}; there are length, {', '.join(_LINK_LIMITS)}")

    def allow_links(self, vehicle: str, links: Sequence[int]) -> None:
        self._restrict(links, [vehicle] * len(links), _with_vehicle)

    def _restrict(self, links: Sequence[int], values: Iterable[Any], changes: Changes) -> None:
        restrictions = dict(self.restrictions)
        for link, value in zip(links, values, strict=True):
            item(self.links, link, "link")
            before = restrictions.get(link, Restriction())
            restrictions[link] = replace(before, **changes(before, value))
        self.restrictions = restrictions

    def reader(self) -> Callable[..., Problem | Patrol]:
        """What gives the problem as it is now, under any settings."""
        lengths = [self.lengths.get(index, link.cost) for index, link in enumerate(self.links) if self.lengths]
        network = Network(self.links, self.turns, lengths=lengths, restrictions=self.restrictions)
        # Tasks and links may name vehicle types, so they come in after the settings.
        bare, tasks = Problem(Network(self.links), (), depot=self.links[0].tail), tuple(self.tasks)
        return lambda **settings: Settings(settings).applied(bare).replace(network=network, tasks=tasks)


def _with_vehicle(holder: Task | Restriction, vehicle: str) -> dict[str, Any]:
    return {"vehicles": [*(holder.vehicles or ()), vehicle]}
