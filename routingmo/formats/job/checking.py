"""From the tables of a job to a Job. Each error names its key and line."""

from __future__ import annotations

import datetime
import os
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from routingmo.errors import InputError, require_known
from routingmo.formats.common.text import Document
from routingmo.formats.job.job import Job, Mention
from routingmo.formats.job.keys import actions, is_path, path_from, value_of
from routingmo.formats.job.parsing import KeyPath, Parsed, parse
from routingmo.formats.settings import FILES, MAP_OPTIONS, Settings
from routingmo.formats.stops.columns import ROLES as STOP_ROLES
from routingmo.formats.stops.columns import role_named
from routingmo.formats.streets.attributes import ROLES as STREET_ROLES
from routingmo.maps import rules
from routingmo.model.clock import duration, moment
from routingmo.model.fleet import checked_types
from routingmo.model.numbers import amount, whole
from routingmo.model.objectives import PATROL_OBJECTIVES, ROUTING_OBJECTIVES, objective_names
from routingmo.model.records import VEHICLE_KEYS, vehicle_type_from
from routingmo.model.source import note

_ABOVE = "belongs at the top of the job, above the first line in [brackets]"
# What a flag's parser leaves to later steps, which no longer know the line.
_CHECKS: dict[str, Callable[[Any], object]] = {
    **dict.fromkeys(("shift", "unload_time"), lambda value: duration(value, "it")),
    **dict.fromkeys(("capacity", "seconds", "save_every"), lambda value: amount(value, "it", may_be_infinite=True)),
    **dict.fromkeys(("seed", "iterations"), lambda value: whole(value, "it", 0)),
    **dict.fromkeys(("vehicles", "threads"), lambda value: value == "free" or whole(value, "it", 1)),
    "starts_at": lambda value: moment(value, "it"),
    "objectives": lambda value: objective_names(value, (*ROUTING_OBJECTIVES, *PATROL_OBJECTIVES)),
}


def load(document: Document) -> Job:
    note(replace(document.source, role="job"))
    return checked(parse(document.text, document.path))


def checked(parsed: Parsed) -> Job:
    """Opens the files of areas, and no others."""
    return _Checker(parsed).job()


