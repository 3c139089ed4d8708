"""What the columns of a council's street layer are likely to mean. Each GIS has its own names and codes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.common.text import squash
from routingmo.formats.layers.features import Layer
from routingmo.formats.streets import tagged
from routingmo.formats.streets.attributes import BACKWARD, BOTH, CLOSED, FORWARD, NO, ROLES, YES, Attributes, Roles
from routingmo.formats.streets.cells import items_in
from routingmo.formats.streets.edges import Record
from routingmo.formats.streets.levels import level_in
from routingmo.maps import systems
from routingmo.maps.options import MapOptions
from routingmo.model.notices import counted, notify

_LEVELS = ["zlev", "zlevel", "elev", "elevlevel", "level", "lev", "lvl", "levelcode", "grade", "gradeseparation", "z"]
_MORE: Mapping[str, str] = {
    "name": "fullname fullstname fullstreet fullstreetname stfullname streetfull completename stlabel stnamelabel"
    " rdname stname strname streetnam streetnm roadnam roadnm roadname1 name1 stnm rdnm strasse strassenname"
    " straße straßenname strassenna nom nomvoie nomrue nom1g voie rue nombre nombrevia calle nome nomelogradouro"
    " logradouro rua via naam straatnaam sttnaam vejnavn gatunamn gatenavn nimi nazwa",
    "direction": "onewaydir onewaycode onewayind isoneway dirtravel traveldir traveldirection dirtrav trafdir"
    " trafficdir trafficdirection trafficflow flow flowdir directionality dir einbahn einbahnstrasse fahrtrichtung"
    " richtung sens sensunique senscircu sensdecirculation"
    " sentido sensounico rijrichtng rijrichting",
    "speed": "speed speedlim speedlimi spdlimit spdlim spdlmt speedlmt postedspeed postedspee postspeed postedspd"
    " speedmph speedlimitmph mph speedkph speedkmh speedlimitkph speedlimitkmh kph kmh tempo vmax vitesse velocidad"
    " velocidade snelheid",
    "id": "id streetid segmentid segid roadid linkid objectid fid gid ogcfid osmid",
    "level": "level zlevel zlev layer lvl gradelevel ebene niveau nivel possol",
    "from_level": " ".join(end + level for level in _LEVELS for end in ("f", "from", "frm", "start", "ref")),
    "to_level": " ".join(end + level for level in _LEVELS for end in ("t", "to", "end", "nref")),
    "bridge": "bridge isbridge overpass bruecke brücke pont puente ponte brug",
    "tunnel": "tunnel istunnel underpass tunel",
}
LEAST_ON_THE_GROUND = 2 / 3  # of the lines
_LAST_NAMES = ("label", "segmentid", "query")
LAYER_ROLES: Roles = {**ROLES, **{role: [*ROLES.get(role, ()), *names.split()] for role, names in _MORE.items()}}
LAYER_ROLES = {**LAYER_ROLES, "name": sorted(LAYER_ROLES["name"], key=lambda name: name in _LAST_NAMES)}
_CODES = {
    FORWARD: "FROMTO WITH W H POSITIVE INDIRECTION SAMEDIRECTION SENSDIRECT DIRECT JA OUI SI SÍ SIM UNICO ÚNICO",
    BACKWARD: "TOFROM AGAINST A NEGATIVE INOPPOSITEDIRECTION OPPOSITEDIRECTION SENSINVERSE INVERSE",
    BOTH: "TW BI BD BOTHWAYS BOTHDIRECTIONS BIDIRECTIONAL DOUBLESENS DOUBLE DOBLE DUPLO BEIDE NEIN NON NAO NÃO NEE",
    CLOSED: "NV CLOSED SANSOBJET",
}
_COMPASS = re.compile(r"[NSEW]B?|[NS][EW]|(?:NORTH|SOUTH|EAST|WEST)\w*")
_MILES_AN_HOUR = [(-125, 24.5, -66.9, 49), (-8.2, 49.9, 1.8, 60.9)]  # west, south, east, north: the US and Britain
_TOLD = {"name": "names", "direction": "one-way streets", "speed": "speed limits", "level": "levels"}
_TOLD |= {"from_level": "levels at starts", "to_level": "levels at ends", "bridge": "bridges", "tunnel": "tunnels"}


class LayerAttributes(Attributes):
    speed_unit = ""

    def learn_directions(self, records: Iterable[Record]) -> None:
        records = list(records)
        words = Counter(squash("".join(self.items(record, "direction"))) for record in records)
        self._directions = {**self._directions, **{word: way for way, text in _CODES.items() for word in text.split()}}
        super().learn_directions(records)
        if words.keys() >= {"F", "T"} and words.keys() & {"", "N"}:
            self._directions = {**self._directions, "F": FORWARD, "T": BACKWARD}
        elif "W" in words:  # with, against and two-way
            self._directions = {**self._directions, "T": BOTH}
        # Esri's N is "no travel". Where it is the usual word for a two-way street, it is "not one-way".
        is_esri = words.keys() & {"FT", "TF"} or words.keys() >= {"T", "B"}
        if is_esri and "Y" not in words and 0 < words["N"] < words["B"] + words[""]:
            notify(f"N in {self.keys['direction']} is read as closed to traffic, for {counted(words['N'], 'line')}")
            self._directions = {**self._directions, "N": CLOSED}

    def items(self, record: Record, role: str) -> list[str]:
        items = super().items(record, role)
        return [item + self.speed_unit for item in items] if role == "speed" else items


class LayerColumns:
    """The roles of a layer's columns. A usual name is believed only if the cells agree."""

    def __init__(self, layer: Layer, options: MapOptions, crs: str) -> None:
        self._layer, self._given = layer, dict(options.columns or {})
        self._mapping = dict(self._given)
        self.attributes = LayerAttributes(layer.columns, self._mapping, LAYER_ROLES)
        for role, column in self.attributes.keys.items():
            if role not in self._given and not self._fits(role, column):
                self._mapping[role] = self._next_fitting(role)
        self.attributes = LayerAttributes(layer.columns, self._mapping, LAYER_ROLES)
        if "speed" in self.attributes.keys and self._is_in_miles(self.attributes.keys["speed"], crs):
            self.attributes.speed_unit = " mph"
        self.id_column, self.ids = self._ids()
        self._tell_of_guesses()

    def attributes_of(self, keys: Iterable[str]) -> LayerAttributes:
        """With any further keys that were packed into a column."""
        attributes = LayerAttributes(keys, self._mapping, LAYER_ROLES)
        attributes.speed_unit = self.attributes.speed_unit
        return attributes

    def _next_fitting(self, role: str) -> str:
        columns = {squash(column): column for column in self._layer.columns}
        named = (columns[name] for name in map(squash, LAYER_ROLES[role]) if name in columns)
        return next((column for column in named if self._fits(role, column)), "")

    def _cells(self, column: str) -> list[Any]:
        return [feature.record.get(column) for feature in self._layer.features]

    def _fits(self, role: str, column: str) -> bool:
        cells = self._cells(column)
        if role == "id":
            return _are_ids(cells)
        texts = {item for cell in cells for item in items_in(cell)}
        if role in ("level", "from_level", "to_level"):
            are_levels = all((level := level_in(text)) is not None and abs(level) < 100 for text in texts)
            return are_levels and _has_a_ground(cells)
        if role == "direction" and "ONEWAY" not in squash(column):  # it may be the N of N Main St
            is_bearing = any(abs(level_in(text) or 0) > 3 for text in texts)
            return not (is_bearing or (texts and all(_COMPASS.fullmatch(squash(text)) for text in texts)))
        if not self._layer.is_typed or "reverse_cost" in self.attributes.keys:
            return True
        # In a council's layer a weight is a limit, a cost is that of paving, and a length is often stale.
        if role == "demand":
            return all(level_in(text) is not None for text in texts) and squash(column) != "LOAD"
        if role == "frequency":
            return all(level_in(text) in range(8) for text in texts)
        if role == "required":
            return not texts or any(squash(text.removesuffix(".0")) in YES | NO for text in texts)
        return role not in ("cost", "length") and (role != "name" or bool(texts))

    def _is_in_miles(self, column: str, crs: str) -> bool:
        if re.search("MPH|KPH|KMH|MAXSPEED", word := squash(column)) or not systems.is_on_earth(crs):
            return "MPH" in word
        if not systems.is_wgs84(crs) and systems.definition_of(crs).axis_info[0].unit_name.lower().endswith("foot"):
            return True
        first = [position[:2] for feature in self._layer.features[:50] for position in feature.positions()][:1]
        places = systems.to_degrees([(x, y) for x, y in first], self._layer.crs)
        speeds = [level_in(item) or 0 for cell in self._cells(column) for item in items_in(cell)]
        is_there = any(w < x < e and s < y < n for w, s, e, n in _MILES_AN_HOUR for x, y in places)
        # Those boxes hold parts of Canada, Mexico, Ireland and France, where 50 is the usual limit.
        return is_there and max(speeds, default=0) < 80 and 3 * speeds.count(50) < len(speeds)

    def _ids(self) -> tuple[str, Sequence[int | str]]:
        layer = self._layer
        if column := self.attributes.keys.get("id"):
            if not _are_ids(cells := self._cells(column)):
                raise InputError(
                    f"{column} cannot be the id: it must be a whole number or text, and differ in each row"
                )
            return column, [int(cell) if isinstance(cell, float) else cell for cell in cells]
        own = [feature.id for feature in layer.features]
        taken = layer.id_column.lower() in map(str.lower, layer.columns)
        return "feature_id" if taken else layer.id_column, own if _are_ids(own) else range(1, len(own) + 1)

    def _tell_of_guesses(self) -> None:
        guessed = {role: key for role, key in self.attributes.keys.items() if role in _TOLD and role not in self._given}
        units = {"speed": " (in mph)" if self.attributes.speed_unit else " (in km/h)"}
        told = [
            f"{_TOLD[role]} from {key}{units.get(role, '')}"
            for role, key in guessed.items()
            if squash(key) not in map(squash, ROLES.get(role, ())) or (role == "speed" and self.attributes.speed_unit)
        ]
        if told and not tagged.is_export(self._layer.columns):
            notify(f"took {', '.join(told)}; change that with --columns")


def _has_a_ground(cells: Sequence[Any]) -> bool:
    """Some streets are on level 0, or most are on one level. Not so with levels of service."""
    levels = Counter(level_in(next(iter(items_in(cell)), "0")) for cell in cells)
    return 0 in levels or max(levels.values()) >= LEAST_ON_THE_GROUND * len(cells)


def _are_ids(cells: Sequence[Any]) -> bool:
    are_plain = all(type(cell) is str or (type(cell) in (int, float) and cell % 1 == 0) for cell in cells)
    return are_plain and len(set(map(str, cells)) - {""}) == len(cells)
