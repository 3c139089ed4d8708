"""Routes as a file gives them, before they have met their problem."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from routingmo.model.plan import Rest


class Visit(NamedTuple):
    """What is known of a stop, or of several in a row. Nodes are text, since a table does not tell 7 from "7"."""

    tasks: tuple[int, ...] = ()
    ends: tuple[str, str] | None = None
    street: str | None = None
    site: str | None = None  # of an unloading


@dataclass
class Draft:
    name: str = ""
    day: int = 1
    depot: str | None = None
    visits: list[Visit] = field(default_factory=list)
    has_order: bool = False  # the file says in so many words in which order its streets are served
    is_unordered: bool = False  # it says only who serves what
    added: list[Visit] = field(default_factory=list)  # which have no place in the order of the others
    vehicle: str = ""  # the name of its type, if the file tells
    breaks: tuple[Rest, ...] = ()  # each after so many visits