class _Checker:
    def __init__(self, parsed: Parsed) -> None:
        self._parsed, self._folder = parsed, os.path.dirname(parsed.path)
        self._known = ["streets", "rule", *actions()]

    def job(self) -> Job:
        values, keys = {}, {}
        for key, value in self._parsed.table.items():
            with self._blamed(key, is_named=True):
                self._require_known(key, self._known, "a job", rules.KEYS, "belongs under [[rule]]")
            name = actions()[key].dest if key in actions() else "rules" if key == "rule" else key
            with self._blamed(key):
                values[name], keys[name] = self._value(key, _with_times_as_text(value)), self._mentions(key, value)
        return Job(self._parsed.path, values.pop("streets", None), values, keys)

    def _mentions(self, key: str, value: Any) -> list[Mention]:
        parts: list[tuple[KeyPath, str]] = []
        if key == "columns" and isinstance(value, Mapping):
            parts = [((role,), repr(word)) for role, name in value.items() for word in (name, role)]
        elif key == "vehicle" and isinstance(value, list):
            parts = [
                ((index, place), f"the {place.replace('-', ' ')} of vehicle type {each['name']!r}")
                for index, each in enumerate(value)
                for place in ("depot", "end-depot")
                if isinstance(each, dict)
            ]
        return [
            *(Mention(str(path[-1]), self._line(key, *path), word) for path, word in parts),
            Mention(key, self._line(key)),
        ]

    def _value(self, key: str, value: Any) -> Any:
        if key == "streets":
            return path_from(self._folder, value)
        if key == "rule":
            return [self._rule(index, each) for index, each in enumerate(_tables(key, value))]
        if key == "vehicle":
            return self._vehicles(value)
        if key == "columns" and isinstance(value, Mapping):
            return self._columns(value)
        if is_path(action := actions()[key]):
            return path_from(self._folder, value)
        parsed = value_of(action, value)
        if action.dest in _CHECKS:
            _CHECKS[action.dest](parsed)
        elif action.dest in MAP_OPTIONS and action.dest not in FILES and parsed is not None:
            Settings({action.dest: parsed})
        return parsed

    def _columns(self, table: Mapping[str, Any]) -> dict[str, str]:
        for role, name in table.items():
            with self._blamed("columns", role):
                if role in self._known and role_named(role) not in (*STOP_ROLES, *STREET_ROLES):
                    raise InputError(f"it {_ABOVE}")
                if type(name) not in (str, int):
                    raise InputError(f"give the name of a column, in quotes, not {name!r}")
        return {role.lower().replace("-", "_"): str(name).strip() for role, name in table.items()}

    def _vehicles(self, value: Any) -> list[dict[str, Any]]:
        if isinstance(value, str) or (isinstance(value, list) and all(isinstance(each, str) for each in value)):
            value = value_of(actions()["vehicle"], value)
        tables, types = _tables("vehicle", value), []
        for index, table in enumerate(tables):
            for key, each in table.items():
                with self._blamed("vehicle", index, key, is_named=True):
                    self._require_known(key, VEHICLE_KEYS, "a vehicle type", self._known, _ABOVE)
                with self._blamed("vehicle", index, key):
                    vehicle_type_from({"name": str(table.get("name", "")), key: each}, lambda *_: 0)
            with self._blamed("vehicle", index):
                types.append(vehicle_type_from(table, lambda *_: 0))
                checked_types(types, ())
        return tables

    def _rule(self, index: int, table: dict[str, Any]) -> rules.Rule:
        for key, value in table.items():
            with self._blamed("rule", index, key, is_named=True):
                self._require_known(key, rules.KEYS, "a rule", self._known, _ABOVE)
            with self._blamed("rule", index, key):
                rules.rule_from({key: value}, lambda _: ())
        with self._blamed("rule", index, "where", "area"):
            rule = rules.rule_from(table, self._polygons)
        lines = {key: self._line("rule", index, key) for key in ("rule", *table)}
        return replace(rule, path=self._parsed.path, lines=lines)

    def _polygons(self, area: Any) -> Any:
        files = [area] if isinstance(area, str) else area
        if not (isinstance(files, list) and files and all(isinstance(each, str) for each in files)):
            return Settings({"area": area}).options.area
        areas = (Settings({"area": path_from(self._folder, each)}).options.area for each in files)
        return [polygon for each in areas for polygon in each or ()]

    @staticmethod
    def _require_known(key: str, known: Collection[str], owner: str, elsewhere: Collection[str], advice: str) -> None:
        if key not in known and key in elsewhere:
            raise InputError(f"{owner} has no {key!r}; it {advice}")
        require_known(key, known, owner)

    def _line(self, *keys: str | int) -> int | None:
        return self._parsed.line_of(*keys)

    @contextmanager
    def _blamed(self, *keys: str | int, is_named: bool = False) -> Iterator[None]:
        """`is_named` says that the error names its key already."""
        try:
            yield
        except InputError as error:
            if error.path == self._parsed.path:
                raise
            key = next(key for key in reversed(keys) if isinstance(key, str))
            cause = str(error) if is_named or str(error).startswith(f"{key} ") else f"{key}: {error}"
            raise InputError(cause, self._parsed.path, self._line(*keys)) from None


def _tables(key: str, value: object) -> list[dict[str, Any]]:
    if not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
        raise InputError(f"begin each with a line [[{key}]], in double brackets")
    return value


def _with_times_as_text(value: Any) -> Any:
    """TOML has times and dates of its own, such as 06:30:00 without quotes."""
    if isinstance(value, dict):
        return {key: _with_times_as_text(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_with_times_as_text, value))
    return str(value) if isinstance(value, datetime.time | datetime.date) else value
