"""Places that are given by the name of a street."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import get_close_matches

from routingmo.errors import InputError, quoted
from routingmo.maps.segments import Segment
from routingmo.model.names import NameIndex, folded
from routingmo.model.network import Node


def nodes_named(segments: Sequence[Segment], given: str, what: str) -> list[Node]:
    """Those of a street, or those where two meet, as in High Street & Mill Lane. None if it is like no name."""
    named = [(name, each) for each in segments for name in {each.way.name, *each.way.name.split(" / ")} if name]
    index = NameIndex(named)
    streets = []
    for name in [given] if index.find(given) else given.split("&"):
        if not (found := index.find(name)):
            spelled = {folded(each): each for each, _ in named}
            if nearest := " or ".join(quoted(spelled[each]) for each in get_close_matches(folded(name), spelled)):
                raise InputError(f"{what} is not found: no open road is named {quoted(name.strip())}; try {nearest}")
            return []
        streets.append(dict.fromkeys(node for each in found for node in each.nodes))
    if not (nodes := [node for node in streets[0] if all(node in each for each in streets)]):
        raise InputError(f"{what} is at {quoted(given)}, and these streets do not meet")
    return nodes
