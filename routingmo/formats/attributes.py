"""What the columns of an edge list, or the properties of a line or an edge, say of a street."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from routingmo.errors import InputError, quoted
from routingmo.formats.numerals import number
from routingmo.formats.osm_tags import speed_in
from routingmo.formats.text import squash
from routingmo.model.network import Node
from routingmo.model.numbers import amount
from routingmo.streets.layout import Way


def _at_ends(ends: str, axes: str) -> list[str]:
    return [name for end in ends.split() for axis in axes.split() for name in (end + axis, axis + end)]


_TAILS, _HEADS = "from start source tail origin u node1 1", "to end target head destination v node2 2"
_EAST, _NORTH = "x lon lng long longitude nodelongitude", "y lat latitude nodelatitude nodelatititude"
# The usual names for each role, the most telling first.
ROLES: dict[str, Sequence[str]] = {
    "from": [*_at_ends(_TAILS, "node id nodeid"), *_TAILS.split()[:-1], "nodea", "src"],
    "to": [*_at_ends(_HEADS, "node id nodeid"), *_HEADS.split()[:-1], "nodeb", "dst"],
    "from_x": _at_ends(_TAILS, _EAST),
    "from_y": _at_ends(_TAILS, _NORTH),
    "to_x": _at_ends(_HEADS, _EAST),
    "to_y": _at_ends(_HEADS, _NORTH),
    "name": ["name", "street", "streetname", "roadname", "road", "trail", "label", "segmentid", "query"],
    "class": ["highway", "roadclass"],
    "length": ["length", "lengthm", "metres", "meters", "distance", "dist", "segmentlength"],
    "cost": ["cost", "weight"],
    "demand": ["demand", "quantity", "qty", "load"],
    "direction": ["oneway", "direction", "directed"],
    "required": ["required", "isrequired", "serve"],
    "frequency": ["frequency", "freq", "weeklyfrequency", "timesperweek"],
    "speed": ["maxspeed", "speedlimit"],
}
_YES, _NO = {"YES", "Y", "TRUE", "T", "1", "X"}, {"NO", "N", "FALSE", "F", "0"}
_DIRECTIONS = {
    **dict.fromkeys([*(_YES - {"T"}), "FORWARD", "FT", "ONEWAY"], (True, False)),
    **dict.fromkeys([*(_NO - {"F"}), "BOTH", "B", "TWOWAY", "2", "ALTERNATING"], (True, True)),
    **dict.fromkeys(["-1", "BACKWARD", "REVERSE", "TF"], (False, True)),
}


class Attributes:
    def __init__(self, keys: Iterable[str], mapping: Mapping[str, str] | None) -> None:
        """`mapping` names the key for a role; an empty name switches the role off."""
        found = {squash(key): key for key in reversed(list(keys))}
        usual = {role: [found[key] for key in map(squash, names) if key in found] for role, names in ROLES.items()}
        taken = set(map(squash, map(str, (mapping or {}).values())))
        self.keys = {role: keys[0] for role, keys in usual.items() if keys and squash(keys[0]) not in taken}
        self.missing = [str(name) for name in (mapping or {}).values() if name and squash(str(name)) not in found]
        for role, name in (mapping or {}).items():
            if role not in ROLES:
                raise InputError(f"a column cannot have the role {role!r}; there are {', '.join(ROLES)}")
            self.keys.pop(role, None)
            self.keys |= {role: found[squash(str(name))]} if name and squash(str(name)) in found else {}

    def require_mapped(self) -> None:
        for name in self.missing:
            raise InputError(f"there is no column {name!r}")

    def get(self, record: Mapping[str, Any], role: str) -> Any:
        """None for an empty cell."""
        value = record.get(self.keys[role]) if role in self.keys else None
        return None if value == "" or (isinstance(value, float) and math.isnan(value)) else value

    def way(self, record: Mapping[str, Any], nodes: Sequence[Node]) -> Way:
        roundabout = record.get("junction") in ("roundabout", "circular")
        forward, backward = self._word(record, "direction", _DIRECTIONS, "yes, no or -1") or (True, not roundabout)
        names, kinds, speeds = (_listed(self.get(record, role)) for role in ("name", "class", "speed"))
        frequency = self._amount(record, "frequency")
        if frequency not in (None, *range(8)):
            raise InputError(f"a frequency is a whole number of services a week, from 0 to 7, not {frequency:g}")
        if "cost" in self.keys and self.get(record, "cost") is None:
            raise InputError(f"the {self.keys['cost']} is missing")
        return Way(
            nodes,
            name=" / ".join(names),
            kind=kinds[0].lower() if kinds else "",
            forward=forward,
            backward=backward,
            roundabout=roundabout,
            speed_limit=min(filter(None, map(speed_in, speeds)), default=None),
            required=self._required(record),
            length=self._amount(record, "length"),
            cost=self._amount(record, "cost"),
            demand=(self._amount(record, "demand") or 0.0) if "demand" in self.keys else None,
            frequency=None if frequency is None else int(frequency),
        )

    def _required(self, record: Mapping[str, Any]) -> bool | None:
        """In a column of ticks, an empty cell is a no."""
        words = {word: word in _YES for word in _YES | _NO}
        return bool(self._word(record, "required", words, "yes or no")) if "required" in self.keys else None

    def _amount(self, record: Mapping[str, Any], role: str) -> float | None:
        if (value := self.get(record, role)) is None:
            return None
        what = f"the {self.keys[role]}"
        return amount(number(value, what) if isinstance(value, str) else value, what)

    def _word(self, record: Mapping[str, Any], role: str, meanings: Mapping[str, Any], wanted: str) -> Any:
        if (value := self.get(record, role)) is None:
            return None
        text = str(value).strip().removesuffix(".0")
        if (word := text if text == "-1" else squash(text)) not in meanings:
            raise InputError(f"{self.keys[role]} must be {wanted}, not {quoted(text)}")
        return meanings[word]


def _listed(value: object) -> list[str]:
    """osmnx gives a list where it has merged ways."""
    return sorted(map(str, value)) if isinstance(value, list) else [] if value is None else [str(value)]
