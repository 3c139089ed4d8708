"""The one reader of what the rows of a list of stops say, with or without a map."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.common.numerals import number, ungrouped
from routingmo.formats.common.text import node_named, squash
from routingmo.formats.stops import cells
from routingmo.formats.stops.columns import POSITION_ROLES, is_district, may_be_id, role_named, seconds_in_unit
from routingmo.formats.stops.rows import Row, Rows
from routingmo.formats.streets.cells import items_in
from routingmo.maps.options import MapOptions
from routingmo.maps.rules import NO_TERMS, Terms
from routingmo.maps.stops.entries import NO_POSITION, Entry, StopList
from routingmo.model.bins import Bin
from routingmo.model.names import folded
from routingmo.model.network import Node
from routingmo.model.notices import counted, notify
from routingmo.model.numbers import amount

_MAY_BE_HOUSE_NUMBERS = {"FROM", "TO", "START", "END", "VON", "BIS", "DESDE", "HASTA", "INICIO", "FIM", "DEBUT", "FIN"}


class EntryReader:
    def __init__(self, rows: Rows, options: MapOptions, type_names: Sequence[str], is_timed: bool) -> None:
        self._rows, self._options, self._is_timed = rows, options, is_timed
        self._types = {folded(name): name for name in type_names}
        self.keys = {role: key for role, key in rows.columns.keys.items() if key in rows.header}
        self._districts = [key for key in rows.header if is_district(key)]
        unit = seconds_in_unit(self.keys.get("service_time", ""))
        load_unit = cells.unit_of(row.cells.get(self.keys.get("demand", ""), "") for row in rows.rows)
        self._parsers: dict[str, Callable[[str], Any]] = {
            "demand": lambda text: self._amount(text, "demand", load_unit),
            "priority": lambda text: self._amount(text, "priority"),
            "service_time": lambda text: cells.duration_in(text, unit),
            "window": lambda text: cells.windows_in(text, is_timed),
            **dict.fromkeys(("opens", "closes", "deadline"), lambda text: cells.moment_in(text, is_timed)),
            "frequency": cells.frequency_in,
            "vehicle": self._vehicles,
        }
        self._drop_wrong_guesses()

    def _amount(self, text: str, role: str, unit: str = "") -> float:
        if unit and text.lower().endswith(unit):
            text = text[: -len(unit)].rstrip()
        return amount(number(ungrouped(text), what := f"the {self.keys[role]}"), what)

    def _vehicles(self, text: str) -> tuple[str, ...] | None:
        names = (text,) if folded(text) in self._types else cells.names_in(text)
        return names and tuple(self._types.get(folded(name), name) for name in names)

    def _drop_wrong_guesses(self) -> None:
        """A column that only has a usual name, and no cell that suits the role, is about something else."""
        named = set(map(role_named, self._options.columns or ()))
        for role in [role for role in self._parsers if role in self.keys and role not in named]:
            key = self.keys[role]
            texts = {text for row in self._rows.rows if (text := self._text(row, role))}
            if role == "vehicle":
                suits = bool(self._types)
            elif squash(key) in _MAY_BE_HOUSE_NUMBERS:
                suits = any(":" in text for text in texts)
            else:
                suits = squash(key) == squash(role) or any(self._parses(text, role) for text in texts)
            if not suits:
                del self.keys[role]

    def _parses(self, text: str, role: str) -> bool:
        try:
            self._parsers[role](text)
        except InputError:
            return False
        return True

    def _text(self, row: Row, role: str) -> str:
        text = row.cells.get(self.keys.get(role, ""), "")
        return text if role not in self._parsers or (text != "-" and items_in(text)) else ""

    def guess_ids(self) -> None:
        """Without a usual name for it, take the first column that is named like an id and differs in each row."""
        if "id" in self.keys or "id" in (self._options.columns or ()):
            return
        placed = [row.cells for row in self._rows.rows if row.point]
        for key in (key for key in self._rows.header if may_be_id(key) and key not in self.keys.values()):
            if len({row[key] for row in placed if key in row}) == len(placed):
                self.keys["id"] = key
                return

    def stop_list(self, path: str, usual_demand: float, needs_unique_ids: bool = False) -> StopList:
        """`usual_demand` is each stop's where there is no column for it."""
        stops = StopList(path, [], noun=self._rows.noun)
        for row, own_id in zip(self._rows.rows, self._ids(stops, needs_unique_ids), strict=True):
            with stops.blamed(row.number):
                stops.entries.append(self._entry(row, own_id, 0 if "demand" in self.keys else usual_demand))
        self._tell_of_columns(stops)
        return stops

    def _ids(self, stops: StopList, must_differ: bool) -> list[Node]:
        """A stop is known by its id, or else by its name if all differ, or else by its number."""
        rows = self._rows.rows
        ids = [node_named(self._text(row, "id" if "id" in self.keys else "name")) for row in rows]
        if "id" not in self.keys and not (all(each != "" for each in ids) and len(set(ids)) == len(ids)):
            return list(range(1, len(rows) + 1))
        first_rows: dict[Node, int] = {}
        renamed = []
        for index, row in enumerate(rows):
            if ids[index] == "" or first_rows.setdefault(ids[index], row.number) != row.number:
                if must_differ and ids[index] != "" and row.point:
                    with stops.blamed(row.number):
                        raise InputError(f"the stop {ids[index]} was already given on line {first_rows[ids[index]]}")
                ids[index] = f"{ids[index]}#{index + 1}"
                renamed += [ids[index]] * bool(row.point)
        if renamed:
            cause = f"the {self.keys['id']} is missing or used before in {counted(len(renamed), stops.noun)}"
            notify(f"{stops.path}: {cause}; all are served, under ids such as {renamed[0]}")
        return ids

    def _entry(self, row: Row, own_id: Node, demand: float) -> Entry:
        name = self._text(row, "name")
        if row.point is None:  # it may be a total or a footnote, so its other cells are not read
            return Entry(Bin(id=own_id, name=name, columns=row.cells or None, left_out=NO_POSITION), row.number)
        said = {role: self._value(role, text) for role in self._parsers if (text := self._text(row, role))}
        work = {"demand": said.get("demand", demand), "service_time": said.get("service_time", self._options.stop_time)}
        own = Bin(id=own_id, name=name, point=row.point, node=own_id, columns=row.cells or None, **work)
        is_depot = any(squash(str(word)) == "DEPOT" for word in (own_id, name, self._text(row, "type")))
        return Entry(
            own, row.number, self._terms(row, said), is_depot, tuple(row.cells.get(key, "") for key in self._districts)
        )

    def _value(self, role: str, text: str) -> Any:
        try:
            return self._parsers[role](text)
        except InputError as error:
            hint = f"; to ignore the column {self.keys[role]}, give --columns {role}="
            raise InputError(error.cause + hint * (role not in ("demand", "service_time"))) from None

    def _terms(self, row: Row, said: Mapping[str, Any]) -> Terms:
        between = said.get("window")
        if between is None and said.keys() & {"opens", "closes"}:
            between = (cells.window_from(self._text(row, "opens"), self._text(row, "closes"), self._is_timed),)
        same = {role: said.get(role) for role in ("deadline", "priority", "frequency")}
        terms = Terms(between=between, vehicles=said.get("vehicle"), **same)
        return NO_TERMS if terms == NO_TERMS else terms

    def _tell_of_columns(self, stops: StopList) -> None:
        keys = {role: key for role, key in self._rows.columns.keys.items() if role in POSITION_ROLES} | self.keys
        named = set(map(role_named, self._options.columns or ()))
        guessed = [
            f"{role.replace('_', '-')}={key}"
            for role, key in keys.items()
            if role not in (*named, "type") and squash(key) != squash(role)
        ]
        ruled = {folded(key) for rule in self._options.rules or () for key in rule.where}
        unused = [name for name in self._rows.header if name not in keys.values() and folded(name) not in ruled]
        parts = [f"columns were taken as {', '.join(guessed)}"] * bool(guessed)
        parts += [f"not used: {', '.join(unused)}; to use one, name it, as in --columns demand=NAME"] * bool(unused)
        if parts:
            notify(f"{stops.path}: {'; '.join(parts)}")
