"""Dispatch, and the exit status."""

from __future__ import annotations

import argparse
import io
import os
import re
import sys
import time
import warnings
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

import routingmo
from routingmo.cli import bound, check, compare, config, convert, export, generate, info, report, solve
from routingmo.cli.console import Status, warn
from routingmo.errors import InputError, RoutingError

COMMANDS = {
    "solve": solve,
    "bound": bound,
    "check": check,
    "compare": compare,
    "info": info,
    "report": report,
    "export": export,
    "convert": convert,
    "generate": generate,
    "config": config,
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(
        _joined(sys.argv[1:] if argv is None else argv), argparse.Namespace(started=time.monotonic())
    )
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name in the input must not break the output
    status = Status.DONE
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = lambda message, *_, **__: warn(str(message))
            status = COMMANDS[arguments.command].run(arguments)
        sys.stdout.flush()
    except InputError as error:
        warn(str(error))
        return Status.BAD_INPUT
    except RoutingError as error:
        warn(str(error))
        return Status.FAILED
    except MemoryError:
        warn("the problem does not fit in memory")
        return Status.BAD_INPUT
    except KeyboardInterrupt:
        warn("interrupted")
        return Status.INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python's last flush fails again
    return status


def _joined(words: Sequence[str]) -> list[str]:
    """argparse takes a southern latitude, such as -33.9,18.4, for a flag unless "=" ties it to its own."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1].startswith("--") and "=" not in joined[-1] and re.match(r"-[\d.]+[,=]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


class _CommandParser(argparse.ArgumentParser):
    """Refuses what is given twice, where argparse would keep the last in silence."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        arguments, unknown = super().parse_known_args(args, namespace)
        if unknown and not unknown[0].startswith("-") and getattr(arguments, "input", "") is None:
            self._take_late_input(arguments, unknown.pop(0))
        flags = (word.partition("=")[0] for word in takewhile("--".__ne__, args))
        single = [
            flag
            for flag in flags
            if (action := self._option_string_actions.get(flag)) and not isinstance(action, argparse._AppendAction)
        ]
        options = [f"--option {name}" for name, _ in getattr(arguments, "option", [])]
        for flag, count in Counter([*single, *options]).items():
            if count > 1:
                self.error(f"{flag} is given {'twice' if count == 2 else f'{count} times'}; give it once")
        return arguments, unknown

    def _take_late_input(self, arguments: argparse.Namespace, word: str) -> None:
        """argparse takes an optional input for left out if flags stand between the two positional arguments."""
        names = [action.dest for action in self._get_positional_actions()]
        if "input" not in names:
            self.error(f"unrecognized arguments: {word}")
        words = [*(getattr(arguments, name) for name in names if name != "input"), word]
        vars(arguments).update(zip(names, words, strict=True))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="routingmo", description=routingmo.__doc__)
    parser.add_argument("--version", action="version", version=f"routingmo {routingmo.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND", parser_class=_CommandParser)
    for name, module in COMMANDS.items():
        # An abbreviated flag would stop working when a later release adds one like it.
        module.add_arguments(
            commands.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        )
    return parser
