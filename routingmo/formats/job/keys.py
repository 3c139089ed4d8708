"""A job's top-level keys, which are the flags of solve and are read by their parsers."""

from __future__ import annotations

import argparse
import os
from collections.abc import Mapping
from functools import cache
from typing import Any

from routingmo.errors import InputError
from routingmo.formats import flags


@cache
def actions() -> dict[str, argparse.Action]:
    """The flags, by their keys."""
    parser = argparse.ArgumentParser(add_help=False)
    for add in (flags.add_settings, flags.add_search, flags.add_output):
        add(parser)
    return {flag.removeprefix("--"): action for action in parser._actions for flag in action.option_strings}


def is_path(action: argparse.Action) -> bool:
    return str(action.metavar).endswith(("FILE", ".json"))


def path_from(folder: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip() or "\0" in value:
        raise InputError(f"give the path of a file, in quotes, not {value!r}")
    return os.path.join(folder, os.path.expanduser(value))


def value_of(action: argparse.Action, value: Any) -> Any:
    """What the command's parser makes of the flag that says the same."""
    if action.nargs == 0:
        if not isinstance(value, bool):
            raise InputError(f"give true or false, without quotes, not {value!r}")
        return action.const if value else action.default
    if not isinstance(action, argparse._AppendAction):
        return _parsed(action, _word(value, action))
    if isinstance(value, Mapping):
        return [_parsed(action, f"{name}={_hours_or_number(each)}") for name, each in value.items()]
    values = value if isinstance(value, list) and not _is_position(value) else [value]
    return [_parsed(action, _word(each, action)) for each in values]


def _is_position(value: list[Any]) -> bool:
    return len(value) == 2 and {*map(type, value)} in ({float}, {float, int})


def _word(value: object, action: argparse.Action) -> str:
    items = value if isinstance(value, list) else [value]
    if not items or not all(type(each) in (str, int, float) for each in items):
        wanted = action.metavar or " or ".join(action.choices or ())
        raise InputError(f"give {wanted}, as for {action.option_strings[0]}, not {value!r}")
    return ",".join(map(str, items))


def _hours_or_number(value: object) -> str:
    """As the flags write them: a pair of times has a dash between, and several pairs have commas."""
    if not isinstance(value, list):
        return str(value)
    is_pair = not any(isinstance(each, list) or "-" in str(each) for each in value)
    return ("-" if is_pair else ",").join(map(_hours_or_number, value))


def _parsed(action: argparse.Action, word: str) -> Any:
    if action.choices and word not in action.choices:
        raise InputError(f"give one of {', '.join(action.choices)}, not {word!r}")
    try:
        return action.type(word) if callable(action.type) else word
    except argparse.ArgumentTypeError as error:
        raise InputError(str(error)) from None
    except ValueError:
        raise InputError(f"give a {'whole ' * (action.type is int)}number, not {word!r}") from None
