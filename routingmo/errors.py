"""What can go wrong, in words meant for the user."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager


class RoutingError(Exception):
    """Base of the errors that routingmo raises on purpose."""


class InputError(RoutingError, ValueError):
    """A file, a problem or an option is wrong. `cause` says how, and `path` and `line` where, if in a file."""

    setting: str | None = None  # the one at fault, if that is known, so that a job can name its line

    def __init__(self, cause: str, path: str | None = None, line: int | None = None) -> None:
        self.cause, self.path, self.line = cause, path, line
        place = path if line is None else f"{path}, line {line}"
        super().__init__(f"{place}: {cause}" if path else cause)


class InfeasibleError(RoutingError):
    """The problem has no feasible plan, or the search found none."""


@contextmanager
def concerning(setting: str) -> Iterator[None]:
    """Mark the errors in this block as those of a setting."""
    try:
        yield
    except InputError as error:
        error.setting = error.setting or setting
        raise


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def require_known(key: str, known: Collection[str], owner: str) -> None:
    """Refuse a key that is not known, and name the nearest one that is."""
    from difflib import get_close_matches

    if key not in known:
        nearest = get_close_matches(key.lower(), known, n=1)
        hint = f"did you mean {nearest[0]!r}?" if nearest else f"there are {', '.join(known)}"
        raise InputError(f"{owner} has no {quoted(key)}; {hint}")
