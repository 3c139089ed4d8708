"""A job that has been checked: what it asks for, and how flags override that."""

from __future__ import annotations

import argparse
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from routingmo.errors import InputError
from routingmo.formats.flags import settings_in
from routingmo.formats.settings import FILES, LIMITS, MAP_OPTIONS
from routingmo.model.problem import replaced_by


def is_job(path: str | os.PathLike[str]) -> bool:
    return os.fspath(path).lower().endswith(".toml")


class Mention(NamedTuple):
    """Where a setting, or a part of one, is written."""

    key: str
    line: int | None
    words: str = ""  # that an error about this part holds


@dataclass(frozen=True)
class Job:
    path: str
    streets: str | None  # the path of the input; without one, the stops are the input
    values: Mapping[str, Any]  # as the command's parser would hold them, and its rules
    keys: Mapping[str, Sequence[Mention]]  # for each of the values; the last is of the whole

    def reading(self, given: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
        """The input and the settings of read(), under those that are `given`. Columns are overridden one by one."""
        own, replaced = settings_in(argparse.Namespace(**self.values)), replaced_by(given)
        settings = {name: value for name, value in own.items() if name not in replaced} | dict(given)
        if "columns" in own and isinstance(given.get("columns"), Mapping):
            settings["columns"] = {**own["columns"], **given["columns"]}
        if (path := self.streets or settings.pop("stops", None)) is None:
            raise InputError('the job names no input; begin it as in streets = "town.osm.pbf"', self.path)
        return path, settings

    def fill(self, arguments: argparse.Namespace) -> set[str]:
        """Give the job's value to each of the search's `arguments` that no flag has set. Returns their names."""
        names = (self.values.keys() & vars(arguments).keys()) - {*LIMITS, *MAP_OPTIONS, *FILES}
        unset = {name for name in names if (given := getattr(arguments, name)) in (None, []) or given is False}
        vars(arguments).update((name, self.values[name]) for name in unset)
        if "option" in names:
            arguments.option = [*(dict(self.values["option"]) | dict(arguments.option)).items()]
        return unset

    @contextmanager
    def blamed(self, overridden: Collection[str]) -> Iterator[None]:
        """Add the key and its line to an error about one of the job's settings."""
        try:
            yield
        except InputError as error:
            if error.setting is None or error.setting not in self.keys or error.setting in overridden:
                raise
            key, line, _ = next(each for each in self.keys[error.setting] if each.words in error.cause)
            raise InputError(f"{key}: {error}", self.path, line) from None
