"""Rules: which streets and stops they pick, and on what terms those are served."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from routingmo.errors import InputError, require_known
from routingmo.maps.geometry import Polygon
from routingmo.model import clock
from routingmo.model.numbers import amount, flag, whole
from routingmo.model.restrictions import type_names

MOST_PASSES = 100


class Terms(NamedTuple):
    """What rules say of a street or a stop. None is for what none of them says."""

    serve: bool | None = None
    closed: bool | None = None
    deadline: float | None = None
    between: clock.Windows | None = None
    not_between: clock.Windows | None = None
    priority: float | None = None
    vehicles: Sequence[str] | None = None
    passes: int | None = None
    value: float | None = None
    demand_per_km: float | None = None
    frequency: int | None = None

    def stated(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value is not None}

    def for_task(self) -> dict[str, Any]:
        """As keywords of Task."""
        return {_IN_TASK[name]: value for name, value in self.stated().items() if name in _IN_TASK}

    def serves(self, otherwise: bool) -> bool:
        return self.frequency != 0 and (otherwise if self.serve is None else self.serve)


NO_TERMS = Terms()
_IN_TASK = {"between": "windows"} | {
    name: name for name in ("deadline", "not_between", "priority", "vehicles", "passes", "value")
}
KEYS = ("where", *(name.replace("_", "-") for name in Terms._fields))


@dataclass(frozen=True)
class Rule:
    """Picks what has one of the values in `where` for each of its keys, and lies in the `area`."""

    where: Mapping[str, tuple[str, ...]]
    area: Sequence[Polygon] | None
    terms: Terms
    path: str | None = field(default=None, compare=False)  # of the job that states it
    lines: Mapping[str, int | None] = field(default_factory=dict, compare=False)  # of "rule", and of each key

    def __str__(self) -> str:
        parts = [f"{key} = {', '.join(each or repr(each) for each in values)}" for key, values in self.where.items()]
        return " and ".join(parts + ["in an area"] * (self.area is not None)) or "everywhere"

    def record(self) -> dict[str, Any]:
        """As JSON can hold it, and rule_from() takes it."""
        where = {**self.where, **({} if self.area is None else {"area": self.area})}
        return {"where": where, **{name: _finite(value) for name, value in self.terms.stated().items()}}


def _finite(value: Any) -> Any:
    return [_finite(each) for each in value] if isinstance(value, tuple) else None if value == math.inf else value


def rule_from(given: object, polygons_in: Callable[[Any], Sequence[Polygon]]) -> Rule:
    """A Rule, or a mapping with the keys of a job's rule."""
    if isinstance(given, Rule):
        return given
    if not isinstance(given, Mapping):
        raise InputError(f"a rule is a table of keys such as where and deadline, not {given!r}")
    for key in given:
        require_known(str(key).replace("_", "-"), KEYS, "a rule")
    where = given.get("where", {})
    if not isinstance(where, Mapping):
        raise InputError(f'where is a table, as in where = {{ name = "High Street" }}, not {where!r}')
    terms = {key.replace("-", "_"): value for key, value in given.items() if key != "where" and value is not None}
    return Rule(
        {str(key): _wanted(values, key) for key, values in where.items() if key != "area"},
        polygons_in(where["area"]) if "area" in where else None,
        Terms(**{name: _CHECKS[name](value, name.replace("_", "-")) for name, value in terms.items()}),
    )


def _wanted(given: object, key: str) -> tuple[str, ...]:
    values = given if isinstance(given, list | tuple) else [given]
    if not values or not all(isinstance(each, str | int | float) for each in values):
        raise InputError(f"{key} must be a text, a number or a list of them, not {given!r}")
    return tuple(str(each).lower() if isinstance(each, bool) else str(each) for each in values)


def _hours(given: object, what: str) -> clock.Windows:
    """Also as the flags write them: 08:15-09:00."""

    def pair(text: object) -> object:
        return text.replace("\u2013", "-").split("-") if isinstance(text, str) and {"-", "\u2013"} & {*text} else text

    return clock.windows([*map(pair, given)] if isinstance(given, list | tuple) else pair(given), what)


def _vehicles(given: object, what: str) -> Sequence[str] | None:
    if (names := type_names(given)) == ():
        raise InputError(f"the list of {what} is empty; to leave streets out, write serve = false")
    return names


def _count(least: int, most: int) -> Callable[[object, str], int]:
    def checked(given: object, what: str) -> int:
        if (count := whole(given, what, least)) > most:
            raise InputError(f"{what} must be from {least} to {most}, not {count}")
        return count

    return checked


_CHECKS: dict[str, Callable[[Any, str], Any]] = {
    **dict.fromkeys(("serve", "closed"), flag),
    **dict.fromkeys(("between", "not_between"), _hours),
    **dict.fromkeys(("priority", "value", "demand_per_km"), amount),
    "deadline": lambda given, what: amount(clock.moment(given, what), what),
    "vehicles": _vehicles,
    "passes": _count(1, MOST_PASSES),
    "frequency": _count(0, 7),
}


def require_known_vehicles(rules: Sequence[Rule], names: Collection[str]) -> None:
    for number, rule in enumerate(rules, 1):
        for name in (name for name in rule.terms.vehicles or () if name not in names):
            known = f"there are {', '.join(map(repr, names))}" if names else "describe it under [[vehicle]]"
            cause = f"the vehicles of rule {number} name the unknown type {name!r}; {known}"
            raise InputError(cause, rule.path, rule.lines.get("vehicles"))
