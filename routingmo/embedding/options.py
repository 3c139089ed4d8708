"""Named options, which are the command's flags and are read by its parser."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from functools import cache
from typing import Any, NoReturn

from routingmo.errors import InputError
from routingmo.formats.flags import add_search, add_settings, settings_in

Flags = Callable[[argparse.ArgumentParser], None]
_TAKERS: dict[Flags, str] = {add_settings: "reading or building a problem", add_search: "routingmo_solve"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message.replace("argument --", "the option "))


@cache
def _parser(flags: Flags) -> _Parser:
    flags(parser := _Parser("routingmo", add_help=False, allow_abbrev=False))
    return parser


class Options:
    def __init__(self) -> None:
        self._words: dict[Flags, list[str]] = {flags: [] for flags in _TAKERS}

    def set(self, name: str, value: str) -> None:
        flag = f"--{name.replace('_', '-')}"
        for flags, words in self._words.items():
            if action := _parser(flags)._option_string_actions.get(flag):
                if action.nargs == 0 and value.lower() not in ("true", "false", "1", "0"):
                    raise InputError(f"the option {name} must be true or false, not {value!r}")
                new = [flag] * (value.lower() in ("true", "1")) if action.nargs == 0 else [f"{flag}={value}"]
                _parser(flags).parse_args(new)
                words[:] = [word for word in words if word != flag] + new
                return
        raise InputError(f"there is no option {name!r}; `routingmo solve --help` lists them")

    def settings(self) -> dict[str, Any]:
        return settings_in(self._parsed(add_settings))

    def search(self) -> argparse.Namespace:
        return self._parsed(add_search)

    def _parsed(self, flags: Flags) -> argparse.Namespace:
        for other, words in self._words.items():
            if words and other is not flags:
                raise InputError(f"the option {words[0][2:].partition('=')[0]} is for {_TAKERS[other]}")
        return _parser(flags).parse_args(self._words[flags])
