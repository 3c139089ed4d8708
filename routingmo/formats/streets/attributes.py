"""What the columns of an edge list, or the properties of a line or an edge, say of a street."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from routingmo.errors import InputError, concerning, quoted
from routingmo.formats.common.numerals import number, ungrouped
from routingmo.formats.common.text import squash
from routingmo.formats.osm.tags import speed_in
from routingmo.formats.streets.cells import is_empty, items_in
from routingmo.formats.streets.lengths import SPELLINGS
from routingmo.maps.layout import Way
from routingmo.maps.options import ORDINARY
from routingmo.model.network import Node
from routingmo.model.numbers import amount

Roles = Mapping[str, Sequence[str]]


def _at_ends(ends: str, axes: str) -> list[str]:
    return [name for end in ends.split() for axis in axes.split() for name in (end + axis, axis + end)]


_TAILS, _HEADS = "from start source tail origin u node1 1", "to end target head destination v node2 2"
_EAST, _NORTH = "x lon lng long longitude nodelongitude", "y lat latitude nodelatitude nodelatititude"
# The usual names for each role, the most telling first. A name that is added changes what a file means: see ROLES.
FIRST_ROLES: Roles = {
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
_WITH_UNITS = [
    stem + unit for units in SPELLINGS.values() for unit in units for stem in ("length", "len", "distance", "dist")
]
ROLES: Roles = {
    **FIRST_ROLES,
    "name": [*FIRST_ROLES["name"], "osmname"],
    "class": ["highway", "fclass", "roadclass"],
    # Beside these, osm2pgrouting's length and cost are degrees.
    "length": ["lengthm", *FIRST_ROLES["length"], *_WITH_UNITS, "km", "kilometres", "kilometers", "miles", "feet"],
    "cost": ["cost_s", *FIRST_ROLES["cost"]],
    "reverse_cost": ["reverse_cost_s", "reversecost", "rcost", "revcost", "costreverse", "backwardcost"],
    "geometry": ["geometry", "wkt", "geom", "thegeom", "geomway", "wktgeom", "stastext"],
}
YES, NO = {"YES", "Y", "TRUE", "T", "1", "X"}, {"NO", "N", "FALSE", "F", "0"}
FORWARD, BACKWARD, BOTH, CLOSED = (True, False), (False, True), (True, True), (False, False)
_DIRECTIONS = {
    **dict.fromkeys([*(YES - {"T"}), "FORWARD", "FT", "ONEWAY"], FORWARD),
    **dict.fromkeys([*(NO - {"F"}), "BOTH", "B", "TWOWAY", "2", "ALTERNATING", "UNKNOWN"], BOTH),
    **dict.fromkeys(["-1", "BACKWARD", "REVERSE", "REVERSED", "TF"], BACKWARD),
    "REVERSIBLE": CLOSED,
}
_FROM_AND_TO = {"F": FORWARD, "T": BACKWARD}  # Geofabrik's; elsewhere they may be false and true
_PGROUTING = {"3": CLOSED}  # osm2pgrouting's number for a reversible road
CLOSED_COST = 1_000_000  # osm2po's cost against a one-way street


class Columns:
    """Which key of a record has which role."""

    def __init__(self, keys: Iterable[str], mapping: Mapping[str, str] | None, roles: Roles = ROLES) -> None:
        """`mapping` names the key for a role; an empty name switches the role off."""
        found = {squash(key): key for key in reversed(list(keys))}
        usual = {role: [found[key] for key in map(squash, names) if key in found] for role, names in roles.items()}
        taken = set(map(squash, map(str, (mapping or {}).values())))
        self.keys = {role: keys[0] for role, keys in usual.items() if keys and squash(keys[0]) not in taken}
        self.missing = [str(name) for name in (mapping or {}).values() if name and squash(str(name)) not in found]
        for role, name in (mapping or {}).items():
            if role not in roles:
                with concerning("columns"):
                    raise InputError(f"a column cannot have the role {role!r}; there are {', '.join(roles)}")
            self.keys.pop(role, None)
            self.keys |= {role: found[squash(str(name))]} if name and squash(str(name)) in found else {}
        if self.keys.keys() >= {"cost", "reverse_cost"} and "reverse_cost" not in (mapping or {}):
            # Both must be in one unit: cost_s goes with reverse_cost_s.
            self.keys["reverse_cost"] = found.get("REVERSE" + squash(self.keys["cost"]), self.keys["reverse_cost"])

    def require_mapped(self) -> None:
        for name in self.missing:
            with concerning("columns"):
                raise InputError(f"there is no column {name!r}")

    def get(self, record: Mapping[str, Any], role: str) -> Any:
        """The cell of a role, or None if it is empty."""
        value = record.get(self.keys[role]) if role in self.keys else None
        return None if is_empty(value) else value

    def amount(self, record: Mapping[str, Any], role: str) -> float | None:
        value = self._number(record, role)
        return None if value is None else amount(value, f"the {self.keys[role]}")

    def _number(self, record: Mapping[str, Any], role: str) -> Any:
        value = self.get(record, role)
        return number(ungrouped(value.strip()), f"the {self.keys[role]}") if isinstance(value, str) else value


class Attributes(Columns):
    """What the columns say of a street."""

    _directions: Mapping[str, tuple[bool, bool]] = _DIRECTIONS

    def learn_directions(self, records: Iterable[Mapping[str, Any]]) -> None:
        """Some words have a meaning only in the company of others."""
        is_geofabrik = squash(self.keys.get("class", "")) == "FCLASS"
        if is_geofabrik or any(self.get(record, "direction") in ("B", "b") for record in records):
            self._directions = {**self._directions, **_FROM_AND_TO}
        if "reverse_cost" in self.keys:
            self._directions = {**self._directions, **_PGROUTING}

    def items(self, record: Mapping[str, Any], role: str) -> list[str]:
        return [] if (value := self.get(record, role)) is None else sorted(items_in(value))

    def way(self, record: Mapping[str, Any], nodes: Sequence[Node]) -> Way:
        roundabout = record.get("junction") in ("roundabout", "circular")
        forward, backward = self._direction(record) or (True, not roundabout)
        kinds = self._kinds(record) or [""]
        frequency = self.amount(record, "frequency")
        if frequency not in (None, *range(8)):
            raise InputError(f"a frequency is a whole number of services a week, from 0 to 7, not {frequency:g}")
        way = Way(
            nodes,
            name=" / ".join(self.items(record, "name")),
            kind=kinds[0],
            other_kinds=kinds[1:],
            forward=forward,
            backward=backward,
            roundabout=roundabout,
            speed_limit=min(filter(None, map(speed_in, self.items(record, "speed"))), default=None),
            required=self.required(record),
            length=self.amount(record, "length"),
            demand=(self.amount(record, "demand") or 0.0) if "demand" in self.keys else None,
            frequency=None if frequency is None else int(frequency),
        )
        if "highway" in record:  # in a council's own layer, a ref is more likely a key than a road number
            way.ref, way.destination = (";".join(items_in(record.get(tag))) for tag in ("ref", "destination"))
        self._add_costs(way, record)
        return way

    def required(self, record: Mapping[str, Any]) -> bool | None:
        """Whether the street is to be served. In a column of ticks, an empty cell is a no."""
        if "required" not in self.keys:
            return None
        value = self.get(record, "required")
        return value is not None and self._word(value, "required", YES | NO, "yes or no") in YES

    def _kinds(self, record: Mapping[str, Any]) -> list[str]:
        """An ordinary class goes first, as it sets the speed. Geofabrik adds a grade to tracks."""
        kinds = [re.sub(r"^track_grade\d$", "track", kind.lower()) for kind in self.items(record, "class")]
        return sorted(kinds, key=lambda kind: kind not in ORDINARY)

    def _direction(self, record: Mapping[str, Any]) -> tuple[bool, bool] | None:
        """The directions that may be driven: of merged ways, those that all allow."""
        said = self.items(record, "direction")
        words = [self._word(item, "direction", self._directions, "yes, no or -1") for item in said]
        forward, backward = (all(self._directions[word][side] for word in words) for side in (0, 1))
        return (forward, backward) if words else None

    def _add_costs(self, way: Way, record: Mapping[str, Any]) -> None:
        for role in ("cost", "reverse_cost"):
            if role in self.keys and self.get(record, role) is None:
                hint = "; write -1 for no way" * ("reverse_cost" in self.keys)
                raise InputError(f"the {self.keys[role]} is missing{hint or self._remedy(role)}")
        if "reverse_cost" not in self.keys:
            way.cost = self.amount(record, "cost")
            return
        there, back = self._cost_if_open(record, "cost"), self._cost_if_open(record, "reverse_cost")
        if there is not None and back is not None and max(there, back) >= CLOSED_COST * min(there, back) / 2 > 0:
            there, back = (there, None) if there < back else (None, back)  # closed by a factor of a million
        way.forward &= there is not None or "cost" not in self.keys
        way.backward &= back is not None
        if "cost" in self.keys:
            way.cost = back if there is None else there
            way.backward_cost = None if back == way.cost else back

    def _cost_if_open(self, record: Mapping[str, Any], role: str) -> float | None:
        """pgRouting closes a direction by a negative cost."""
        if str(self.get(record, role)).lower() in ("inf", "infinity"):
            return None
        value = self._number(record, role)
        is_closed = isinstance(value, int | float) and (value < 0 or value == CLOSED_COST)
        return None if is_closed else self.amount(record, role)

    def _word(self, value: object, role: str, known: Collection[str], wanted: str) -> str:
        text = str(value).strip().removesuffix(".0")
        if (word := text if text == "-1" else squash(text)) not in known:
            raise InputError(f"{self.keys[role]} must be {wanted}, not {quoted(text)}{self._remedy(role)}")
        return word

    def _remedy(self, role: str) -> str:
        return f"; to ignore the column, give --columns {role}="
