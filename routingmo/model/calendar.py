"""Several days: when a task may be served, and how much there is to collect then. Days count from 1."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cache, lru_cache
from itertools import islice, pairwise
from numbers import Real
from typing import Any

from routingmo.errors import InputError
from routingmo.model.numbers import amount, flag, settle, tidy, whole

MOST_DAYS = 64  # in a calendar
MOST_COMBINATIONS = 2000  # of days, for one task
Days = tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Calendar:
    """A horizon of so many `days`, counted from 1.

    On the `idle` days no routes run, and production goes on. If it is `cyclic`, the first day follows the last. `trend`
    is a factor on all production, for each day.
    """

    days: int = 1
    _: KW_ONLY
    idle: Sequence[int] = ()
    cyclic: bool = True
    trend: Sequence[float] | None = None

    def __post_init__(self) -> None:
        settle(self, days=whole(self.days, "the number of days", 1), cyclic=flag(self.cyclic, "cyclic"))
        settle(self, idle=_days(self.idle, "the idle days"))
        if self.days > MOST_DAYS:
            raise InputError(f"a calendar may have {MOST_DAYS} days, not {self.days}")
        if max(self.idle, default=0) > self.days or not self.working:
            raise InputError(f"the idle days must lie between 1 and {self.days}, and leave a day to work on")
        if self.trend is not None:
            settle(self, trend=self._daily(_amounts(self.trend, "the trend"), "the trend"))

    @property
    def working(self) -> Days:
        return tuple(day for day in range(1, self.days + 1) if day not in self.idle)

    def combinations(self, schedule: Schedule) -> tuple[Days, ...]:
        """The sets of days that `schedule` allows. Raises InputError if there is none, or it does not suit."""
        if isinstance(schedule.production, Sequence):
            self._daily(schedule.production, "its production")
        if schedule.stock and self.cyclic:
            raise InputError("an initial stock needs a calendar that is not cyclic")
        if schedule.combinations is None:
            return _spaced(self, schedule.frequency or 1, schedule.min_spacing or 1, schedule.max_spacing or self.days)
        for day in sorted({day for days in schedule.combinations for day in days}.difference(self.working)):
            raise InputError(f"day {day} is no working day")
        return tuple(map(tuple, schedule.combinations))

    def accumulated(self, schedule: Schedule, days: Days) -> list[float]:
        """What `schedule` has produced since the service before, for each of the `days` in order."""
        given = schedule.production
        daily = list(given) if isinstance(given, Sequence) else [given] * self.days
        daily = [produced * factor for produced, factor in zip(daily, self.trend or [1] * self.days, strict=True)]
        left_over = daily[days[-1] :] if self.cyclic else [schedule.stock]
        parts = [left_over + daily[: days[0]], *(daily[before:day] for before, day in pairwise(days))]
        return [tidy(math.fsum(part)) for part in parts]

    def _daily(self, values: Sequence[float], what: str) -> Sequence[float]:
        if len(values) != self.days:
            raise InputError(f"{what} must have a number for each of the {self.days} days, not {len(values)}")
        return values


@dataclass(frozen=True, slots=True, kw_only=True)
class Schedule:
    """When a task is served, and how much there is to collect.

    `frequency`: the number of its services; by default the size of the combinations, or else 1.
    `combinations`: the sets of days that are allowed, in place of spacings.
    `min_spacing`, `max_spacing`: the days from one service to the next, idle days included.
    `production`: what each day adds to its demand until it is collected; one number, or one for each day.
    `stock`: what waits before the first day.
    `cost_per_demand`: what each unit collected adds to the service cost.
    """

    frequency: int | None = None
    combinations: Sequence[Sequence[int]] | None = None
    min_spacing: int | None = None
    max_spacing: int | None = None
    production: float | Sequence[float] = 0
    stock: float = 0
    cost_per_demand: float = 0

    def __post_init__(self) -> None:
        for name in ("frequency", "min_spacing", "max_spacing"):
            if getattr(self, name) is not None:
                settle(self, **{name: whole(getattr(self, name), f"the {name}", 1)})
        settle(self, **{name: amount(getattr(self, name), f"the {name}") for name in ("stock", "cost_per_demand")})
        given: Any = self.production
        settle(self, production=(amount if isinstance(given, Real) else _amounts)(given, "the production"))
        if self.combinations is not None:
            self._check_combinations(_listed(self.combinations, "the combinations"))

    def _check_combinations(self, given: list[Any]) -> None:
        combinations = tuple(dict.fromkeys(_days(days, "a combination") for days in given))
        settle(self, combinations=combinations)
        if self.min_spacing or self.max_spacing:
            raise InputError("give either combinations or spacings")
        if not 1 <= len(combinations) <= MOST_COMBINATIONS or not combinations[0]:
            raise InputError(f"give 1 to {MOST_COMBINATIONS} combinations, each of at least one day")
        for days in combinations:
            if len(days) != (frequency := self.frequency or len(combinations[0])):
                raise InputError(f"the frequency is {frequency}, and the combination {list(days)} does not have it")


@lru_cache(maxsize=256)
def _spaced(calendar: Calendar, frequency: int, least: int, most: int) -> tuple[Days, ...]:
    working = calendar.working

    def followers(first: int, last: int, left: int) -> list[int]:
        return [day for day in working if least <= day - last <= most and can_finish(first, day, left - 1)]

    @cache
    def can_finish(first: int, last: int, left: int) -> bool:
        if left:
            return bool(followers(first, last, left))
        return not calendar.cyclic or least <= first + calendar.days - last <= most

    def completions(days: Days) -> Iterator[Days]:
        if len(days) == frequency:
            yield days
            return
        for day in followers(days[0], days[-1], frequency - len(days)):
            yield from completions((*days, day))

    if frequency > len(working):
        raise InputError(f"a frequency of {frequency} needs more than the {len(working)} working days")
    starts = (day for day in working if can_finish(day, day, frequency - 1))
    found = tuple(islice((days for day in starts for days in completions((day,))), MOST_COMBINATIONS + 1))
    if not found:
        cycle = f" in a cycle of {calendar.days}" * calendar.cyclic
        raise InputError(f"no working days give a frequency of {frequency} with spacings of {least} to {most}{cycle}")
    if len(found) > MOST_COMBINATIONS:
        raise InputError(f"it allows over {MOST_COMBINATIONS} combinations of days; narrow its spacings")
    return found


def _listed(values: object, what: str) -> list[Any]:
    if isinstance(values, str | dict) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list, not {values!r}")
    return list(values)


def _amounts(values: object, what: str) -> tuple[float, ...]:
    return tuple(amount(value, what) for value in _listed(values, what))


def _days(values: object, what: str) -> Days:
    days = sorted(whole(day, f"a day of {what}", 1) for day in _listed(values, what))
    if len(set(days)) < len(days):
        raise InputError(f"a day stands twice in {what}: {days}")
    return tuple(days)
